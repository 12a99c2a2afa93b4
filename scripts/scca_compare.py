"""Compare a study's sparse CCA analyses on their shared folds."""

from genvox.analyses.scca.comparison import comparison_section
from genvox.core.job import run
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    comparison_section(study)


if __name__ == "__main__":
    run(main)
