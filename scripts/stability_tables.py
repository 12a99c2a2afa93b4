"""Count the votes of stability selection for features, genes and LD clumps."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.tables import write_stability_tables


def main(study: Layout, analysis: str) -> None:
    write_stability_tables(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
