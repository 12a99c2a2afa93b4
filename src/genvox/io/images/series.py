"""Tables with one row per time point: regional time courses, and motion parameters."""

from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.limits import limited
from genvox.io.tables.cells import held, read_rows
from genvox.io.tables.header import MISSING, is_number, open_grid
from genvox.io.tables.table import numeric, read_records


def read_series(path: str | Path, transposed: bool = False) -> pd.DataFrame:
    """Floats by time point. Without a header, the columns are named '1', '2', ..."""
    head = _head(path)
    named_rows = len(head) > 1 and all(is_word(row[0]) for row in head[1:])
    if transposed:
        return _read_transposed(path, head, named_rows)
    table = read_records(path, header=bool(head) and _is_header(head))
    try:
        return numeric(table, path).rename(columns=lambda name: name.removeprefix("#"))
    except InputError as error:
        if not named_rows:
            raise
        raise InputError(
            f"{error} If the rows are regions, set `imaging.connectome.time_in: columns`; if this "
            "is a connectivity matrix, `imaging.connectome.measure: given`."
        ) from None


def series_names(path: str | Path) -> list[str]:
    """The columns that `read_series` gives, from the first rows alone."""
    names = open_grid(path, bool(head := _head(path)) and _is_header(head)).names
    return [name.removeprefix("#") for name in names if name]


def is_word(cell: str) -> bool:
    """Whether a cell is text, and no spelling of a number or of a missing one."""
    unusual = cell.lower().lstrip("+-") in ("nan", "inf", "infinity")
    return not (cell in MISSING or is_number(cell) or unusual)


def _head(path: str | Path) -> list[list[str]]:
    return [row.cells for row in islice(read_rows(path)[0], 5)]


def _read_transposed(path: str | Path, head: list[list[str]], named_rows: bool) -> pd.DataFrame:
    values = [row[named_rows:] for row in head]
    stray = bool(head) and 0 < 2 * sum(map(is_word, values[0])) < len(values[0])
    header = bool(head) and _is_header(values) and not stray
    grid = open_grid(path, header)
    rows = [
        grid.with_points(row) for row in held(limited(grid.rows, "connectome nodes", path), path)
    ]
    first = int(named_rows or not grid.names[0])
    names = [row[0] if named_rows else str(k + 1) for k, row in enumerate(rows)]
    if names[-1].lower() in ("total", "totals"):
        raise InputError(f"{path}: '{names[-1]}' is a summary, not a region. Delete the row.")
    if len(set(names)) < len(names):
        raise InputError(f"{path}: two rows have the same name. Give each region its own.")
    cells = pd.DataFrame(
        [row[first:] for row in rows], pd.Index(names, name="region"), dtype=object
    )
    return numeric(cells.rename(columns=lambda k: str(k + first + 1)), path).T


def _is_header(head: list[list[str]]) -> bool:
    """Words make a header; so do label values, as rising whole numbers above fractions."""
    first = [cell for cell in head[0] if cell not in MISSING]
    if any(map(is_word, first)):
        return True
    if len(first) < 2 or not all(cell.isdecimal() for cell in first):
        return False
    rising = (np.diff([float(cell) for cell in first]) > 0).all()
    return bool(rising) and any(not c.lstrip("-").isdecimal() for row in head[1:] for c in row if c)
