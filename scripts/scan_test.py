"""Test the variants of one share of the genome."""

from genvox.analyses.scan.jobs import ScanAnalysis, scan_share
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    scan_share(ScanAnalysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
