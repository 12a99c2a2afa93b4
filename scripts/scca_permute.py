"""Refit a sparse CCA grid on one share of the permutations."""

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.significance import permute
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    permute(SparseAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
