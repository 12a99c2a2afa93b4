"""Products of a design with a few vectors, each a row.

For a large product BLAS first copies the design into its own layout, which costs more than a few
vectors' worth of arithmetic. These products read it once, in place.
"""

import numpy as np
from numba import njit

from genvox.design import DenseDesign, Design
from genvox.kinds import Array

_MOST_ROWS = 32
_SMALL_RESULT, _SMALL_WORK = 1200, 10**6
"""OpenBLAS does not copy for a product within these entries and multiplications."""


def variates(design: Design, weights: Array) -> Array:
    """weights @ X': vectors by samples."""
    if not (isinstance(design, DenseDesign) and len(weights) <= _MOST_ROWS):
        return np.ascontiguousarray(design.dot(weights.T).T)
    count, values, weights = len(weights), design.values, np.ascontiguousarray(weights)
    if count == 1 or np.count_nonzero(weights != 0) <= (1 + count / 3) * design.p:
        return _sparse_variates(values, weights)
    width = max(16, min(128, _SMALL_WORK // (count * design.n)))
    product = np.zeros((count, design.n))
    for first in range(0, design.p, width):
        product += weights[:, first : first + width] @ values[first : first + width]
    return product


def covariances(design: Design, scores: Array) -> Array:
    """scores @ X: vectors by features."""
    if not (isinstance(design, DenseDesign) and 1 < len(scores) <= _MOST_ROWS):
        return np.ascontiguousarray(design.tdot(scores.T).T)
    count, values, scores = len(scores), design.values, np.ascontiguousarray(scores)
    width = max(4, min(_SMALL_RESULT, _SMALL_WORK // design.n) // count // 4 * 4)
    whole = design.p - design.p % width
    tiles = scores @ values[:whole].reshape(-1, width, design.n).mT
    return np.hstack([tiles.swapaxes(0, 1).reshape(count, whole), scores @ values[whole:].T])


@njit(cache=True, fastmath=True)
def _sparse_variates(values: Array, weights: Array) -> Array:
    """Each vector queues its non-zero features, and adds them in fours while they are in cache."""
    count, (p, n) = len(weights), values.shape
    product = np.zeros((count, n))
    queue, queued = np.zeros((count, 4), np.int64), np.zeros(count, np.int64)
    for j in range(p):
        for k in range(count):
            queue[k, queued[k]] = j
            queued[k] += weights[k, j] != 0
            if queued[k] == 4:
                a, b, c, queued[k] = queue[k, 0], queue[k, 1], queue[k, 2], 0
                wa, wb, wc, wj = weights[k, a], weights[k, b], weights[k, c], weights[k, j]
                for i in range(n):
                    two = wa * values[a, i] + wb * values[b, i]
                    product[k, i] += two + wc * values[c, i] + wj * values[j, i]
    for k in range(count):
        for j in queue[k, : queued[k]]:
            for i in range(n):
                product[k, i] += weights[k, j] * values[j, i]
    return product
