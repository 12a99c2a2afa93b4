"""Record a study's config, package versions and input checksums."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.study.provenance import write_provenance


def main(study: Layout) -> None:
    write_provenance(study)


if __name__ == "__main__":
    run(main)
