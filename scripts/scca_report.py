"""Draw the figures and brain maps of a sparse CCA analysis."""

from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.section import scca_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    scca_section(SparseAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
