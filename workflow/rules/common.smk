"""The study, its layout, and the few helpers that all rule files use."""

import json
import re
import shlex
import sys

from genvox.config.study import family_of, model_of, part_settings, resolve
from genvox.errors import InputError
from genvox.home import HOME, code_version
from genvox.layout import SIDES, Layout

try:
    STUDY = resolve(config)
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
    return [name for name, each in STUDY["analyses"].items() if family_of(each["method"]) == family]


def one_of(names):
    """A wildcard constraint that admits only these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def job(script, *wildcards):
    """The command that runs scripts/SCRIPT.py on this study, with the named wildcards."""
    fixed = shlex.join([sys.executable, str(HOME / "scripts" / f"{script}.py")])
    options = [f"--study={shlex.quote(str(layout.root))}"]
    options += [f"--{name}={{wildcards.{name}:q}}" for name in wildcards]
    return " ".join([fixed, *options, "--threads={threads} --log={log:q}"])


def memory(base_mb=1000, per_input_mb=0):
    """Megabytes for a job, from the size of its input. Each retry doubles them."""
    return lambda wildcards, input, attempt: int(
        (base_mb + per_input_mb * input.size_mb) * 2 ** (attempt - 1)
    )


def minutes(base=10, per_input_mb=0):
    """Run time for a job, from the size of its input. Each retry doubles it."""
    return memory(base, per_input_mb)
