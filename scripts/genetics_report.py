"""Draw the report's section on genotypes."""

from genvox.core.job import run
from genvox.genetics.section import genetics_section
from genvox.io.layout import Layout


def main(study: Layout) -> None:
    genetics_section(study)


if __name__ == "__main__":
    run(main)
