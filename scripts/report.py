"""Put every section of a study on one page."""

from functools import partial

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.report.page import write_report
from genvox.study.columns import meaning_in
from genvox.study.spec import StudySpec


def main(study: Layout) -> None:
    spec = study.part("report").spec(StudySpec)
    simulated = spec.simulate is not None
    write_report(study, spec.parts, spec.seed, simulated, spec.title, partial(meaning_in, spec))


if __name__ == "__main__":
    run(main)
