"""Find a scan's ancestry components, relatives and loci, and prepare its traits."""

from genvox.analyses.scan.jobs import ScanAnalysis, prepare
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    prepare(ScanAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
