"""The rows of a result table that the page shows."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from genvox.io.tables.header import is_number, unguarded

MOST_ROWS = 500
_MOST_COLUMNS = 24
_NAMES = {"sample", "feature", "group", "trait", "variant", "lead", "analysis", "variable", "chrom"}
_NAMES |= {"gene", "genes", "nearest_gene", "region", "region_a", "region_b", "pathway"}
_WORDS = {"NA": "", "True": "yes", "False": "no"}


@dataclass(frozen=True)
class Table:
    """Each cell is its text and, for a number, its value."""

    caption: str
    file: str
    columns: list[str]
    rows: list[list[tuple[str, str]]]
    total: int


def read_table(path: Path, caption: str, root: Path, chosen: Sequence[int] | None = None) -> Table:
    """The first rows of a TSV file, or the chosen ones, without the columns that they lack."""
    wanted = set(islice(range(MOST_ROWS) if chosen is None else chosen, MOST_ROWS))
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.reader(file, delimiter="\t")
        names = [unguarded(name) for name in next(reader)]
        head = list(islice(reader, max(wanted, default=-1) + 1))
        total = len(head) + sum(1 for _ in file)
    rows = [list(map(_cell, row, names)) for k, row in enumerate(head) if k in wanted]
    filled = [k for k in range(len(names)) if any(row[k][0] for row in rows)][:_MOST_COLUMNS]
    rows = [[row[k] for k in filled] for row in rows]
    name = path.relative_to(root).as_posix()
    return Table(caption, name, [names[k] for k in filled], rows, total)


def _cell(cell: str, column: str) -> tuple[str, str]:
    if column in _NAMES or not is_number(cell) or "," in cell:
        return _WORDS.get(cell, unguarded(cell)), ""
    if column.endswith("locus"):
        return cell, cell
    value = float(cell)
    text = f"{value:,.0f}" if value.is_integer() or abs(value) >= 1000 else f"{value:.3g}"
    return text, f"{value:.10g}"
