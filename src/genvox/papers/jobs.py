"""The jobs that every experiment shares: one share of its runs, and its report."""

import hashlib
import json
import time
from importlib import import_module
from itertools import chain

import pandas as pd

from genvox.core.notes import progress
from genvox.io.atomic import atomic
from genvox.io.stamps import fingerprint, read_states
from genvox.io.tables.table import write_tsv
from genvox.papers.experiment import MODULES, Experiment
from genvox.papers.journal import Journal


def run_share(experiment: Experiment, chunk: int) -> None:
    """Run every k-th task, where there are k shares. A stopped share loses only one task."""
    files = experiment.share_files
    journal = Journal(files[chunk].with_suffix(".jsonl"), _basis(experiment))
    if journal.runs:
        progress(f"{len(journal.runs)} runs were finished earlier, and are kept.")
    for number, task in list(enumerate(experiment.tasks()))[chunk :: len(files)]:
        if number not in journal.runs:
            start = time.process_time()
            journal.add(number, ({"task": number, **task, **row} for row in experiment.run(**task)))
            progress(f"{task} took {time.process_time() - start:.2f} s of CPU time.")
    with atomic(files[chunk]) as partial:
        pd.DataFrame(chain(*journal.runs.values())).to_parquet(partial, index=False)
    journal.path.unlink()


def _basis(experiment: Experiment) -> str:
    """A digest of the settings, the studies' results, and the stamp, which covers the code."""
    files = [target for study in experiment.studies().values() for target in study.targets]
    content = [experiment.settings, fingerprint(read_states([experiment.part.stamp, *files], {}))]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def write_report(experiment: Experiment) -> None:
    """Join the shares into runs.tsv, and write the experiment's own tables and figures."""
    runs = pd.concat(map(pd.read_parquet, experiment.share_files))
    runs = runs.sort_values("task", kind="stable", ignore_index=True).drop(columns="task")
    module = import_module(f"genvox.papers.reports.{MODULES[experiment.name]}")
    getattr(module, experiment.name)(experiment, runs)
    vectors = [name for name in runs if runs[name].map(pd.api.types.is_list_like).any()]
    write_tsv(runs.drop(columns=vectors), experiment.part.results / "runs.tsv")
