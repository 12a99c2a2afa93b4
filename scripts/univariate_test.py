"""Test each genetic feature against one share of the traits."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.jobs import scan_features


def main(study: Layout, analysis: str, chunk: int, threads: int) -> None:
    scan_features(Regression(study, analysis), chunk, threads)


if __name__ == "__main__":
    run(main)
