"""Write summary statistics of the chosen traits and imaging scores, in GWAS-SSF."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.study.export import export_statistics


def main(study: Layout) -> None:
    export_statistics(study)


if __name__ == "__main__":
    run(main)
