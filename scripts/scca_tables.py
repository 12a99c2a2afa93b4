"""Gather the fits of a sparse CCA analysis into its result tables."""

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.summary import summarise
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str) -> None:
    summarise(SparseAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
