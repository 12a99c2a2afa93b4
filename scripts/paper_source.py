"""Download or copy one source file of the yeast analysis, and verify its checksum."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.papers.spec import YeastSpec
from genvox.papers.yeast_data import fetch


def main(paper: Layout, name: str) -> None:
    fetch(paper.root / "sources" / name, paper.part("yeast").spec(YeastSpec).sources)


if __name__ == "__main__":
    run(main)
