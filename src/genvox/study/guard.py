"""Looking after a study's output folder during a run: its lock, its inputs and others' files."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

from genvox.core.errors import InputError
from genvox.io.atomic import write_json
from genvox.io.layout import Part
from genvox.io.stamps import States, inputs_file, written_since
from genvox.io.written import Record

_UNLISTED = {
    "imaging": ("features.tsv", "voxels.tsv", "edges.tsv", "ica_components.nii.gz"),
    "analyses": ("model.json",),
}
"""The results that the first release wrote, and named nowhere under work/."""


class Guard:
    """One output folder, as the process that schedules its jobs sees it."""

    def __init__(self, root: Path) -> None:
        self.record = Record(root)
        self._held: ExitStack | None = None
        self._watched: list[tuple[Part, States]] = []

    def lock(self) -> None:
        """Keep other runs out, wherever they start. The system ends the lock with this process."""
        import fcntl

        if self._held is not None:
            return
        self._held = ExitStack()
        try:
            self.record.folder.mkdir(parents=True, exist_ok=True)
            file = self._held.enter_context((self.record.folder / "lock").open("a"))
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{self.record.root}: another run of genvox is writing to this folder. Wait until "
                "it has ended, or choose another `output`."
            ) from None
        except OSError:
            pass  # the folder is read-only, or its file system has no locks

    def begin(self, inputs: Iterable[Path]) -> None:
        self.lock()
        with suppress(OSError):  # a finished study may be read-only, and any job would say so
            self.record.begin(self.inside(inputs))

    def inside(self, files: Iterable[Path]) -> dict[str, Path]:
        """The files that lie in the output folder or lead there, by their names in the record."""
        root, resolved, found = self.record.root.resolve(), cache(Path.resolve), {}
        for file in files:
            places = [file.absolute(), resolved(file.parent) / file.name]
            for place in [*places, file.resolve()] if file.is_symlink() else places:
                if place.is_relative_to(root) and ".." not in place.parts:
                    found[place.relative_to(root).as_posix()] = file
        return found

    def watch(self, part: Part, states: States) -> None:
        """Save the states of a part's inputs, which its results are taken to come from."""
        self._watched.append((part, states))
        with suppress(OSError):
            if states or inputs_file(part.work).exists():
                self.record.make_way(inputs_file(part.work))
                write_json(states, inputs_file(part.work))

    def end(self) -> list[str]:
        """Give the inputs that changed during the run. Their parts lose their stamps."""
        changed = []
        for part, states in self._watched:
            if names := written_since(states):
                with suppress(OSError):
                    part.stamp.unlink()
                changed += names
        if self._held is not None:
            self._held.close()
        self._held, self._watched = None, []
        return list(dict.fromkeys(changed))

    def is_unrecorded(self, part: Part) -> bool:
        """Whether a part was run by a version that kept no record, or its record is lost."""
        name = self.record.name(part.results)
        return part.settings_file.exists() and all(e.part != name for e in self.record.entries())

    def clear_unrecorded(self, part: Part) -> None:
        """Set aside such a part's earlier results, since nothing tells whether they were edited."""
        if part.section.exists() and self.is_unrecorded(part):
            for name in sorted(set(_earlier_results(part))):
                if os.path.lexists(part.results / name):
                    self.record.set_aside(part.results / name)


def _earlier_results(part: Part) -> Iterator[str]:
    """The names of results, as far as the work folder tells them."""
    marks = part.work / "written"
    yield from (str(each.relative_to(marks).with_suffix("")) for each in marks.rglob("*.mark"))
    yield from (f"{each.stem}.tsv" for each in part.work.glob("tables/**/*.parquet"))
    if not part.stamp.exists():
        kind = "analyses" if part.work.parent.name == "analyses" else part.work.name
        yield from _UNLISTED.get(kind, ())
    with suppress(OSError, ValueError, KeyError):
        section = json.loads(part.section.read_bytes())
        yield from section["tables"]
        for file in section["figures"]:
            yield from (file.removesuffix("png") + ending for ending in ("png", "pdf", "txt"))
