"""A part's stamp, which tells the results of its current run from those of earlier ones.

The workflow writes work/PART/stamp whenever the part's settings, inputs or code have changed. Its
first line is a digest of those, and its second is never the same twice. Each result file has a mark
under work/PART/written/ that holds the stamp it was written under.
"""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

STAMP = "stamp"
_MARKS, _ENDING = "written", ".mark"
_UNMARKED = {
    "imaging": ("features.tsv", "voxels.tsv", "edges.tsv", "ica_components.nii.gz"),
    "analyses": ("model.json",),
}
"""What a folder may hold from a version that left no marks."""
_READ_IN_ALL, _READ_OF_ONE, _END = 2**28, 2**20, 2**12


def fingerprint(files: Sequence[Path]) -> str:
    """A digest of files: of a small one's content, and of a large one's size, date and two ends."""
    digest, small = hashlib.sha256(), min(_READ_OF_ONE, _READ_IN_ALL // max(len(files), 1))
    for path in files:
        digest.update(bytes(path) + b"\0")
        with suppress(OSError):  # the check of the inputs says what is wrong
            if not path.is_file():
                continue
            with path.open("rb") as file:
                if (status := path.stat()).st_size <= small:
                    digest.update(file.read())
                else:
                    digest.update(b"%d %d" % (status.st_size, status.st_mtime) + file.read(_END))
                    file.seek(max(status.st_size - _END, 0))
                    digest.update(file.read())
    return digest.hexdigest()


def mark(path: Path) -> None:
    """If `path` is among the results of a stamped part, record that this run writes it."""
    for results in path.parents[:2]:
        for root in results.parents[:2]:
            work = root / "work" / results.relative_to(root)
            if (work / STAMP).is_file():
                own = work / _MARKS / f"{path.relative_to(results)}{_ENDING}"
                own.parent.mkdir(parents=True, exist_ok=True)
                own.write_text(_run(work))
                return


def remove_earlier(results: Path, work: Path) -> None:
    """Remove the results that only an earlier run wrote. The user's own files have no mark."""
    if not (work / STAMP).is_file():
        return
    kind = "analyses" if work.parent.name == "analyses" else work.name
    marks = {work / _MARKS / (name + _ENDING) for name in _UNMARKED.get(kind, ())}
    for own in marks.union((work / _MARKS).rglob(f"*{_ENDING}")):
        if not (own.exists() and own.read_text() == _run(work)):
            (results / own.relative_to(work / _MARKS).with_suffix("")).unlink(missing_ok=True)
            own.unlink(missing_ok=True)


def _run(work: Path) -> str:
    return (work / STAMP).read_text().partition("\n")[2]
