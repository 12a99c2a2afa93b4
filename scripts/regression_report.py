"""Draw the figures of a regression."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.report.regression import regression_section


def main(study: Layout, analysis: str) -> None:
    regression_section(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
