"""Refit the final sparse CCA model on one share of the subsamples."""

from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.resampling import resample
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    resample(SparseAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
