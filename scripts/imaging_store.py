"""Store the brain features, from a table or from the extracted batches."""

from genvox.core.job import run
from genvox.imaging.stage import build_imaging
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    build_imaging(study)


if __name__ == "__main__":
    run(main)
