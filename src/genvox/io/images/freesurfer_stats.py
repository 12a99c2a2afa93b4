"""The .stats files that FreeSurfer writes for each person."""

from pathlib import Path
from typing import NamedTuple

from genvox.core.errors import InputError
from genvox.core.limits import limited
from genvox.io.text import read_lines

_NAME = "StructName"


class Stats(NamedTuple):
    path: Path
    columns: list[str]
    rows: dict[str, tuple[int, list[str]]]
    """The line and the cells of each structure."""
    measures: dict[str, float]
    """Of the whole brain or hemisphere, such as eTIV."""
    facts: dict[str, str]
    """The header's other lines, by their first word."""

    def column(self, name: str) -> dict[str, float]:
        if name not in self.columns:
            raise InputError(f"{self.path}: has no column {name}. Choose other `imaging.measures`.")
        at = self.columns.index(name)
        return {
            key: _number(cells[at], self.path, line) for key, (line, cells) in self.rows.items()
        }


def read_stats(path: Path) -> Stats:
    measures, facts, rows = {}, dict[str, str](), dict[str, tuple[int, list[str]]]()
    columns: list[str] = []
    for number, line in enumerate(limited(read_lines(path), "regions", path), 1):
        if line.lstrip().startswith("#"):
            key, text, *_ = *line.lstrip("# \t").split(maxsplit=1), "", ""
            if key == "ColHeaders":
                columns = text.split()
            elif key == "Measure" and len(parts := [p.strip() for p in text.split(",")]) > 3:
                # FreeSurfer 5.3 leaves out the comma after one name, and 5.1 calls eTIV ICV.
                name = (parts[1].split() or parts)[0]
                measures["eTIV" if name == "ICV" else name] = _number(parts[-2], path, number)
            else:
                facts.setdefault(key, text.strip())
        elif cells := line.split():
            if _NAME not in columns:
                break
            if len(cells) != len(columns) or (name := cells[columns.index(_NAME)]) in rows:
                raise InputError(
                    f"{path}, line {number}: is incomplete, or repeats a structure. Copy the file "
                    "again, or let FreeSurfer write it again."
                )
            rows[name] = (number, cells)
    if not rows or facts.get("NRows", str(len(rows))) != str(len(rows)):
        raise InputError(
            f"{path}: is not a whole FreeSurfer .stats file, with its line of ColHeaders and all "
            "its rows. Copy it again, or let FreeSurfer write it again."
        )
    return Stats(path, columns, rows, measures, facts)


def _number(text: str, path: Path, line: int) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{path}, line {line}: '{text}' is not a number. Copy it again.") from None
