"""What `genvox run` shows: its progress by stage, and at the end the findings."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from genvox.core.home import resource
from genvox.core.job import explain, moved_message
from genvox.io.layout import Layout
from genvox.io.written import Record
from genvox.report.section import Section, by_interest
from genvox.study.progress import Progress, Stage
from genvox.study.spec import StudySpec

_WITH_A_WORD = ("--profile", "--executor", "-e", "--cores", "-c", "--jobs", "-j", "--sdm")
_EVERY = 30
"""Seconds between plain lines about a stage that is under way."""


def only_runs(flags: Sequence[str]) -> bool:
    """Whether Snakemake's flags ask for a run, and for no other output."""
    known = re.compile(resource("progress")["flags"].replace(" ", ""))
    return all(known.fullmatch(flag.partition("=")[0]) for flag in flags if flag.startswith("-"))


def runs_all(flags: Sequence[str]) -> bool:
    """Whether the flags surely name no target, and so leave the report up to date."""
    if {"--until", "-U", "--omit-from", "-O"} & {flag.partition("=")[0] for flag in flags}:
        return False
    pairs = zip(["", *flags], flags, strict=False)
    return all(
        word.startswith("-") or "=" in word or word.isdigit() or before in _WITH_A_WORD
        for before, word in pairs
    )


def time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds < 55:
        return f"about {max(10, 10 * round(seconds / 10))} s left"
    minutes = round(seconds / 60)
    return f"about {minutes} min left" if minutes < 100 else f"about {minutes / 60:.1f} h left"


@contextmanager
def signals_passed_to(run: subprocess.Popen) -> Iterator[None]:
    """Let Snakemake end the run, so that it cancels its jobs and releases its lock."""

    def pass_on(number: int, _: object) -> None:
        run.send_signal(number)
        if number == signal.SIGHUP:  # writing to a closed terminal would fail
            with Path(os.devnull).open("wb") as nowhere, suppress(OSError):
                for stream in (sys.stdout, sys.stderr):
                    os.dup2(nowhere.fileno(), stream.fileno())

    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:
                stack.callback(signal.signal, number, signal.signal(number, pass_on))
        yield


class Display:
    """Bars on a terminal, and plain lines elsewhere. With `full`, Snakemake's own lines."""

    def __init__(self, log: Path, full: bool = False) -> None:
        self.log, self.progress, self._full = log, Progress(), full
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._bars = sys.stderr.isatty() and not (full or self._console.is_dumb_terminal)
        self._lock, self._began = threading.RLock(), time.monotonic()
        self._dry = False
        self._last: dict[str, tuple[Stage, float]] = {}

    def follow(self, command: Sequence[str]) -> int:
        """Run Snakemake. Its log is written once there are jobs, so a refusal leaves no folder."""
        held: list[str] = []
        file: BinaryIO | None = None
        with ExitStack() as stack:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            run = subprocess.Popen(command, **pipes, text=True, errors="replace")  # type: ignore[call-overload]
            stack.enter_context(run)
            stack.enter_context(signals_passed_to(run))
            if self._bars:
                stack.enter_context(
                    Live(console=self._console, get_renderable=self._draw, refresh_per_second=2)
                )
            for line in run.stdout:
                held.append(line)
                # A profile may ask for a dry run, which plans jobs and runs none.
                self._dry = self._dry or line.startswith("This was a dry-run")
                with self._lock:
                    shown = self.progress.read(line.rstrip("\n"))
                self._print([line.rstrip("\n")] if self._full else shown + self._news())
                if file is None and self.progress.planned:
                    file = stack.enter_context(self._open_log())
                if file:
                    try:
                        file.write("".join(held).encode())
                    except OSError as error:  # the jobs may have room elsewhere, or say so too
                        self._print([f"Warning: {self.log}: {explain(error)}"])
                        file = stack.enter_context(Path(os.devnull).open("wb"))
                    held.clear()
        return int(run.returncode)

    def _open_log(self) -> BinaryIO:
        record = Record(self.log.parents[1])
        record.make_way(self.log)
        if record.moved:
            self._print([f"Warning: {moved_message(record.moved)}"])
        self.log.parent.mkdir(parents=True, exist_ok=True)
        return self.log.open("wb", buffering=0)

    def _print(self, lines: list[str]) -> None:
        for line in lines:
            if self._bars:
                style = {"Warning": "yellow", "Error": "red"}.get(line.partition(":")[0])
                self._console.print(line, style=style, soft_wrap=True)
            else:
                print(line, file=sys.stderr, flush=True)

    def _news(self) -> list[str]:
        """Without bars, a line when a stage starts and ends, and now and then between."""
        lines, now = [], time.monotonic()
        for stage in [] if self._bars else self.progress.stages:
            last, then = self._last.get(stage.name, (None, now))
            moved = last and stage.done > last.done
            if (stage.running and not last) or (
                moved and (stage.done == stage.total or now - then >= _EVERY)
            ):
                self._last[stage.name] = stage, now
                left = time_left(self.progress.seconds_left() or None)
                state = f"{stage.done:,} of {stage.total:,} jobs done" if last else "started"
                lines.append(f"[{self._elapsed()}] {stage.name}: {state}{left and f' ({left})'}")
        return lines

    def _draw(self) -> RenderableType:
        with self._lock:
            stages, left = self.progress.stages, time_left(self.progress.seconds_left() or None)
        if not stages:
            return Text("Checking the inputs and planning the jobs", "dim")
        table = Table.grid(padding=(0, 2))
        for stage in stages:
            state = "done" if stage.done == stage.total else "running" * bool(stage.running)
            bar = ProgressBar(
                stage.total, stage.done, 24, complete_style="blue", finished_style="green"
            )
            end = Text(f"{stage.failed} failed", "red") if stage.failed else Text(state, "dim")
            table.add_row(stage.name, bar, f"{stage.done:,}/{stage.total:,}", end)
        return Group(
            table, Text(", ".join(filter(None, [f"{self._elapsed()} so far", left])), "dim")
        )

    def _elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"

    def finish(self, status: int, layout: Layout, whole: bool) -> None:
        """End with the findings, if the report is new or the `whole` study was asked for."""
        planned = self.progress.planned
        if status and planned:
            self._print([f"The run did not finish. Snakemake's full log is {self.log}."])
        elif self._dry and planned:
            self._print(self.log.read_text("utf-8").splitlines())
        elif not status:
            if not planned:
                self._print(["Nothing to be done: all is up to date."])
            if (whole or "page" in planned) and layout.report.is_file():
                self._print_findings(layout)
            else:
                print(f"The results are in {layout.root}.")

    def _print_findings(self, layout: Layout) -> None:
        lines: list[str] = []
        try:
            names = layout.part("report").spec(StudySpec).parts
            sections = [Section.load(layout.part(name)) for name in names]
        except FileNotFoundError:  # work/ may be deleted
            sections = []
        warnings = dict.fromkeys(text for section in sections for text in section.warnings)
        self._print([f"Warning: {text}" for text in warnings if text not in self.progress.told])
        answers = [sections[k] for k in by_interest(sections) if sections[k].findings]
        for first in answers[:1]:
            lines += ["", f"{first.title}: {first.headline}"]
            lines += [f"  {text}" for text in first.findings] + [""] * (len(answers) > 1)
        lines += [f"{each.title}: {each.headline or each.findings[0]}" for each in answers[1:]]
        if warnings:
            lines += ["", f"Read the warning{'s' * (len(warnings) > 1)} before you rely on this."]
        print(*lines, "", f"Report: {layout.report}", sep="\n")
