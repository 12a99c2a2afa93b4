"""A part's stamp, which tells the results of its current run from those of earlier ones.

The workflow writes work/PART/stamp whenever the part's settings, inputs or code have changed. Its
first line is a digest of those, and its second is never the same twice.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

STAMP = "stamp"
_READ_IN_ALL, _READ_OF_ONE = 2**28, 2**20
"""Bytes that are read on every run, since not every file system keeps a time of change."""


class FileState(NamedTuple):
    sha256: str
    size: int
    mtime_ns: int
    ctime_ns: int
    """The system's own time of the last change, which no tool can set back."""


States = dict[str, FileState]


def run_of(work: Path) -> str:
    """What names the current run of the part that has this work folder, if it has had one."""
    try:
        return (work / STAMP).read_text().partition("\n")[2]
    except (OSError, ValueError):
        return ""


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_states(files: Sequence[Path], known: Mapping[str, FileState]) -> States:
    """The state of each readable file. A large one is read only if it is not as `known`."""
    states, small = {}, min(_READ_OF_ONE, _READ_IN_ALL // max(len(files), 1))
    for path in files:
        with suppress(OSError):  # the check of the inputs says what is wrong
            if path.is_file():
                status, state = path.stat(), known.get(str(path))
                marks = status.st_size, status.st_mtime_ns, status.st_ctime_ns
                if state is None or state[1:] != marks or status.st_size <= small:
                    state = FileState(sha256(path), *marks)
                states[str(path)] = state
    return states


def written_since(states: States) -> list[str]:
    """The files that were saved or removed since their states were read.

    One that has its old content again counts too, since a job may have read what came between.
    """
    now = read_states([Path(name) for name in states], states)
    return [name for name, then in states.items() if name not in now or now[name][:3] != then[:3]]


def fingerprint(states: States) -> str:
    """A digest of the files' names and contents."""
    content = {name: state.sha256 for name, state in states.items()}
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def inputs_file(work: Path) -> Path:
    """Where a part keeps the states of its inputs, as they were when the last run was planned."""
    return work / "inputs.json"


def load_states(work: Path) -> States:
    try:
        saved = json.loads(inputs_file(work).read_bytes())
        return {name: FileState(*state) for name, state in saved.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}
