"""Write the tables of a univariate analysis."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.tables import write_test_tables


def main(study: Layout, analysis: str) -> None:
    write_test_tables(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
