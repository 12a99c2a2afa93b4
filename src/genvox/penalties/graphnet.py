"""GraphNet (Grosenick et al. 2013) and its absolute-value form (Du et al. 2016)."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import Penalty, Surrogate
from genvox.penalties.lasso import L1
from genvox.structure.types import Graph

_TOLERANCE = 1e-12
_MAX_SWEEPS = 10_000


class GraphNet(Penalty):
    """l1 |w|_1 + w'Lw / 2, where L is the Laplacian of a graph that may be signed."""

    homogeneous = False

    def __init__(self, graph: Graph, l1: float = 1.0) -> None:
        self.laplacian, self.norm = graph.laplacian(), L1(l1)
        self._l1, self._last = l1, np.zeros(graph.size)

    def value(self, w: Array) -> float:
        return self.norm.value(w) + float(w @ (self.laplacian @ w)) / 2

    def prox(self, z: Array, step: float) -> Array:
        rows = self.laplacian
        self.converged = _descend(
            rows.indptr, rows.indices, step * rows.data, z, step * self._l1, self._last
        )
        return self._last.copy()

    def dual_norm(self, z: Array, tol: float = 0.0) -> float:
        return self.norm.dual_norm(z)

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        return Surrogate(self.norm, self.laplacian)


class AbsoluteGraphNet:
    """|w|_1 + |w|'L|w| / 2, which asks linked features for equal size, whatever their signs.

    It is not convex. (|a| - |b|)^2 is at most (a - sb)^2 for either sign s, so GraphNet with
    each edge signed as its two weights now are lies above it, and touches it there.
    """

    def __init__(self, graph: Graph) -> None:
        self._laplacian = graph.unsigned().laplacian()
        self._signs, self._signed = np.ones(graph.size), self._laplacian.copy()

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        signs = np.where(np.where(w != 0, w, signs) < 0, -1.0, 1.0)
        if not np.array_equal(signs, self._signs):
            rows = self._laplacian
            flips = np.repeat(signs, np.diff(rows.indptr)) * signs[rows.indices]
            self._signs, self._signed.data = signs, rows.data * flips
        return Surrogate(L1(), self._signed, on_magnitudes=True)


@njit(cache=True)
def _descend(
    indptr: Indices, indices: Indices, values: Array, z: Array, threshold: float, w: Array
) -> bool:
    """Coordinate descent on |w - z|^2 / 2 + threshold |w|_1 + w'Lw / 2, in place."""
    tolerance = _TOLERANCE * np.abs(z).max()
    if tolerance == 0:
        w[:] = 0
    for _ in range(_MAX_SWEEPS):
        moved = 0.0
        for i in range(len(z)):
            pull, stiffness = z[i], 1.0
            for k in range(indptr[i], indptr[i + 1]):
                if indices[k] == i:
                    stiffness += values[k]
                else:
                    pull -= values[k] * w[indices[k]]
            new = np.sign(pull) * max(abs(pull) - threshold, 0.0) / stiffness
            moved, w[i] = max(moved, abs(new - w[i])), new
        if moved <= tolerance:
            return True
    return False
