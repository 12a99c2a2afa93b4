"""Read genotypes, apply quality control, and store SNPs or gene-wise components."""

from genvox.core.job import run
from genvox.genetics.stage import build_genetics
from genvox.io.layout import Layout


def main(study: Layout, threads: int) -> None:
    build_genetics(study, threads)


if __name__ == "__main__":
    run(main)
