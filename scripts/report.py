"""Put every section of a study on one page."""

from genvox.job import run
from genvox.layout import Layout
from genvox.report.page import write_report


def main(study: Layout) -> None:
    write_report(study)


if __name__ == "__main__":
    run(main)
