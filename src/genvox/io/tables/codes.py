"""Numbers that look like a cohort's code for "missing", among a column's measurements."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from genvox.core.home import resource
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices

_FEWEST = 5  # values, below which nothing stands out
_SPIKE = 5  # times the count of any other value


def suspected_codes(frame: pd.DataFrame) -> Iterator[tuple[str, list[float]]]:
    """Each column of numbers or levels that holds usual codes out of place, and those codes."""
    usual = np.array(resource("tables")["missing_codes"], float)
    levelled = frame.select_dtypes("category")
    for name, column in levelled.items():
        levels = pd.to_numeric(column.cat.categories, errors="coerce").to_numpy(float)
        rest = levels[~np.isin(levels, usual)]
        if found := [code for code in usual if code in levels and _apart(code, rest)]:
            yield name, found
    numbers = frame.drop(columns=levelled.columns) if levelled.shape[1] else frame
    values = numbers.to_numpy(float)
    for run in block_slices(values.shape[1], len(values)):
        coded = np.isin(values[:, run], usual)
        for k in np.flatnonzero(coded.any(axis=0)):
            if found := _out_of_place(values[:, run.start + k], coded[:, k]):
                yield numbers.columns[run.start + k], found


def _apart(code: float, levels: Array) -> bool:
    """Whether a level is far from the others, which are NaN where they are text."""
    if code == -1:  # perhaps a contrast
        return len(levels) > 1 and not (levels <= 0).any()
    return len(levels) > 0 and not (3 * levels > code if code > 0 else levels < 0).any()


def _out_of_place(column: Array, coded: Array) -> list[float]:
    rest = column[~coded & ~np.isnan(column)]
    if len(rest) < _FEWEST:
        return []
    levels, counts = np.unique(rest, return_counts=True)
    low, high, spread = levels[0], levels[-1], rest.std()
    continuous = (levels != levels.round()).mean() > 0.5
    found = []
    for code, count in zip(*np.unique(column[coded], return_counts=True), strict=True):
        gap = max(low - code, code - high)
        if not continuous and abs(code) < 9 and (code == -high or len(levels) == 1):
            continue  # a contrast, such as -1 and 1
        if low < 0 and abs(code) < 9 and count == 1:
            continue  # an outlier of signed values, rounded
        if (
            (gap > high - low and (code < 0 or code > 3 * high or continuous))
            or (gap > 2 * spread and (continuous or (count > 1 and gap > 1)))
            or (code < 0 <= low and (gap > 1 or continuous))
            or (continuous and count >= _SPIKE * counts.max())
        ):
            found.append(float(code))
    return found
