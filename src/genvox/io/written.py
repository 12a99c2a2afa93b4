"""The record of the files that genvox wrote, without which no result is replaced or removed.

A file is genvox's own while it has the checksum that was recorded when it was written. Any other
file that is in a result's way is moved to a folder `set-aside-DATE`. Each result has an entry of
its own under logs/written/, so that jobs on several machines never write to one file.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from genvox.core.errors import InputError
from genvox.core.job import current
from genvox.io.stamps import STAMP, run_of, sha256

_PRIVATE = ("work", "logs")
"""Folders of large or growing files, which have no entries."""
_FORMS = ".yaml"
"""The ending of results that users are meant to complete, and that no job reads."""


class Entry(NamedTuple):
    path: str
    """From the output folder, as is `log`."""
    sha256: str
    log: str
    """The log of the job that wrote it. Its folder names the part."""
    run: str
    """That part's run, as its stamp names it."""

    @property
    def part(self) -> str:
        return _part_of(self.log)


class Record:
    """What was written for the study whose output folder is `root`."""

    def __init__(self, root: Path, moved: dict[Path, Path] | None = None) -> None:
        self.root, self.folder = root, root / "logs" / "written"
        self.moved = {} if moved is None else moved
        """Where each file that was set aside went."""

    def begin(self, inputs: Iterable[str]) -> None:
        """Start a run, which must leave its inputs alone. They are given as `name` gives them."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if not (since := self.folder / "since").exists():
            since.touch()  # the file system's clock may differ from this machine's
            _replace(since, "0" if self._was_run() else str(since.stat().st_mtime_ns))
        self._inputs = set(inputs)
        _replace(self.folder / "inputs", json.dumps(sorted(self._inputs)))

    def name(self, path: Path) -> str:
        """A path from the output folder, however it is spelled."""
        if path.is_relative_to(self.root) and ".." not in path.relative_to(self.root).parts:
            return path.relative_to(self.root).as_posix()
        return os.path.relpath(path.parent.resolve() / path.name, self.root.resolve())

    def entries(self) -> Iterator[Entry]:
        return filter(None, map(_read_entry, self.folder.glob("*.json")))

    def is_own(self, path: Path) -> bool:
        """Whether genvox wrote this file, and nobody has changed it since."""
        if self._is_private(name := self.name(path)):
            return not path.is_dir() and path.lstat().st_mtime_ns >= self._since
        entry = _read_entry(self._entry_file(name))
        return entry is not None and _holds(path, entry.sha256)

    def is_edited(self, path: Path) -> bool:
        """Whether genvox wrote a file of this name, which has other content now."""
        return self._entry_file(self.name(path)).exists() and not self.is_own(path)

    def make_way(self, path: Path) -> None:
        """Call this before anything removes or overwrites `path`."""
        self.make_folder_way(path.parent)
        if os.path.lexists(path):
            self._refuse_input(path)
            if not self.is_own(path):
                self.set_aside(path)

    def make_folder_way(self, folder: Path) -> None:
        """Set aside a file that has the name of this folder, or of one above it."""
        for each in (folder, *folder.parents):
            if each.is_dir() or each == self.root:
                return
            if each.is_file():
                self._refuse_input(each)
                self.set_aside(each)

    def put(self, partial: Path, path: Path, log: Path | None) -> None:
        """Give a finished file its name, and record it."""
        if self._is_private(name := self.name(path)) or path.name.startswith("."):
            self.make_way(path)
            partial.replace(path)
            return
        self._refuse_input(path)
        checksum, earlier = sha256(partial), _read_entry(self._entry_file(name))
        is_same = earlier is not None and earlier.sha256 == checksum
        keeps_edits = is_same and path.suffix == _FORMS and path.is_file()
        if not keeps_edits and not _holds(path, checksum):
            self.make_way(path)
        job = self.name(log) if log else earlier.log if earlier else ""
        entry = Entry(name, checksum, job, self._run(_part_of(job)))
        self.folder.mkdir(parents=True, exist_ok=True)
        _replace(self._entry_file(name), json.dumps(entry._asdict()))
        if not keeps_edits:
            partial.replace(path)

    def remove_outdated(self, results: Path) -> None:
        """Remove what only earlier runs of a part wrote. What was edited since stays."""
        run = self._run(part := self.name(results))
        for entry in list(self.entries()):
            if run and entry.part == part and entry.run != run:
                path = self.root / entry.path
                if entry.path not in self._inputs and _holds(path, entry.sha256):
                    path.unlink()
                    with suppress(OSError):
                        path.parent.rmdir()
                self._entry_file(entry.path).unlink()

    def missing(self) -> list[Entry]:
        """The results of the parts' current runs that are gone."""
        gone = (each for each in self.entries() if not os.path.lexists(self.root / each.path))
        return [each for each in gone if each.run and each.run == self._run(each.part)]

    def set_aside(self, path: Path) -> None:
        if (name := self.name(path)) in self._inputs:
            return
        steps = [step for step in Path(name).parts if step != ".."]
        for number in count(1):
            folder = f"set-aside-{date.today()}" + f"-{number}" * (number > 1)
            with suppress(FileExistsError, NotADirectoryError):
                (place := self.root.joinpath(folder, *steps)).parent.mkdir(
                    parents=True, exist_ok=True
                )
                if not os.path.lexists(place):
                    shutil.move(path, place)
                    self.moved[path] = place
                    return

    def _refuse_input(self, path: Path) -> None:
        name = self.name(path)
        if any(each == name or each.startswith(f"{name}/") for each in self._inputs):
            raise input_in_the_way(path)

    @cached_property
    def _inputs(self) -> set[str]:
        try:
            return set(json.loads((self.folder / "inputs").read_bytes()))
        except (OSError, ValueError):
            return set()

    @cached_property
    def _since(self) -> float:
        """Older files under work/ and logs/ were there before the first run.

        Once a whole run has ended, none is left in the way, and an archive may change the dates.
        """
        if all(self._entry_file(name).exists() for name in ("provenance.json", "report.html")):
            return 0
        try:
            return int((self.folder / "since").read_text())
        except (OSError, ValueError):
            return 0 if self._was_run() else float("inf")

    def _was_run(self) -> bool:
        return any(
            (file.parent / STAMP).exists()
            or (self.root / "logs" / file.parent.name / "settings.log").exists()
            for file in self.root.glob("work/*/settings.json")
        )

    def _is_private(self, name: str) -> bool:
        return name.partition("/")[0] in _PRIVATE

    def _run(self, part: str) -> str:
        return run_of(self.root / "work" / part) if part else ""

    def _entry_file(self, name: str) -> Path:
        return self.folder / f"{hashlib.sha256(os.fsencode(name)).hexdigest()[:32]}.json"


def current_record() -> Record | None:
    """The record of the study that this process works for. The Python interface has none."""
    return None if current.output is None else Record(current.output, current.moved)


def input_in_the_way(path: Path) -> InputError:
    return InputError(
        f"{path}: is an input of this study, but a result has the same path and would replace it. "
        "Move the file, or choose another `output`."
    )


def _part_of(log: str) -> str:
    return log.removeprefix("logs/").rpartition("/")[0] if log.startswith("logs/") else ""


def _holds(path: Path, checksum: str) -> bool:
    try:
        return path.is_file() and sha256(path) == checksum
    except OSError:
        return False


def _read_entry(file: Path) -> Entry | None:
    try:
        return Entry(**json.loads(file.read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _replace(path: Path, text: str) -> None:
    (partial := path.with_suffix(".partial")).write_text(text)
    partial.replace(path)
