"""Find a scan's loci, prepare its traits and fit any mixed model."""

from genvox.analyses.scan.jobs import ScanAnalysis, prepare
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    prepare(ScanAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
