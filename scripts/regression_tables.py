"""Write a regression's weights, folds, path and screening tables."""

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.tables import write_fit_tables
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    write_fit_tables(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
