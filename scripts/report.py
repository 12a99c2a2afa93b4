"""Put every section of a study on one page."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.report.page import write_report
from genvox.study.spec import StudySpec


def main(study: Layout) -> None:
    spec = study.part("report").spec(StudySpec)
    write_report(study, spec.parts, spec.seed, spec.simulate is not None, spec.title)


if __name__ == "__main__":
    run(main)
