"""Simulate a cohort with a planted effect, and write it as ordinary files."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.simulate.spec import SimulateSpec
from genvox.simulate.study import simulate_study


def main(study: Layout, threads: int) -> None:
    simulate_study(study.part("simulate").spec(SimulateSpec), threads)


if __name__ == "__main__":
    run(main)
