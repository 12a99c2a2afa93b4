"""Fit and test one share of the splits of an FDR-corrected analysis."""

from genvox.analysis.context import Analysis
from genvox.analysis.splitting import run_splits
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, analysis: str, chunk: int) -> None:
    run_splits(Analysis(study, analysis), chunk)


if __name__ == "__main__":
    run(main)
