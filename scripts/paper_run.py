"""Do one share of the runs of a paper's experiment."""

from genvox.core.job import run
from genvox.io.layout import Layout
from genvox.papers.experiment import open_experiment
from genvox.papers.jobs import run_share


def main(paper: Layout, experiment: str, chunk: int) -> None:
    run_share(open_experiment(paper, experiment), chunk)


if __name__ == "__main__":
    run(main)
