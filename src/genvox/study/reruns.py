"""What makes jobs run again. This is the only module that reaches into Snakemake's workflow.

Snakemake alone would leave stale results in three ways. It does not see an input replaced by an
older file. It forgets changed settings along with its own records. And after an interruption it
skips a job whose declared inputs came out the same, though the scans or the code behind them did
not. So each part has a stamp (see `genvox.io.stamps`), which every job of the part takes as an
input, and which is written anew whenever it or the stamp of an earlier part is out of date.
"""

import hashlib
import json
import os
import shlex
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from genvox.core.home import HOME, code_version
from genvox.io.layout import SIDES, Layout, Part
from genvox.io.stamps import fingerprint
from genvox.study.spec import StudySpec
from genvox.study.warm import start_server

WRITE_SETTINGS = (
    "exec 2>{log:q}; printf '%s\\n' {params.settings:q} >{output.settings:q}; "
    "printf '%s\\n' {params.digest:q} \"$(date) $$ $RANDOM\" >{output.stamp:q}"
)
"""The command of a rule that writes a part's settings and stamp."""

_START = '"$GENVOX_PYTHON" "$GENVOX_START" "$GENVOX_HOME"/scripts/'
"""The second word is a flag of Python's, until `genvox.study.warm` puts its client there."""
_ASKED = 100  # of thousands of scans, the first tell how all come about
_code_version = cache(code_version)


def script_command(script: str, option: str, root: Path) -> str:
    """The start of a rule's command. It names no path, since a changed command is run again."""
    os.environ.update(GENVOX_PYTHON=sys.executable, GENVOX_HOME=str(HOME))
    os.environ.setdefault("GENVOX_START", "-u")
    return f"{_START}{script}.py --{option}={shlex.quote(str(root))}"


def warm_up(workflow: Any) -> None:
    """Start a run's jobs quickly, if they stay on this machine."""
    if workflow.local_exec and not workflow.touch:
        has_scans = any(job.name == "imaging_extract" for job in workflow.dag.needrun_jobs())
        start_server(["nilearn.plotting"] * has_scans)


def current_digest(workflow: Any, part: Part, settings: str, files: list[Path]) -> str:
    """The digest of a part's settings, inputs and code. Under another, its stamp is made again."""
    content = [settings, _code_version(), fingerprint(_given(workflow, part, files))]
    digest = hashlib.sha256(json.dumps(content).encode()).hexdigest()
    if part.stamp.is_file():
        recorded, _, run = part.stamp.read_text().partition("\n")
        if recorded != digest and workflow.touch and part.settings() == json.loads(settings):
            part.stamp.write_text(f"{digest}\n{run}")
        elif recorded != digest:
            workflow.dag.forcefiles.add(str(part.stamp))
    elif part.settings_file.exists():
        workflow.dag.forcefiles.add(str(part.stamp))
    return digest


def _given(workflow: Any, part: Part, files: list[Path]) -> list[Path]:
    """The files that no rule writes. The others may not exist yet, and Snakemake follows them.

    A side's files can name further files, as a scan list does, so it counts all or none.
    """

    def made(file: Path) -> bool:
        return any(rule.is_producer(str(file)) for rule in workflow.rules)

    if part.results.name in SIDES:
        return [] if any(map(made, files[:_ASKED])) else files
    return [file for file in files if not made(file)]


class Reruns:
    """The stamps of one study."""

    def __init__(self, workflow: Any, study: StudySpec) -> None:
        self._workflow, self._study, self._layout = workflow, study, Layout(study.output)
        self._files: Callable[[str], list[Path]] = cache(study.files_of)
        self._digests: dict[str, str] = {}

    def inputs(self, wildcards: Any) -> list[Path]:
        """What a part's stamp is made after: the user's files, and the stamps of earlier parts."""
        self.digest(wildcards)  # in time to force the job
        earlier = self._study.parts_before(wildcards.part)
        return [*self._files(wildcards.part), *(self._layout.part(name).stamp for name in earlier)]

    def settings(self, wildcards: Any) -> str:
        return json.dumps(self._study.part_settings(wildcards.part))

    def digest(self, wildcards: Any) -> str:
        if (name := wildcards.part) not in self._digests:
            part, settings = self._layout.part(name), self.settings(wildcards)
            self._digests[name] = current_digest(self._workflow, part, settings, self._files(name))
        return self._digests[name]

    def stamp_jobs(self) -> None:
        """Give every rule that runs a script the stamp of the part in which it keeps its log."""
        for rule in self._workflow.modifier.rules:
            if _START in (rule.shellcmd or ""):
                rule.set_input(partial(self._stamps_of, rule))

    def _stamps_of(self, rule: Any, wildcards: Any) -> list[Path]:
        """A job that belongs to no part takes the stamps of all."""
        folder = Path(rule.log[0].apply_wildcards(wildcards)).parent
        parts = [self._layout.part(name) for name in ("simulate", "report", *self._study.parts)]
        own = [part for part in parts if part.log("any").parent == folder]
        return [part.stamp for part in own or parts[2:]]


class _Fallback(str):
    """Snakemake runs this default target if it stays, and replaces it as if there were none."""

    def __bool__(self) -> bool:
        return False


def offer_default_target(workflow: Any, target: Any) -> None:
    """Let a workflow that uses genvox as a module make its own first rule the default."""
    name = target.rule.name
    if workflow.default_target == name and not workflow.modifier.is_main_snakefile():
        workflow.default_target = _Fallback(name)
