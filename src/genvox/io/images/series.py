"""Tables with one row per time point: regional time courses, and motion parameters."""

from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.io.tables.cells import read_rows
from genvox.io.tables.header import MISSING, is_number
from genvox.io.tables.table import numeric, read_records


def read_series(path: str | Path) -> pd.DataFrame:
    """Floats by time point. Without a header, the columns are named '1', '2', ..."""
    head = [row.cells for row in islice(read_rows(path)[0], 5)]
    table = read_records(path, header=bool(head) and _is_header(head))
    return numeric(table, path).rename(columns=lambda name: name.removeprefix("#"))


def _is_header(head: list[list[str]]) -> bool:
    """Words make a header; so do label values, as rising whole numbers above fractions."""
    first = [cell for cell in head[0] if cell not in MISSING]
    if not all(map(is_number, first)):
        return True
    if len(first) < 2 or not all(cell.isdecimal() for cell in first):
        return False
    rising = (np.diff([float(cell) for cell in first]) > 0).all()
    return bool(rising) and any(not c.lstrip("-").isdecimal() for row in head[1:] for c in row if c)
