"""Draw the figures and brain map of an FDR-corrected analysis."""

from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.analyses.fdr.section import fdr_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    fdr_section(FdrAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
