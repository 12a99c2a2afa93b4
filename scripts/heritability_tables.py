"""Estimate the heritability of each brain measure, and write the tables."""

from genvox.analyses.heritability.jobs import HeritabilityAnalysis, write_estimates
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    write_estimates(HeritabilityAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
