"""Draw a heritability analysis, and write its section of the report."""

from genvox.analyses.heritability.jobs import HeritabilityAnalysis
from genvox.analyses.heritability.section import heritability_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    heritability_section(HeritabilityAnalysis(study, analysis))


if __name__ == "__main__":
    run(main)
