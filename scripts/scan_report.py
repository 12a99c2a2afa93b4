"""Draw a scan, and write its section of the report."""

from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.section import scan_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    scan_section(ScanAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
