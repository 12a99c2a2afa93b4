"""Sparse CCA with at most k features of X and s of Y, searched from many starts in a pool.

The objective is u'X'Yv with v of unit length and Xu of unit variance, so SNPs in LD count once and
a large block has no advantage. A climb alternates between the s largest entries of Y'Xu and the k
features that a forward selection takes for Yv, for as long as the objective rises.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.screen import Pool
from genvox.solvers.vectors import subtract

ALL = 2**30
LANDMARKS = ((1, 1), (1, 2), (1, 6), (1, 24), (1, ALL), (4, 6), (12, 8), (12, 32), (12, ALL))
"""The sizes (k, s) that are searched at length. A fit of any size starts from what these found."""

_STARTS, _START_VALUES, _FINALISTS = 256, 2**17, 8
_FIRST_STEPS, _MOST_STEPS = 3, 100
_RIDGE = 0.05
_TWINS = 1 - 1e-5


class Found(NamedTuple):
    """Weights on a pool's rows and on its columns, and the objective that they reach."""

    u: Array
    v: Array
    value: float


class Subsets:
    """The search of one pool."""

    def __init__(self, pool: Pool) -> None:
        self.pool, self._by_column = pool, np.ascontiguousarray(pool.cross.T)
        self._best_sums = np.sort(pool.cross**2, axis=1)[:, ::-1].cumsum(axis=1)
        self._fits: dict[tuple[int, int], Found] = {}

    @cached_property
    def landmarks(self) -> list[Found]:
        """The best that is found at each of `LANDMARKS`."""
        found = []
        for k, s in map(self._possible, LANDMARKS):
            count = 1 if k == 1 else max(_FINALISTS, min(_STARTS, _START_VALUES // (16 * s)))
            starts = self.pool.cross[self._best_rows(s, count)]
            values = self._climb(starts, k, s, _FIRST_STEPS)[2]
            found.append(self._best(starts[np.argsort(-values, kind="stable")[:_FINALISTS]], k, s))
        return found

    def fit(self, k: int, s: int) -> Found:
        """The best subsets that are found, with the exact weights for them."""
        k, s = self._possible((k, s))
        if (k, s) not in self._fits:
            starts = self.pool.cross[self._best_rows(s, 1)]
            if k > 1:
                starts = np.vstack([starts, self._landmark_starts])
            self._fits[k, s] = self._exact(self._best(starts, k, s))
        return self._fits[k, s]

    @cached_property
    def _landmark_starts(self) -> Array:
        return np.unique([each.u for each in self.landmarks], axis=0) @ self.pool.cross

    def _possible(self, sizes: tuple[int, int]) -> tuple[int, int]:
        return min(sizes[0], len(self.pool.rows)), min(sizes[1], len(self.pool.columns))

    def _best_rows(self, s: int, count: int) -> Indices:
        return np.argsort(-self._best_sums[:, s - 1], kind="stable")[:count]

    def _climb(self, starts: Array, k: int, s: int, steps: int) -> tuple[Array, Array, Array]:
        return _climb(self.pool.cross, self._by_column, self.pool.gram, starts, k, s, steps)

    def _best(self, starts: Array, k: int, s: int) -> Found:
        u, v, values = self._climb(starts, k, s, _MOST_STEPS)
        best = values.argmax()
        return Found(u[best], v[best], float(values[best]))

    def _exact(self, found: Found) -> Found:
        """Copies of a chosen feature share its weight equally."""
        rows, columns, gram = np.flatnonzero(found.u), np.flatnonzero(found.v), self.pool.gram
        u, v = np.zeros(len(found.u)), np.zeros(len(found.v))
        if not found.value:
            return Found(u, v, 0.0)
        root = np.linalg.cholesky(gram[np.ix_(rows, rows)] + _RIDGE * np.eye(len(rows)))
        cross = np.linalg.solve(root, self.pool.cross[np.ix_(rows, columns)])
        squares, axes = np.linalg.eigh(cross @ cross.T)
        value = float(np.sqrt(squares[-1]))
        twins = np.sign(gram[rows]) * (np.abs(gram[rows]) > _TWINS)
        u = np.linalg.solve(root.T, axes[:, -1]) / np.abs(twins).sum(axis=1).clip(1) @ twins
        v[columns] = axes[:, -1] @ cross / value
        return Found(u, v, value)


@kernel
def _climb(
    cross: Array, by_column: Array, gram: Array, starts: Array, k: int, s: int, steps: int
) -> tuple[Array, Array, Array]:
    """For each start, which is some Y'Xu and moves with its climb: u, v and the objective."""
    count, (m, q) = len(starts), cross.shape
    u, v = np.zeros((count, m), np.float32), np.zeros((count, q), np.float32)
    values, chosen, weights = np.zeros(count), np.empty(k, np.int64), np.empty(k, np.float32)
    pull, push, kept = np.empty(m, np.float32), np.empty(q, np.float32), np.empty(q, np.float32)
    for lane in range(count):
        if _keep_largest(starts[lane], s, v[lane]) == 0:
            continue
        for _ in range(steps):
            _combine(v[lane], by_column, pull)
            taken = _select(pull, gram, chosen, weights)
            push[:] = 0
            for a in range(taken):
                subtract(push, -weights[a], cross[chosen[a]])
            value = _keep_largest(push, s, kept)
            if value <= values[lane] * (1 + 1e-4):
                break
            values[lane], u[lane] = value, 0
            for a in range(taken):
                u[lane, chosen[a]] = weights[a]
            for j in range(q):
                starts[lane, j], v[lane, j] = push[j], kept[j]
    return u, v, values


@kernel
def _select(pull: Array, gram: Array, chosen: Indices, weights: Array) -> int:
    """Forward selection, which uses up `pull`. Gives how many it took, at unit variance."""
    bits, taken, first = pull.view(np.int32), 0, np.float32(0)
    while taken < len(chosen):
        top, j = np.int32(0), 0
        for i in range(len(bits)):
            top = max(top, np.int32(bits[i] & 0x7FFFFFFF))
        while bits[j] & 0x7FFFFFFF != top:
            j += 1
        first = max(first, abs(pull[j]))
        if abs(pull[j]) <= 1e-4 * first:
            break
        chosen[taken], weights[taken] = j, pull[j]
        subtract(pull, weights[taken], gram[j])
        taken += 1
        for a in range(taken):
            pull[chosen[a]] = 0
    variance = 0.0
    for a in range(taken):
        variance += _RIDGE * weights[a] ** 2
        for b in range(taken):
            variance += weights[a] * weights[b] * gram[chosen[a], chosen[b]]
    for a in range(taken):
        weights[a] /= np.sqrt(variance)
    return taken


@kernel
def _keep_largest(values: Array, count: int, out: Array) -> float:
    """Write the `count` largest values, and any tied with them, at unit length. Give the length."""
    bits, least = values.view(np.int32), np.int32(0)
    if count < len(values):  # the least magnitude that is kept, found bit by bit
        for bit in range(30, -1, -1):
            trial, above = np.int32(least | 1 << bit), np.int32(0)
            for j in range(len(bits)):
                above = np.int32(above + (np.int32(bits[j] & 0x7FFFFFFF) >= trial))
            if above >= count:
                least = trial
            if above == count:
                break
    squares = np.float32(0)
    for j in range(len(values)):
        out[j] = values[j] if bits[j] & 0x7FFFFFFF >= least else np.float32(0)
        squares += out[j] * out[j]
    if squares > 0:
        out *= 1 / np.sqrt(squares)
    return np.sqrt(squares)


@kernel
def _combine(weights: Array, rows: Array, out: Array) -> None:
    out[:] = 0
    for j in range(len(weights)):
        if weights[j]:
            subtract(out, -weights[j], rows[j])
