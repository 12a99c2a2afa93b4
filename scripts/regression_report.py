"""Draw the figures of a regression."""

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.section import regression_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    regression_section(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
