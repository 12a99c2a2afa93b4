"""Fit paths on one share of the subsamples of stability selection."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.jobs import vote


def main(study: Layout, analysis: str, chunk: int, threads: int) -> None:
    vote(Regression(study, analysis), chunk, threads)


if __name__ == "__main__":
    run(main)
