"""Record a study's config, package versions and input checksums."""

from genvox.job import run
from genvox.layout import Layout
from genvox.provenance import write_provenance


def main(study: Layout) -> None:
    write_provenance(study)


if __name__ == "__main__":
    run(main)
