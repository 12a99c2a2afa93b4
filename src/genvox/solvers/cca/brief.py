"""A few steps of sparse CCA under L1 bounds, for many orders of Y's rows in the same products.

A permutation statistic need only be the same function of real and permuted data. So, like PMA's,
these fits stop early, and single precision is enough for them.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.ball import bound_rows
from genvox.solvers.cca.screen import Single

STEPS = 3
"""As many as PMA's `CCA.permute` takes."""
_POWER_STEPS = 24
_LANE_VALUES, _HELD_VALUES, _MOST_GRAM_SAMPLES = 2**25, 2**28, 4000


def brief_correlations(x: Design, y: Design, limits: Array, orders: Indices) -> Array:
    """Orders by cells: the correlation that a fit to Y[order] reaches in `STEPS` steps.

    `limits` is sides by cells. Each order starts near its own leading singular vector.
    """
    a, b = (Single(side, _HELD_VALUES) for side in (x, y))
    starts, cells, found = _leading(a, b, orders), limits.shape[1], []
    step = max(1, _LANE_VALUES // (cells * max(x.p, y.p, x.n)))
    for run in (slice(k, k + step) for k in range(0, len(orders), step)):
        order, undo = orders[run], np.argsort(orders[run], axis=1)
        own = np.tile(limits, len(order))
        pull = np.repeat(a.covariances(starts[run]), cells, axis=0)
        for left in reversed(range(STEPS)):
            x_scores = a.products(bound_rows(pull, own[0]))
            push = b.covariances(_reordered(x_scores, undo))
            y_scores = _reordered(b.products(bound_rows(push, own[1])), order)
            pull = a.covariances(y_scores) if left else pull
        found.append(np.vecdot(_unit(x_scores), _unit(y_scores)).reshape(-1, cells))
    return np.vstack(found).astype(float)


def _leading(x: Single, y: Single, orders: Indices) -> Array:
    """For each order, Y[order] times about the first right singular vector, by power iteration."""
    times_x, times_y, undo = _times_gram(x), _times_gram(y), np.argsort(orders, axis=1)
    first = y.products(np.random.default_rng(0).standard_normal((1, y.p), np.float32))
    scores = first[0, orders]
    for _ in range(_POWER_STEPS):
        scores = _reordered(times_y(_reordered(_unit(times_x(_unit(scores))), undo)), orders)
    return _unit(scores)


def _times_gram(side: Single) -> Callable[[Array], Array]:
    if side.n > min(2 * side.p, _MOST_GRAM_SAMPLES):
        return lambda scores: side.products(side.covariances(scores))
    gram = reduce(np.add, (tile.T @ tile for _, tile in side.tiles(0)))
    return lambda scores: scores @ gram


@kernel
def _reordered(scores: Array, orders: Indices) -> Array:
    """Lanes by samples, where each order has equally many lanes in a row."""
    out, lanes = np.empty_like(scores), len(scores) // len(orders)
    for k in range(len(scores)):
        source, order, target = scores[k], orders[k // lanes], out[k]
        for i in range(len(order)):
            target[i] = source[np.uint64(order[i])]
    return out


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.sqrt(np.vecdot(rows, rows)), np.float32(1e-20))[:, None]
