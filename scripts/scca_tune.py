"""Score one chunk of a sparse CCA grid on one fold's training rows."""

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.tuning import tune
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str, fold: int, chunk: int) -> None:
    tune(SparseAnalysis(study, analysis), fold, chunk)


if __name__ == "__main__":
    run(main)
