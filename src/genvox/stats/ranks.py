"""Normal scores of ranks, learned from training samples and given to any."""

import numpy as np
from scipy.special import ndtri

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices, Mask


def normal_scores(values: Array, train: Indices) -> Array:
    """Features by samples: the normal quantile of each value's place among the training values.

    The training samples get `rank_normal` of their own values. No other goes beyond the quantile
    of the first or last rank, and NaN stays NaN.
    """
    in_training = np.zeros(values.shape[1], dtype=bool)
    in_training[train] = True
    # NumPy's vectorised sort gives way to a far slower one at the first NaN.
    order = np.argsort(np.where(np.isnan(values), np.inf, values), axis=1)
    return ndtri(_places(np.ascontiguousarray(values, float), order, in_training))


@kernel
def _places(values: Array, order: Indices, in_training: Mask) -> Array:
    """The share of training values below each value, where those equal to it count half."""
    places = np.full(values.shape, np.nan)
    for j in range(len(values)):
        row, ranked, known, total = values[j], order[j], 0, 0
        for i in range(len(row)):
            known += row[i] == row[i]
            total += row[i] == row[i] and in_training[i]
        start, below = 0, 0
        while start < known and total:
            stop, equal = start + 1, int(in_training[ranked[start]])
            while stop < known and row[ranked[stop]] == row[ranked[start]]:
                equal += in_training[ranked[stop]]
                stop += 1
            place = min(max(below + equal / 2, 0.5), total - 0.5) / total
            for i in range(start, stop):
                places[j, ranked[i]] = place
            start, below = stop, below + equal
    return places
