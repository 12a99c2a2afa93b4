"""Refit the final sparse CCA model on one share of the subsamples."""

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.resampling import resample
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    resample(SparseAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
