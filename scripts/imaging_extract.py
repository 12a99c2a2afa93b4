"""Extract features from one batch of scans."""

from genvox.imaging.batches import extract_batch
from genvox.job import run
from genvox.layout import Layout


def main(study: Layout, chunk: int) -> None:
    extract_batch(study, chunk)


if __name__ == "__main__":
    run(main)
