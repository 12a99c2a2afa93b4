"""The jobs that every experiment shares: one share of its runs, and its report."""

import time
from importlib import import_module

import pandas as pd

from genvox.core.notes import progress
from genvox.io.atomic import atomic
from genvox.io.tables.table import write_tsv
from genvox.papers.experiment import MODULES, Experiment


def run_share(experiment: Experiment, chunk: int) -> None:
    """Run every k-th task, where there are k shares."""
    files, rows = experiment.share_files, []
    for number, task in list(enumerate(experiment.tasks()))[chunk :: len(files)]:
        start = time.process_time()
        rows += [{"task": number, **task, **row} for row in experiment.run(**task)]
        progress(f"{task} took {time.process_time() - start:.2f} s of CPU time.")
    with atomic(files[chunk]) as partial:
        pd.DataFrame(rows).to_parquet(partial, index=False)


def write_report(experiment: Experiment) -> None:
    """Join the shares into runs.tsv, and write the experiment's own tables and figures."""
    runs = pd.concat(map(pd.read_parquet, experiment.share_files))
    runs = runs.sort_values("task", kind="stable", ignore_index=True).drop(columns="task")
    module = import_module(f"genvox.papers.reports.{MODULES[experiment.name]}")
    getattr(module, experiment.name)(experiment, runs)
    vectors = [name for name in runs if runs[name].map(pd.api.types.is_list_like).any()]
    write_tsv(runs.drop(columns=vectors), experiment.part.results / "runs.tsv")
