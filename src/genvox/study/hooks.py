"""Stepping into Snakemake's run, where it would lose a file or leave a lock.

Snakemake removes a job's declared outputs before it starts and after it fails, whoever wrote them.
Its `onstart` handler is no place to prevent that: a workflow that uses genvox as a module never
calls it, and a file may be edited hours later. So three of Snakemake's methods are wrapped.
"""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from genvox.core.errors import InputError, examples
from genvox.core.job import moved_message
from genvox.io.layout import Layout
from genvox.io.stamps import STAMP
from genvox.study.guard import Guard

_ATTRIBUTE = "genvox_hooks"


class Hooks:
    """The output folders of one workflow, which may hold several studies."""

    def __init__(self, workflow: Any) -> None:
        self.is_writing = False
        """Whether this process schedules jobs now, rather than only lists them."""
        self._workflow = workflow
        self._guards: dict[Path, Guard] = {}
        self._by_rule: dict[str, Guard] = {}
        self._execute: Callable[..., Any] = workflow.execute
        workflow.execute = self._guarded
        _wrap_removal()

    @classmethod
    def of(cls, workflow: Any) -> "Hooks":
        if not hasattr(workflow, _ATTRIBUTE):
            setattr(workflow, _ATTRIBUTE, cls(workflow))
        hooks: Hooks = getattr(workflow, _ATTRIBUTE)
        return hooks

    def guard(self, root: Path) -> Guard:
        return self._guards.setdefault(root.resolve(), Guard(root))

    def protect(self, rule: Any, root: Path) -> None:
        """Let this rule's jobs remove only what the record in `root` knows as genvox's own."""
        self._by_rule[rule.name] = self.guard(root)

    def _guarded(self, *, executor_plugin: Any, **options: Any) -> Any:
        if executor_plugin.common_settings.dryrun_exec or not self._workflow.is_main_process:
            return self._execute(executor_plugin=executor_plugin, **options)
        self.is_writing = True
        try:
            for guard in self._guards.values():
                if guard.record.folder.is_dir():
                    guard.lock()
            with _hang_up_as_interrupt():
                return self._execute(executor_plugin=executor_plugin, **options)
        except InputError as error:
            sys.exit(str(error))
        finally:
            self.is_writing = False
            if changed := [name for guard in self._guards.values() for name in guard.end()]:
                _warn(
                    f"{examples(changed)} changed during the run, so the results may come from "
                    "the earlier content. Run the study again."
                )

    def before_removal(self, job: Any) -> None:
        if (guard := self._by_rule.get(job.rule.name)) is None:
            return
        record = guard.record
        for file in (*job.output, *job.log):
            if (path := Path(str(file))).name == STAMP:
                part = path.parent.relative_to(record.root / "work").as_posix()
                guard.clear_unrecorded(Layout(record.root).part(part))
            if file.is_directory:
                record.make_folder_way(path)
            else:
                record.make_way(path)
        if record.moved:
            _warn(moved_message(record.moved))
            record.moved.clear()


@cache
def _wrap_removal() -> None:
    from snakemake.jobs import Job

    def guarded(remove: Callable[..., Any]) -> Callable[..., Any]:
        async def remove_own_output(job: Any, *arguments: Any, **options: Any) -> Any:
            if hooks := getattr(job.rule.workflow, _ATTRIBUTE, None):
                hooks.before_removal(job)
            return await remove(job, *arguments, **options)

        return remove_own_output

    Job.remove_existing_output = guarded(Job.remove_existing_output)
    Job.cleanup = guarded(Job.cleanup)  # on a cluster, a job can fail before it has started


@contextmanager
def _hang_up_as_interrupt() -> Iterator[None]:
    """A closed terminal ends the run as Ctrl-C does, unless `nohup` says to go on."""

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # a second one must not stop the tidying up
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGHUP) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGHUP, interrupt)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGHUP) is interrupt:
            signal.signal(signal.SIGHUP, signal.SIG_DFL)


def _warn(text: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(f"Warning: {text}", file=sys.stderr, flush=True)
