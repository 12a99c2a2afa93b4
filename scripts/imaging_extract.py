"""Extract features from one batch of scans."""

from genvox.core.job import run
from genvox.imaging.stage import extract_batch
from genvox.io.layout import Layout


def main(study: Layout, chunk: int) -> None:
    extract_batch(study, chunk)


if __name__ == "__main__":
    run(main)
