"""What a job tells the user about their data. Notes reach the job's log and the report."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_log = logging.getLogger("genvox")
_log.addHandler(logging.NullHandler())


@dataclass
class Notes:
    """Remarks, such as counts of what was dropped or changed, and warnings."""

    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def repeat(self) -> None:
        for say, texts in (note, self.remarks), (warn, self.warnings):
            for text in texts:
                say(text)


_collectors: list[Notes] = []


@contextmanager
def collect() -> Iterator[Notes]:
    """Gather the distinct notes made inside the block."""
    _collectors.append(Notes())
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()


def note(text: str) -> None:
    """Record an ordinary fact, as a full sentence."""
    _log.info(text)
    for notes in _collectors:
        if text not in notes.remarks:
            notes.remarks.append(text)


def warn(text: str) -> None:
    """Record something that may make the results wrong. The report opens with these."""
    _log.warning(text)
    for notes in _collectors:
        if text not in notes.warnings:
            notes.warnings.append(text)


def progress(text: str) -> None:
    """Tell the log, and only the log, how far a long job has come."""
    _log.info(text)
