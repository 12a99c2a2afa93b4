"""Draw the report's section on genotypes."""

from genvox.job import run
from genvox.layout import Layout
from genvox.report.qc import genetics_section


def main(study: Layout) -> None:
    genetics_section(study)


if __name__ == "__main__":
    run(main)
