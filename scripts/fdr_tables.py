"""Combine the splits of an FDR-corrected analysis into its discoveries."""

from genvox.analysis.context import Analysis
from genvox.analysis.discoveries import summarise
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str) -> None:
    summarise(Analysis(study, analysis))


if __name__ == "__main__":
    run(main)
