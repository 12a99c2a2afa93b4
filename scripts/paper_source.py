"""Download or copy one source file of the yeast analysis, and verify its checksum."""

from genvox.job import run
from genvox.layout import Layout
from genvox.papers.yeast_data import fetch


def main(paper: Layout, name: str) -> None:
    fetch(paper.root / "sources" / name, paper.part("yeast").settings()["sources"])


if __name__ == "__main__":
    run(main)
