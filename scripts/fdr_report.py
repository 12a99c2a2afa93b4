"""Draw the figures and brain map of an FDR-corrected analysis."""

from genvox.analysis.context import Analysis
from genvox.job import run
from genvox.layout import Layout
from genvox.report.analysis import fdr_section


def main(study: Layout, analysis: str) -> None:
    fdr_section(Analysis(study, analysis))


if __name__ == "__main__":
    run(main)
