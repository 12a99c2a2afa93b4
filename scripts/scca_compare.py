"""Compare a study's sparse CCA analyses on their shared folds."""

from genvox.job import run
from genvox.layout import Layout
from genvox.report.comparison import comparison_section


def main(study: Layout) -> None:
    comparison_section(study)


if __name__ == "__main__":
    run(main)
