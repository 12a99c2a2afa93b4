"""Find and check the traits of a regression."""

from genvox.job import run
from genvox.layout import Layout
from genvox.regression.context import Regression
from genvox.regression.traits import store_traits


def main(study: Layout, analysis: str) -> None:
    store_traits(Regression(study, analysis))


if __name__ == "__main__":
    run(main)
