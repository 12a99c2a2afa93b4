"""Fit the best cell of a sparse CCA grid on one fold's training rows."""

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.refit import refit
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str, fold: int) -> None:
    refit(SparseAnalysis(study, analysis), fold)


if __name__ == "__main__":
    run(main)
