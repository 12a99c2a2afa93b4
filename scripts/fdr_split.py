"""Fit and test one share of the splits of an FDR-corrected analysis."""

from genvox.analyses.fdr.jobs import FdrAnalysis, split_and_test
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    split_and_test(FdrAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
