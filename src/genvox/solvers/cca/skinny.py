"""Products of a design with a few vectors, each a row, that read the design once and in place."""

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.design import DenseDesign, Design
from genvox.core.kinds import Array
from genvox.solvers.vectors import FEW_VECTORS, inner_products


def variates(design: Design, weights: Array) -> Array:
    """weights @ X': vectors by samples."""
    if isinstance(design, DenseDesign) and len(weights) <= FEW_VECTORS:
        return _variates(design.values, np.ascontiguousarray(weights))
    return np.ascontiguousarray(design.dot(weights.T).T)


def covariances(design: Design, scores: Array) -> Array:
    """scores @ X: vectors by features."""
    if isinstance(design, DenseDesign) and 1 < len(scores) <= FEW_VECTORS:
        return inner_products(np.ascontiguousarray(scores), design.values)
    return np.ascontiguousarray(design.tdot(scores.T).T)


@kernel
def _variates(values: Array, weights: Array) -> Array:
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
