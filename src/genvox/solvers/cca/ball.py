"""Block updates in the unit ball: the w that maximises c'w, bounded or penalised, with |w| <= 1."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array
from genvox.penalties.base import Penalty
from genvox.solvers.cca.update import Strength, Update

_TIE = 1e-10
"""Covariances this close, as a share of their size, are those of duplicate columns."""


class L1Bound(Update):
    """max c'w subject to |w|_2 <= 1 and |w|_1 <= limit (Witten et al. 2009).

    A limit below 1 would only scale the weights down, so it counts as 1.
    """

    def __init__(self, limit: float) -> None:
        self.limit = max(float(limit), 1.0)

    def __call__(self, c: Array, previous: Array) -> Array:
        return _bounded(c, self.limit)

    def cost(self, w: Array) -> float:
        return 0.0


class Proximal(Update):
    """min -c'w + ridge |w|^2 / 2 + lambda penalty(w) subject to |w| <= 1 (Chen et al. 2012).

    For a norm, the answer is the plain prox of c divided by its length, or by `ridge` if that is
    larger. A quadratic term of the penalty is not scaled by lambda.
    """

    def __init__(self, penalty: Penalty, strength: Strength, ridge: float = 0.0) -> None:
        self.penalty, self.strength, self.ridge = penalty, strength, ridge

    def __call__(self, c: Array, previous: Array) -> Array:
        if (level := self.strength.at(c, self.penalty)) == 0:
            return np.zeros_like(c)
        w = level * self.penalty.prox(c / level, 1.0)
        self.settled = self.penalty.converged
        length = float(np.linalg.norm(w))
        if length > _TIE * np.linalg.norm(c):  # less would be rounding error
            return w / max(length, self.ridge)
        return self(c, previous) if self.strength.renew(c, self.penalty) else 0 * w

    def cost(self, w: Array) -> float | None:
        if not self.penalty.homogeneous:
            return None
        return self.strength.level * self.penalty.value(w) + self.ridge * (w @ w) / 2


@njit(cache=True)
def bound_rows(c: Array, limits: Array) -> Array:
    """Replace each row by what `L1Bound` gives for it, in any precision."""
    for k in range(len(c)):
        row, w = c[k], _bounded(c[k].astype(np.float64), max(limits[k], 1.0))
        for j in range(len(w)):
            row[j] = w[j]
    return c


@njit(cache=True, fastmath=True)
def _bounded(c: Array, limit: float) -> Array:
    """Soft-threshold c so that, at unit length, its L1 norm is `limit`.

    Given the k entries that survive, with mean m and squared deviations S, the threshold is
    m - limit sqrt(S / (k (k - limit^2))). Too large a set gives too low a threshold, so dropping
    the entries below it and solving again ends, in a few passes, at the exact answer.
    """
    sizes, w = np.abs(c), np.zeros(len(c))
    count, threshold = len(c), 0.0
    total, squares = 0.0, 0.0
    for size in sizes:
        total, squares = total + size, squares + size * size
    if squares == 0:
        return w
    while total * total > limit * limit * squares and count > limit * limit:
        mean, spread = _moments(sizes[:count])
        if spread <= (_TIE * mean) ** 2:  # the largest are tied: share the limit among them
            return np.where(np.abs(c) >= sizes[:count].min(), np.sign(c) * limit / count, w)
        threshold = max(threshold, mean - limit * np.sqrt(spread / (count - limit * limit)))
        kept = 0
        for k in range(count):
            sizes[kept] = sizes[k]
            kept += sizes[k] > threshold + _TIE * mean / 100
        if kept == count:
            break
        count = kept

    least, squares = sizes[:count].min(), 0.0
    for j in range(len(c)):
        w[j] = c[j] - np.copysign(threshold, c[j]) if abs(c[j]) >= least else 0.0
        squares += w[j] * w[j]
    return w * (1 / np.sqrt(squares))


@njit(cache=True, fastmath=True)
def _moments(values: Array) -> tuple[float, float]:
    """The mean, and the mean squared deviation from it."""
    mean, squares = 0.0, 0.0
    for k in range(len(values)):
        mean += values[k]
    mean /= len(values)
    for k in range(len(values)):
        squares += (values[k] - mean) ** 2
    return mean, squares / len(values)
