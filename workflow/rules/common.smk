# The study, its layout, and the few helpers that all rule files use.

import os
import re
import sys

from genvox.analyses.common import plan
from genvox.study.config import start_study
from genvox.analyses.families import FAMILIES
from genvox.core.errors import InputError
from genvox.core.home import HOME
from genvox.io.layout import SIDES, Layout
from genvox.report.section import gallery
from genvox.study.reruns import WRITE_SETTINGS, Reruns, script_command

# Snakemake merges config files key by key, so the demo's is loaded only in place of a study's.
if not workflow.overwrite_configfiles and not set(SIDES) & set(config):

    configfile: HOME / "config" / "config.yaml"


try:
    STUDY = start_study(config, workflow.is_main_process)
except InputError as error:
    sys.exit(str(error))

layout = Layout(STUDY.output)
ENVIRONMENT = str(HOME / "envs" / "genvox.yaml")
RERUNS = Reruns(workflow, STUDY)

# The files of any one analysis, and what every solver job reads.
ANALYSIS = layout.analysis("{analysis}")
FOLDS = range(1 + STUDY.folds.outer)
COHORT = [layout.cohort_arrays, *layout.genetics.store.files, *layout.imaging.store.files]


wildcard_constraints:
    analysis=r"[^/]+",
    chunk=r"\d+",
    fold=r"\d+",


def spec_of(wildcards):
    return STUDY.analyses[wildcards.analysis]


def analysis_inputs(wildcards):
    """What every job of an analysis reads."""
    own = layout.analysis(wildcards.analysis).settings_file
    return [own, *COHORT, *spec_of(wildcards).files]


def shares(kind, folds=None):
    """An input function: the files of all jobs that share one kind of work, perhaps in each fold."""
    return lambda wildcards: [
        file
        for fold in ([()] if folds is None else [(each,) for each in folds])
        for file in plan.share_files(
            layout.analysis(wildcards.analysis), spec_of(wildcards), kind, *fold
        )
    ]


def of_family(family):
    """A wildcard constraint that admits only the analyses of one family."""
    return "|".join(map(re.escape, STUDY.analyses_of(family))) or "(?!)"


def job(script, *wildcards):
    """The command that runs scripts/SCRIPT.py on this study, with the named wildcards."""
    fixed = script_command(script, "study", layout.root)
    options = [f"--{name}={{wildcards.{name}:q}}" for name in wildcards]
    return " ".join([fixed, *options, "--threads={threads} --log={log:q}"])


def figures(part, category):
    """The copies of a part's figures, as an output that `snakemake --report` shows with captions."""
    return report(
        directory(gallery(part)),
        patterns=["{figure}.png"],
        caption=str(HOME / "workflow" / "report" / "figure.rst"),
        category=category,
    )


def memory(base_mb=1000, per_input_mb=0, most_mb=float("inf")):
    """Megabytes for a job, from the size of its input. Each retry doubles them."""
    return lambda wildcards, input, attempt: int(
        min(base_mb + per_input_mb * input.size_mb, most_mb) * 2 ** (attempt - 1)
    )


def threads_if_large(most, above_mb=8):
    """Threads for a job that needs them only in a large study, and else would keep cores idle."""

    def threads(wildcards, input):
        sizes = (os.path.getsize(file) for file in input if os.path.exists(file))
        return most if sum(sizes) > above_mb * 1e6 else 1

    return threads


def minutes(base=10, per_input_mb=0):
    """Run time for a job, from the size of its input. Each retry doubles it.

    At first it is at most a day, since many queues refuse longer jobs.
    """
    return memory(base, per_input_mb, 24 * 60)


# Hard calls grow 32-fold as doubles, up to the size beyond which a design is streamed.
SOLVER_MEMORY = memory(1500, 64, most_mb=8000)
SOLVER_MINUTES = minutes(60, 1)
