"""Writing files so that a reader finds either the whole file or none."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from genvox.core.job import current
from genvox.io.written import current_record


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Give a temporary path that becomes `path` if the block ends well.

    The temporary name keeps the suffixes, from which many libraries take the format. It is the
    same on every attempt, so a rerun overwrites what a killed job left. In a job, the file is
    recorded, and replaces only what genvox wrote (see `genvox.io.written`).
    """
    if record := current_record():
        record.make_folder_way(path.parent)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial.{path.name}")
    partial.unlink(missing_ok=True)
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        if record:
            record.put(partial, path, current.log)
        else:
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(text: str, path: Path) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_json(content: object, path: Path) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", path)


def write_arrays(path: Path, /, **arrays: Any) -> None:
    """Save named arrays as one .npz file."""
    with atomic(path) as partial:
        np.savez(partial, **arrays)


@contextmanager
def gzipped(path: Path) -> Iterator[Any]:
    """A gzipped file to write bytes to. Its content does not depend on when it was made."""
    from isal import igzip

    with (
        atomic(path) as partial,
        partial.open("wb") as file,
        igzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed,
    ):
        yield packed
