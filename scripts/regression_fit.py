"""Tune and fit one share of a regression's traits in one fold."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.jobs import fit_fold


def main(study: Layout, analysis: str, fold: int, chunk: int, threads: int) -> None:
    fit_fold(Regression(study, analysis), fold, chunk, threads)


if __name__ == "__main__":
    run(main)
