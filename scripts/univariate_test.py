"""Test each genetic feature against one share of the traits."""

from genvox.analyses.regression.jobs import Regression, scan_features
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int, threads: int) -> None:
    scan_features(Regression(study, analysis), chunk, threads)


if __name__ == "__main__":
    run(main)
