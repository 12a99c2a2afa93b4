"""Score one chunk of a sparse CCA grid on one fold's training rows."""

from genvox.analyses.scca.jobs import SparseAnalysis, tune
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, fold: int, chunk: int) -> None:
    tune(SparseAnalysis(study, analysis), fold, chunk)


if __name__ == "__main__":
    run(main)
