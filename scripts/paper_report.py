"""Write the tables and figures of a paper's experiment."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.papers.experiment import open_experiment
from genvox.papers.jobs import write_report


def main(paper: Layout, experiment: str) -> None:
    write_report(open_experiment(paper, experiment))


if __name__ == "__main__":
    run(main)
