"""Draw the figures and brain maps of a sparse CCA analysis."""

from genvox.analysis.context import SparseAnalysis
from genvox.job import run
from genvox.layout import Layout
from genvox.report.analysis import scca_section


def main(study: Layout, analysis: str) -> None:
    scca_section(SparseAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
