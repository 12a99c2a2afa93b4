"""What the workflow does before it plans any job."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from genvox.config.file import read_config
from genvox.config.study import resolve
from genvox.kinds import Settings
from genvox.problems import refuse


def start_study(config: Mapping[str, Any], files: Iterable[Path], check_inputs: bool) -> Settings:
    """The resolved study. Raises if its config, or the header of an input, has a fault."""
    for path in files:
        read_config(path)  # finds the repeated keys that Snakemake's reader lets through
    study = resolve(config)
    if check_inputs and study["check"] and "simulate" not in study:
        from genvox.check import check

        refuse(check(study).problems)
    return study
