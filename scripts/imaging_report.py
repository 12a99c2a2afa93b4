"""Draw the report's section on brain features."""

from genvox.job import run
from genvox.layout import Layout
from genvox.report.imaging import imaging_section


def main(study: Layout) -> None:
    imaging_section(study)


if __name__ == "__main__":
    run(main)
