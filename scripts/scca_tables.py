"""Gather the fits of a sparse CCA analysis into its result tables."""

from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.tables import summarise
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    summarise(SparseAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
