"""Simulate a cohort with a planted effect, and write it as ordinary files."""

from genvox.job import run
from genvox.layout import Layout
from genvox.simulate.study import simulate_study


def main(study: Layout) -> None:
    simulate_study(study.part("simulate").settings())


if __name__ == "__main__":
    run(main)
