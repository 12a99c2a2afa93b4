"""Check the cohort for confounding, and draw it."""

from genvox.job import run
from genvox.layout import Layout
from genvox.report.cohort import cohort_section


def main(study: Layout) -> None:
    cohort_section(study)


if __name__ == "__main__":
    run(main)
