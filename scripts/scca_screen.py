"""Shortlist the genetic features of a large study, for every training set of a sparse CCA."""

from genvox.analyses.scca.jobs import SparseAnalysis, screen_once
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    screen_once(SparseAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
