"""What the check, the rules and the jobs ask of a kind of brain feature."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import pandas as pd

from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.problems import Input, Problems
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.doubts import gathered
from genvox.imaging.plan import Plan
from genvox.imaging.scans import Scan, input_files, list_scans
from genvox.imaging.spec import ImagingSpec

T = TypeVar("T")


class Features(NamedTuple):
    """One row of `table` per feature. People are in the order of their IDs."""

    samples: list[str]
    table: pd.DataFrame
    read: Callable[[slice], Array]
    """A run of features by all people."""
    dtype: type = float

    @classmethod
    def of(cls, entries: list[Entry], table: pd.DataFrame, read: Callable[..., Array]) -> Self:
        """Features that stay on disk, where `read(entry, run)` finds one person's."""
        ids = [entry.sample for entry in entries]
        return cls(ids, table, lambda run: np.array([read(e, run) for e in entries]).T, np.float32)


class Kind:
    """A kind gives `features` and `methods`, and `extract` if each person has their own files."""

    unit, per_person, by_ica, minutes = "features", True, False, 60
    listing = "features.tsv"
    """Holds everyone's values or, under another name, where each feature lies."""
    plan: Plan

    def __init__(self, spec: ImagingSpec) -> None:
        self.spec, self.scans, self._remembered = spec, list[Scan](), dict[object, Any]()

    def remember(self, key: object, make: Callable[[], T]) -> T:
        """What people share, such as the regions on one grid. The last few are kept."""
        if key not in self._remembered:
            self._remembered = dict(list(self._remembered.items())[-3:]) | {key: make()}
        return cast(T, self._remembered[key])

    def files(self, with_scans: bool = True) -> list[Path]:
        return input_files(self.spec, with_scans and self.per_person)

    def read_shared(self, problems: Problems) -> None:
        """Read the files that serve everyone."""

    def survey(self, problems: Problems) -> None:
        """List everyone's files, and find what is wrong with them from their headers."""
        self.read_shared(problems)
        with problems:
            self.scans = list_scans(self.spec)
            check_limit("people", len(self.scans), self.spec.path)

    def count(self) -> int | None:
        return None  # the headers do not tell

    def check(self, problems: Problems) -> Input | None:
        with gathered():
            self.survey(problems)
            samples, count = [scan.sample for scan in self.scans], None
            with problems:
                count = self.count() if samples else None
        return Input(samples, count, self.unit) if samples else None

    def make_plan(self) -> Plan:
        return Plan(self.scans)

    def extract(self, scan: Scan) -> Extracted:
        """One person's values. `scans` is their batch."""
        raise NotImplementedError

    def features(self, entries: list[Entry]) -> Features:
        raise NotImplementedError

    def methods(self, count: int) -> str:
        raise NotImplementedError
