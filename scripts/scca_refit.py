"""Fit the best cell of a sparse CCA grid on one fold's training rows."""

from genvox.analyses.scca.jobs import SparseAnalysis, refit
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, fold: int) -> None:
    refit(SparseAnalysis(study, analysis), fold)


if __name__ == "__main__":
    run(main)
