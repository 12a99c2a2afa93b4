"""Count the votes of stability selection for features, genes and LD clumps."""

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.tables import write_stability_tables
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    write_stability_tables(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
