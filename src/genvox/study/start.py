"""What the workflow does before it plans any job."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from genvox.core.problems import refuse
from genvox.study.config import read_study
from genvox.study.config_file import read_config
from genvox.study.spec import StudySpec


def start_study(config: Mapping[str, Any], files: Iterable[Path], check_inputs: bool) -> StudySpec:
    """The resolved study. Raises if its config, or the header of an input, has a fault."""
    for path in files:
        read_config(path)  # finds the repeated keys that Snakemake's reader lets through
    study = read_study(config)
    if check_inputs and study.check and not study.simulate:
        from genvox.study.check import check

        refuse(check(study).problems)
    return study
