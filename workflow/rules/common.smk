# The study, its layout, and the few helpers that all rule files use.

import json
import re
import shlex
import sys

from genvox.analysis import plan
from genvox.config import study as study_config
from genvox.start import start_study
from genvox.config.study import model_of
from genvox.errors import InputError
from genvox.home import HOME, code_version
from genvox.layout import SIDES, Layout

# Snakemake merges config files key by key, so the demo's is loaded only in place of a study's.
if not workflow.overwrite_configfiles and not set(SIDES) & set(config):

    configfile: HOME / "config" / "config.yaml"


try:
    STUDY = start_study(config, workflow.overwrite_configfiles, workflow.is_main_process)
except InputError as error:
    sys.exit(str(error))

layout = Layout(STUDY["output"])
ENVIRONMENT = str(HOME / "envs" / "genvox.yaml")
CODE_VERSION = code_version()

# The files of any one analysis, and what every solver job reads.
ANALYSIS = layout.analysis("{analysis}")
COHORT = [layout.cohort_arrays, *layout.genetics.store.files, *layout.imaging.store.files]


wildcard_constraints:
    analysis=r"[^/]+",
    chunk=r"\d+",
    fold=r"\d+",


def analyses_of(family):
    """The names of the study's analyses in one family of methods."""
    return study_config.analyses_of(STUDY, family)


def settings_of(wildcards):
    return STUDY["analyses"][wildcards.analysis]


def analysis_inputs(wildcards):
    """What every job of an analysis reads."""
    own = layout.analysis(wildcards.analysis).settings_file
    return [own, *COHORT, *study_config.analysis_files(settings_of(wildcards))]


def shares(kind):
    """An input function: the files of all jobs that share out an analysis's repeats of one kind."""
    return lambda wildcards: plan.share_files(
        layout.analysis(wildcards.analysis), settings_of(wildcards), kind
    )


def one_of(names):
    """A wildcard constraint that admits only these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def job(script, *wildcards):
    """The command that runs scripts/SCRIPT.py on this study, with the named wildcards."""
    fixed = shlex.join([sys.executable, str(HOME / "scripts" / f"{script}.py")])
    options = [f"--study={shlex.quote(str(layout.root))}"]
    options += [f"--{name}={{wildcards.{name}:q}}" for name in wildcards]
    return " ".join([fixed, *options, "--threads={threads} --log={log:q}"])


def figures(part, category):
    """A part's folder of figures, as an output that `snakemake --report` shows with captions."""
    return report(
        directory(part.figures),
        patterns=["{figure}.png"],
        caption=str(HOME / "workflow" / "report" / "figure.rst"),
        category=category,
    )


def memory(base_mb=1000, per_input_mb=0, most_mb=float("inf")):
    """Megabytes for a job, from the size of its input. Each retry doubles them."""
    return lambda wildcards, input, attempt: int(
        min(base_mb + per_input_mb * input.size_mb, most_mb) * 2 ** (attempt - 1)
    )


def minutes(base=10, per_input_mb=0):
    """Run time for a job, from the size of its input. Each retry doubles it."""
    return memory(base, per_input_mb)


# Hard calls grow 32-fold as doubles, up to the size beyond which a design is streamed.
SOLVER_MEMORY = memory(1500, 64, most_mb=8000)
SOLVER_MINUTES = minutes(60, 1)
