# The paper, its experiments and their studies.

import json
import re
import sys

from genvox.core.errors import InputError
from genvox.core.home import HOME
from genvox.io.layout import Layout
from genvox.papers.config import resolve_paper
from genvox.papers.experiment import open_experiment
from genvox.study.reruns import WRITE_SETTINGS, Stamps, script_command

try:
    PAPER = resolve_paper(config)
    ROOT = Layout(PAPER["output"])
    EXPERIMENTS = {
        name: open_experiment(ROOT, name, settings)
        for name, settings in PAPER["experiments"].items()
    }
    STUDIES = {
        (name, study_name): study
        for name, each in EXPERIMENTS.items()
        for study_name, study in each.studies().items()
    }
except InputError as error:
    sys.exit(str(error))

STAMPS = Stamps(workflow, ROOT.root)
PART = ROOT.part("{experiment}")
ENVIRONMENT = str(HOME / "envs" / "genvox.yaml")


wildcard_constraints:
    experiment="|".join(EXPERIMENTS),
    chunk=r"\d+",


def experiment_of(wildcards):
    return EXPERIMENTS[wildcards.experiment]


def paper_settings(wildcards):
    return json.dumps(experiment_of(wildcards).settings)


def paper_digest(wildcards):
    return STAMPS.digest(experiment_of(wildcards).part, paper_settings(wildcards), [])


def study_results(wildcards):
    """What an experiment reads of its studies."""
    own = [study for (name, _), study in STUDIES.items() if name == wildcards.experiment]
    return [target for study in own for target in study.targets]


def paper_job(script, options):
    """The command that runs scripts/paper_SCRIPT.py on this paper."""
    fixed = script_command(f"paper_{script}", "paper", ROOT.root)
    return " ".join([fixed, options, "--threads={threads} --log={log:q}"])
