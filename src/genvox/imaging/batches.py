"""Extracted scans on disk: each batch is a file of numbers and a JSON index of its people."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array
from genvox.core.notes import Notes, collect, progress
from genvox.core.problems import Problems, refuse
from genvox.imaging.doubts import Doubts, gathered, tell
from genvox.imaging.scans import Scan
from genvox.io.atomic import atomic, write_json
from genvox.io.layout import Layout


class Extracted(NamedTuple):
    values: Array
    keys: list[str] | Array
    """The regions or nodes: label values, or names. Empty if everyone has the same
    features, and `coverage` is the share of them that are not missing."""
    coverage: float
    """The share of the voxels, or of a table's cells, that were finite."""


class Entry(NamedTuple):
    """Where one person's values are, and what they belong to."""

    file: Path
    sample: str
    keys: tuple[str, ...]
    coverage: float
    blank: bool
    """Whether no value is finite and different from zero."""
    offset: int
    size: int
    dtype: str

    def read(self, run: slice | None = None) -> Array:
        start, stop, _ = (run or slice(None)).indices(self.size)
        offset = self.offset + start * np.dtype(self.dtype).itemsize
        return np.fromfile(self.file, self.dtype, stop - start, offset=offset)


def write_batch(path: Path, scans: list[Scan], extract: Callable[[Scan], Extracted]) -> None:
    """Bad scans are recorded, so that `read_batches` can list those of all batches."""
    people, key_lists, problems = [], dict[tuple[str, ...], int](), Problems()
    with (
        collect() as notes,
        gathered(told=False) as doubts,
        atomic(path) as partial,
        partial.open("wb") as file,
    ):
        for scan in scans:
            progress(f"Extracting {scan.sample}.")
            with problems:
                values, keys, coverage = extract(scan)
                k = key_lists.setdefault(tuple(map(str, keys)), len(key_lists))
                blank, place = not (np.abs(values) > 0).any(), (file.tell(), len(values))
                people.append([scan.sample, k, float(coverage), blank, *place, values.dtype.str])
                file.write(values.data)
    index = {
        "people": people,
        "keys": list(key_lists),
        "problems": problems.found,
        "doubts": doubts,
    }
    write_json(index | asdict(notes), path.with_suffix(".json"))


def read_batches(layout: Layout, n_batches: int) -> list[Entry]:
    """Everyone's entry, in the order of their IDs. The batches' notes are made again."""
    entries, problems, doubts = [], [], Doubts()
    for number in range(n_batches):
        path = layout.imaging.work / "batches" / f"{number}.bin"
        index = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        key_lists = [tuple(keys) for keys in index["keys"]]
        entries += [Entry(path, who, key_lists[k], *rest) for who, k, *rest in index["people"]]
        problems += index["problems"]
        Notes(index["remarks"], index["warnings"]).repeat()
        for text, files in index["doubts"].items():
            doubts.setdefault(text, []).extend(files)
    refuse(list(dict.fromkeys(problems)))
    tell(doubts)
    return sorted(entries, key=lambda entry: entry.sample)
