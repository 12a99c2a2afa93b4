"""Write the input files of one study of a paper's experiment."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.papers.experiment import open_experiment


def main(paper: Layout, experiment: str, name: str) -> None:
    open_experiment(paper, experiment).write_data(name)


if __name__ == "__main__":
    run(main)
