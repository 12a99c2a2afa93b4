"""How far a run has come, from the lines that Snakemake and its jobs print."""

import re
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from genvox.core.home import resource

_JOB_SAYS = re.compile(r"\d\d:\d\d:\d\d (WARNING|ERROR) (.*)")
_STARTS = re.compile(r"\s*(?:local)?(?:rule|checkpoint) (\w+):")
_FINISHED = re.compile(r"Finished job(?:id:)? (\d+)")
_FIELD = re.compile(r"\s+(jobid|log): (.*?)(?: \(check log file.*)?$")
_IN_GROUP_ERROR = 8 * " "
_FEWEST_TIMED = 3


class Stage(NamedTuple):
    name: str
    done: int
    total: int
    running: int
    failed: int


class Progress:
    """`read` takes each line in turn. What it does not know, it hands on to be shown."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.planned: Counter[str] = Counter()
        self.told: set[str] = set()
        """The warnings and errors of jobs that were handed on."""
        self._clock, self._began, self._settings = clock, clock(), resource("progress")
        self._routine = re.compile("|".join(self._settings["routine"]))
        self._rules: dict[str, str] = {}
        self._logs: dict[str, str] = {}
        self._running: dict[str, float] = {}
        self._failed: set[str] = set()
        self._took: dict[str, list[float]] = defaultdict(list)
        self._block = self._rule = self._log = ""

    def read(self, line: str) -> list[str]:
        """The lines to show for this one."""
        if said := _JOB_SAYS.match(line):
            return self._once(*said.groups())
        if line == "Job stats:":
            self._block, self._began = "plan", self._clock()
        elif self._block == "plan" and (row := re.fullmatch(r"([\w-]+) +([\d-]+|count)", line)):
            if row[1] == "total":
                self._block = ""
            elif row[2].isdigit() and row[1] not in self._settings["uncounted"]:
                self.planned[row[1]] = int(row[2])
        elif line.lstrip().startswith("Error in "):
            self._block = "error"
            return [line]
        elif (rule := _STARTS.match(line)) and not line.startswith(_IN_GROUP_ERROR):
            self._block, self._rule, self._log = "job", rule[1], ""
        elif field := _FIELD.match(line):
            return self._read_field(*field.groups())
        elif finished := _FINISHED.match(line):
            if (began := self._running.pop(job := finished[1], None)) is not None:
                self._took[self._rules[job]].append(self._clock() - began)
            return self._from_log(self._logs.get(job, ""))
        elif not self._routine.match(line):
            return [line]
        return []

    def _read_field(self, name: str, value: str) -> list[str]:
        if self._block == "job" and name == "log":
            self._log = value
        elif self._block == "job" and self._rule in self.planned:
            self._rules[value], self._logs[value] = self._rule, self._log
            self._running[value] = self._clock()
            self._failed.discard(value)
        elif self._block == "error" and name == "log":
            return [f"    log: {value}", *self._from_log(value.partition(".log, ")[0])]
        elif self._block == "error" and self._running.pop(value, None) is not None:
            self._failed.add(value)
        return []

    def _from_log(self, path: str) -> list[str]:
        """A job on another machine speaks only to its log."""
        try:
            text = Path(path.removesuffix(".log") + ".log").read_text("utf-8", "replace")
        except OSError:
            return []
        lines = []
        for entry in re.split(r"\n(?=\d\d:\d\d:\d\d [A-Z]+ )", text.rstrip()):
            if (said := _JOB_SAYS.match(entry)) and (first := self._once(*said.groups())):
                lines += [*first, *entry.splitlines()[1:]]
        return lines

    def _once(self, level: str, text: str) -> list[str]:
        new = text not in self.told
        self.told.add(text)
        return [f"{level.capitalize()}: {text}"] if new else []

    @property
    def stages(self) -> list[Stage]:
        named = {word: name for name, words in self._settings["stages"].items() for word in words}
        rules: dict[str, list[str]] = {name: [] for name in named.values()}
        for rule in self.planned:
            word = rule.partition("_")[0]
            rules.setdefault(named.get(word, word.capitalize()), []).append(rule)
        return [
            Stage(
                name,
                sum(len(self._took.get(rule, ())) for rule in own),
                sum(self.planned[rule] for rule in own),
                sum(self._rules[job] in own for job in self._running),
                sum(self._rules[job] in own for job in self._failed),
            )
            for name, own in rules.items()
            if own
        ]

    def seconds_left(self) -> float | None:
        """Each job is expected to take as long as its rule's did, or else as the mean rule's."""
        if sum(map(len, self._took.values())) < _FEWEST_TIMED or self._failed:
            return None
        now, means = self._clock(), {rule: fmean(each) for rule, each in self._took.items()}
        ages: dict[str, list[float]] = defaultdict(list)
        for job, began in self._running.items():
            ages[self._rules[job]].append(now - began)
        work = 0.0
        for rule, total in self.planned.items():
            # A rule's first job has no measure, and one that has run long is likely to run on.
            each = means.get(rule, max(fmean(means.values()), 1.5 * max(ages[rule], default=0)))
            waiting = total - len(self._took.get(rule, ())) - len(ages[rule])
            work += each * waiting + sum(max(each - age, age / 10) for age in ages[rule])
        spent = sum(sum(each) for each in (*self._took.values(), *ages.values()))
        at_once = max(spent / max(now - self._began, 1e-9), 1)
        jobs_left = self.planned.total() - sum(map(len, self._took.values()))
        return work / max(min(at_once, jobs_left), 1)
