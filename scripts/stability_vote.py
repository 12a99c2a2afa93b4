"""Fit paths on one share of the subsamples of stability selection."""

from genvox.analyses.regression.jobs import Regression, vote
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int, threads: int) -> None:
    vote(Regression(study, analysis), chunk, threads)


if __name__ == "__main__":
    run(main)
