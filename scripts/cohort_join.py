"""Join genotypes, brain features and covariates, find ancestry and relatives, and draw folds."""

from genvox.cohort.stage import build_cohort
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    build_cohort(study)


if __name__ == "__main__":
    run(main)
