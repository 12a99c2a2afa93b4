"""The overlapping group lasso (Jenatton et al. 2011), with its prox solved in the dual.

The prox is z less one vector a_g for each group, of norm at most step weight_g. Groups that
must vanish are screened out first (Yuan, Liu and Ye 2011). Block coordinate ascent then updates
the other a_g in turn, each in closed form, until the duality gap is small.
"""

import numpy as np
from numba import njit

from genvox.arrays import Array, Indices, Mask
from genvox.penalties.base import soft_threshold
from genvox.penalties.group import GroupLasso, GroupNorm
from genvox.structure.types import Groups

_SCREENING_PASSES = 10


class OverlappingGroupLasso(GroupNorm):
    """The group norm of any groups. A feature is zero as soon as one of its groups is.

    After `prox`, `dual` holds the a_g end to end and `gap` the duality gap, which is at most
    `tol` |z|^2 / 2 if `converged`. The ascent slows as the prox nears zero, so `dual_norm` may
    fall short in its fourth digit.
    """

    def __init__(
        self, groups: Groups, l1: float = 0.0, tol: float = 1e-13, max_sweeps: int = 5000
    ) -> None:
        super().__init__(groups, l1)
        self.tol, self.max_sweeps = tol, max_sweeps
        self.dual = np.zeros(len(groups.indices))
        self.gap = 0.0
        self._step = 0.0

    def prox(self, z: Array, step: float) -> Array:
        if self._step not in (0, step):
            self.dual *= step / self._step
        self._step = step
        residual = soft_threshold(z, step * self.l1) if self.l1 else np.array(z, dtype=float)
        target = self.tol * float(residual @ residual) / 2
        problem = (self.groups.indptr, self.groups.indices, step * self.groups.weights, self.dual)
        alive = _screen(*problem, residual)
        w, self.gap = _ascend(*problem, residual, alive, target, self.max_sweeps)
        self.converged = self.gap <= target
        return w


def group_norm(groups: Groups, l1: float = 0.0) -> GroupNorm:
    """The group norm with the cheapest prox that these groups allow."""
    return (GroupLasso if groups.disjoint else OverlappingGroupLasso)(groups, l1)


@njit(cache=True, fastmath=True)
def _squares(values: Array, members: Indices) -> float:
    total = 0.0
    for j in members:
        total += values[j] * values[j]
    return total


@njit(cache=True)
def _screen(indptr: Indices, indices: Indices, radius: Array, dual: Array, z: Array) -> Indices:
    """Move into the dual each group of z that fits in its ball; give the groups that remain."""
    alive = np.ones(len(radius), np.bool_)
    for _ in range(_SCREENING_PASSES):
        changed = False
        for g in np.flatnonzero(alive):
            if _squares(z, indices[indptr[g] : indptr[g + 1]]) <= radius[g] ** 2:
                alive[g], changed = False, True
                for k in range(indptr[g], indptr[g + 1]):
                    dual[k], z[indices[k]] = z[indices[k]], 0.0
        if not changed:
            break
    return np.flatnonzero(alive)


@njit(cache=True, fastmath=True)
def _ascend(
    indptr: Indices,
    indices: Indices,
    radius: Array,
    dual: Array,
    residual: Array,
    alive: Indices,
    target: float,
    max_sweeps: int,
) -> tuple[Array, float]:
    """Sweep the `alive` groups, keeping `residual` at z less their duals; give w and its gap."""
    for g in alive:
        for k in range(indptr[g], indptr[g + 1]):
            dual[k] *= residual[indices[k]] != 0
    for g in alive:
        for k in range(indptr[g], indptr[g + 1]):
            residual[indices[k]] -= dual[k]

    w, gap, check = np.empty_like(residual), np.inf, 2
    inside = np.zeros(len(radius), np.bool_)
    for sweep in range(1, max_sweeps + 1):
        for g in alive:
            run = slice(indptr[g], indptr[g + 1])
            inside[g] = _project(indices[run], dual[run], radius[g], residual)
        if sweep in (check, max_sweeps):
            gap = _primal(indptr, indices, radius, dual, residual, alive, inside, target, w)
            if gap <= target:
                break
            check += 1 + sweep // 4
    return w, gap


@njit(cache=True, fastmath=True)
def _project(members: Indices, dual: Array, radius: float, residual: Array) -> bool:
    """Give one group's dual all the residual that its ball can hold; say if that was all."""
    squares = 0.0
    for k in range(len(members)):
        dual[k] += residual[members[k]]
        squares += dual[k] * dual[k]
    share = 1.0 if squares <= radius * radius else radius / np.sqrt(squares)
    for k in range(len(members)):
        residual[members[k]] = (1 - share) * dual[k]
        dual[k] *= share
    return share == 1.0


@njit(cache=True, fastmath=True)
def _primal(
    indptr: Indices,
    indices: Indices,
    radius: Array,
    dual: Array,
    residual: Array,
    alive: Indices,
    inside: Mask,
    target: float,
    w: Array,
) -> float:
    """Fill w with the residual, zero on groups that are slack or negligible; give the gap."""
    gap = 0.0
    for j in range(len(w)):
        w[j] = residual[j]
    for g in alive:
        members = indices[indptr[g] : indptr[g + 1]]
        if inside[g] or _squares(residual, members) <= target / 4:
            for j in members:
                gap += w[j] * w[j] / 2
                w[j] = 0.0
    for g in alive:
        squares, inner = 0.0, 0.0
        for k in range(indptr[g], indptr[g + 1]):
            squares += w[indices[k]] ** 2
            inner += w[indices[k]] * dual[k]
        gap += radius[g] * np.sqrt(squares) - inner
    return gap
