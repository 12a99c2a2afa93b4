"""What makes jobs run again. Only this module and `hooks` reach into Snakemake's workflow.

Snakemake alone would leave stale results in three ways. It does not see an input replaced by an
older file. It forgets changed settings along with its own records. And after an interruption it
skips a job whose declared inputs came out the same, though the scans or the code behind them did
not. So each part has a stamp (see `genvox.io.stamps`), which every job of the part takes as an
input, and which is written anew whenever it or the stamp of an earlier part is out of date.

Nor does Snakemake miss a deleted result that no job waits for. The record of written files does.
"""

import hashlib
import json
import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from genvox.core.errors import InputError
from genvox.core.home import HOME, code_version
from genvox.io.layout import SIDES, Layout, Part
from genvox.io.stamps import fingerprint, load_states, read_states
from genvox.io.written import input_in_the_way
from genvox.study.config_file import as_typed, read_config
from genvox.study.hooks import Hooks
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


def typed_config(workflow: Any, config: Any) -> Any:
    """The config as it was typed, which Snakemake's reader of YAML has changed."""
    flags = workflow.config_settings.config_args if workflow.modifier.is_main_snakefile() else []
    files = list(workflow.overwrite_configfiles)
    for file in map(Path, workflow.configfiles[len(files) :]):
        with suppress(InputError):  # another workflow's own file need not meet genvox's rules
            read_config(file)
            files.insert(len(files) - len(workflow.overwrite_configfiles), file)
    try:
        return as_typed(config, files, flags or [])
    except InputError as error:
        sys.exit(str(error))


class Stamps:
    """The stamps of the parts in one output folder, and the record of their results."""

    def __init__(self, workflow: Any, root: Path, inputs: Callable[[], list[Path]] = list) -> None:
        self._workflow, self._hooks, self._inputs = workflow, Hooks.of(workflow), inputs
        self.guard = self._hooks.guard(root)
        self._digests: dict[Path, str] = {}

    def protect_rules(self) -> None:
        """Call this once the rules are defined. Those of modules have their own output folders."""
        logs = self.guard.record.root / "logs"
        for rule in self._workflow.rules:
            is_ours = _START in (command := rule.shellcmd or "") or command == WRITE_SETTINGS
            if is_ours and Path(rule.log[0]).is_relative_to(logs):
                self._hooks.protect(rule, self.guard.record.root)

    def digest(self, part: Part, settings: str, files: list[Path]) -> str:
        """The digest of a part's settings, inputs and code. Under another, its stamp is renewed."""
        if not self._digests:
            if self._hooks.is_writing:
                self.guard.begin(self._inputs())
            self._remake_lost()
        if part.work not in self._digests:
            self._digests[part.work] = self._compare(part, settings, files)
        return self._digests[part.work]

    def _compare(self, part: Part, settings: str, files: list[Path]) -> str:
        is_stamped = part.stamp.is_file()
        # Before the first run, a dry run has nothing to compare with, and reads no input.
        is_needed = is_stamped or self._hooks.is_writing
        given = _given(self._workflow, part, files) if is_needed else []
        states = read_states(given, load_states(part.work))
        if self._hooks.is_writing:
            self.guard.watch(part, states)
        content = [settings, _code_version(), fingerprint(states)]
        digest = hashlib.sha256(json.dumps(content).encode()).hexdigest()
        recorded, _, run = (part.stamp.read_text() if is_stamped else "").partition("\n")
        if recorded != digest:
            if is_stamped and self._workflow.touch and part.settings() == json.loads(settings):
                part.stamp.write_text(f"{digest}\n{run}")
            else:
                self._workflow.dag.forcefiles.add(str(part.stamp))
        return digest

    def _remake_lost(self) -> None:
        """Force the jobs whose results were deleted, or were edited though later jobs read them."""
        record, lost = self.guard.record, self.guard.record.missing()
        read = {
            file.regex()
            for rule in self._workflow.rules
            for file in rule.input
            if rule.output and hasattr(file, "regex") and not file.is_callable()
        }
        for entry in record.entries():
            path = record.root / entry.path
            is_read = entry.part != "simulate" and any(each.match(str(path)) for each in read)
            if is_read and record.is_edited(path):
                lost.append(entry)
        for log in {str(record.root / entry.log) for entry in lost}:
            for rule in self._workflow.rules:
                if rule.output and rule.is_producer(log):
                    output = rule.output[0].apply_wildcards(rule.get_wildcards(log))
                    self._workflow.dag.forcefiles.add(str(output))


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
        self._stamps = Stamps(workflow, self._layout.root, self._given_files)

    def inputs(self, wildcards: Any) -> list[Path]:
        """What a part's stamp is made after: the user's files, and the stamps of earlier parts."""
        self.digest(wildcards)  # in time to force the job
        earlier = self._study.parts_before(wildcards.part)
        return [*self._files(wildcards.part), *(self._layout.part(name).stamp for name in earlier)]

    def settings(self, wildcards: Any) -> str:
        return json.dumps(self._study.part_settings(wildcards.part))

    def digest(self, wildcards: Any) -> str:
        part, files = self._layout.part(wildcards.part), self._files(wildcards.part)
        return self._stamps.digest(part, self.settings(wildcards), files)

    def stamp_jobs(self) -> None:
        """Give every rule that runs a script the stamp of the part in which it keeps its log."""
        for rule in self._workflow.modifier.rules:
            if _START in (rule.shellcmd or ""):
                rule.set_input(partial(self._stamps_of, rule))
        self._stamps.protect_rules()

    def refuse_inputs_among_outputs(self) -> None:
        """Only an earlier part's result, as genvox wrote it, may be both an input and an output."""
        guard, root = self._stamps.guard, self._layout.root
        if not self._workflow.is_main_process:
            return
        simulated = guard.inside(self._study.simulate.outputs if self._study.simulate else [])
        for part, files in self._files_by_part():
            for name, file in guard.inside(files).items():
                rules = self._workflow.modifier.rules
                is_output = any(rule.is_producer(str(root / name)) for rule in rules)
                if is_output and name not in simulated and file.exists():
                    earlier = [self._layout.part(each) for each in self._ancestors(part)]
                    if not any(
                        file.is_relative_to(each.results)
                        and (guard.record.is_own(file) or guard.is_unrecorded(each))
                        for each in earlier
                    ):
                        raise input_in_the_way(file)

    def _ancestors(self, part: str) -> set[str]:
        earlier = self._study.parts_before(part)
        return set(earlier).union(*map(self._ancestors, earlier))

    def _files_by_part(self) -> Iterator[tuple[str, list[Path]]]:
        for name in ("simulate", *self._study.parts):
            with suppress(InputError):  # a run of other parts does not need these
                yield name, self._files(name)

    def _given_files(self) -> list[Path]:
        return [
            file
            for name, files in self._files_by_part()
            for file in _given(self._workflow, self._layout.part(name), files)
        ]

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
