"""Test the pattern that loci share, select loci, and write a scan's tables."""

from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.tables import summarise
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    summarise(ScanAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
