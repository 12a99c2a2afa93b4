"""Repeat a sparse CCA's search, or refit its grid, on one share of the permutations."""

from genvox.analyses.scca.jobs import SparseAnalysis, permute
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    permute(SparseAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
