"""Find and check the traits of a regression."""

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.traits import store_traits
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout, analysis: str) -> None:
    store_traits(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
