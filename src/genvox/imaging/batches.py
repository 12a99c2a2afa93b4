"""Extracted scans on disk: each batch is a file of numbers and a JSON index of its people."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from genvox.core.kinds import Array
from genvox.core.notes import collect, note, progress, warn
from genvox.core.problems import Problems, refuse
from genvox.imaging.extract import Extractor
from genvox.imaging.plan import Plan
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import read_shared
from genvox.io.atomic import atomic, write_json
from genvox.io.layout import Layout


@dataclass(frozen=True)
class Entry:
    """Where one person's values are, and what they belong to."""

    sample: str
    keys: tuple[str, ...]
    coverage: float
    blank: bool
    """Whether no value is finite and different from zero."""
    file: Path
    offset: int
    size: int
    dtype: str

    def read(self, run: slice | None = None) -> Array:
        start, stop, _ = (run or slice(None)).indices(self.size)
        offset = self.offset + start * np.dtype(self.dtype).itemsize
        return np.fromfile(self.file, self.dtype, stop - start, offset=offset)


def extract_batch(layout: Layout, number: int) -> None:
    """Extract one batch. Bad scans are recorded, so that `read_batches` can list those of all."""
    spec, plan = layout.imaging.spec(ImagingSpec), Plan.load(layout)
    scans, problems = plan.batch(number, spec.batches), Problems()
    shared = read_shared(spec, problems)
    refuse(problems.found)
    extract = Extractor(spec, plan, shared, scans)
    path = layout.imaging.work / "batches" / f"{number}.bin"
    people, key_lists = [], dict[tuple[str, ...], int]()
    with collect() as notes, atomic(path) as partial, partial.open("wb") as file:
        for scan in scans:
            progress(f"Extracting {scan.sample}.")
            with problems:
                values, keys, coverage = extract(scan)
                people.append(
                    {
                        "sample": scan.sample,
                        "keys": key_lists.setdefault(tuple(keys), len(key_lists)),
                        "coverage": float(coverage),
                        "blank": not (np.abs(values) > 0).any(),
                        "offset": file.tell(),
                        "size": len(values),
                        "dtype": values.dtype.str,
                    }
                )
                file.write(values.data)
    index = {"people": people, "keys": list(key_lists), "problems": problems.found}
    write_json(index | asdict(notes), path.with_suffix(".json"))


def read_batches(layout: Layout, n_batches: int) -> list[Entry]:
    """Everyone's entry, in the order of their IDs. The batches' notes are made again."""
    entries, problems = [], []
    for number in range(n_batches):
        path = layout.imaging.work / "batches" / f"{number}.bin"
        index = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        key_lists = [tuple(keys) for keys in index["keys"]]
        entries += [
            Entry(**person | {"keys": key_lists[person["keys"]]}, file=path)
            for person in index["people"]
        ]
        problems += index["problems"]
        for text in index["remarks"]:
            note(text)
        for text in index["warnings"]:
            warn(text)
    refuse(list(dict.fromkeys(problems)))
    return sorted(entries, key=lambda entry: entry.sample)
