"""Compute ancestry principal components from LD-pruned SNPs."""

from genvox.core.job import run
from genvox.genetics.ancestry import build_ancestry
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    build_ancestry(study)


if __name__ == "__main__":
    run(main)
