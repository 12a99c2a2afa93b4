"""Check the cohort for confounding, and draw it."""

from genvox.cohort.section import cohort_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    cohort_section(study)


if __name__ == "__main__":
    run(main)
