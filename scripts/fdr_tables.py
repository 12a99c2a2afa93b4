"""Combine the splits of an FDR-corrected analysis into its discoveries."""

from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.analyses.fdr.tables import summarise
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    summarise(FdrAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
