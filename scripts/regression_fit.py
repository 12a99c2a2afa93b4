"""Tune and fit one share of a regression's traits in one fold."""

from genvox.analyses.regression.jobs import Regression, fit_fold
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, fold: int, chunk: int, threads: int) -> None:
    fit_fold(Regression(study, analysis), fold, chunk, threads)


if __name__ == "__main__":
    run(main)
