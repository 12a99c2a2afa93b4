"""Draw the report's section on brain features."""

from genvox.core.job import run
from genvox.imaging.section import imaging_section
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    imaging_section(study)


if __name__ == "__main__":
    run(main)
