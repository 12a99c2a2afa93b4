"""Numbers that look like a cohort's code for "missing", among a column's measurements."""

from collections.abc import Iterator

import numpy as np

from genvox.core.home import resource
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices

_FEWEST = 5  # values, below which nothing stands out
_SPIKE = 5  # times the count of any other value


def suspected_codes(values: Array) -> Iterator[tuple[int, list[float]]]:
    """For people by columns: each column that holds usual codes out of place, and those codes."""
    usual = np.array(resource("tables")["missing_codes"], float)
    for run in block_slices(values.shape[1], len(values)):
        coded = np.isin(values[:, run], usual)
        for k in np.flatnonzero(coded.any(axis=0)):
            if found := _out_of_place(values[:, run.start + k], coded[:, k]):
                yield run.start + int(k), found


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
        if (
            (gap > high - low and (code < 0 or code > 3 * high or continuous))
            or (gap > 2 * spread and (continuous or (count > 1 and gap > 1)))
            or (code < 0 <= low and (gap > 1 or continuous))
            or (continuous and count >= _SPIKE * counts.max())
        ):
            found.append(float(code))
    return found
