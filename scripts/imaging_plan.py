"""List and check the scans, and fix the regions, voxels or components to extract."""

from genvox.core.job import run
from genvox.imaging.stage import build_plan
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    build_plan(study)


if __name__ == "__main__":
    run(main)
