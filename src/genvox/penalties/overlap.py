"""The overlapping group lasso (Jenatton et al. 2011), with its prox solved in the dual.

The prox is z less one vector a_g for each group, of norm at most step weight_g. Groups that
must vanish are screened out first (Yuan, Liu and Ye 2011). Block coordinate ascent then updates
the other a_g in turn, each in closed form, until the duality gap is small. Groups on the verge
of vanishing slow it down, so after a few sweeps it takes on momentum, which restarts at a setback.
"""

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import soft_threshold
from genvox.penalties.group import GroupLasso, GroupNorm
from genvox.structure.types import Groups

_SCREENING_PASSES, _PLAIN_SWEEPS = 10, 10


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

    def excess(self, pull: Array, b: Array) -> float:
        """This dual norm has no closed form, so bound it by what a subgradient at b leaves over.

        The groups in use fix the subgradient where b is not zero. The others take up what they can
        of the remaining pull.
        """
        groups = self.groups
        unused = type(self)(groups.weighted(groups.weights * (groups.norms(b) == 0)), self.l1)
        left = np.where(b == 0, unused.prox(pull * (b == 0), 1.0), pull - self.curvature(b) * b)
        return 1 + float(np.max(groups.norms(left) / (groups.weights + self.l1), initial=0))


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

    w, gap, check = residual, np.inf, 2
    inside = np.zeros(len(radius), np.bool_)
    last_dual, last_residual, run_up, loss = dual[:0], residual[:0], 0, np.inf
    for sweep in range(1, max_sweeps + 1):
        if sweep == _PLAIN_SWEEPS:
            last_dual, last_residual = dual.copy(), residual.copy()
        if sweep >= _PLAIN_SWEEPS:
            last_loss, loss = loss, np.sum(residual * residual)
            run_up = run_up + 1 if loss <= last_loss * (1 + 1e-15) else 0
            _extrapolate(dual, last_dual, run_up / (run_up + 3))
            _extrapolate(residual, last_residual, run_up / (run_up + 3))
        for g in alive:
            run = slice(indptr[g], indptr[g + 1])
            inside[g] = _project(indices[run], dual[run], radius[g], residual)
        if sweep in (check, max_sweeps):
            # Zeroing a tiny group can cost its tiny neighbours far more gap than it moves them.
            unrounded, squares = _slack(indptr, indices, radius, dual, alive, residual)
            w = residual.copy()
            moved = _round_off(indptr, indices, alive[inside[alive] | (squares <= target / 100)], w)
            gap = moved + min(unrounded, _slack(indptr, indices, radius, dual, alive, w)[0])
            if gap <= target:
                break
            check += 1 + sweep // 4
    return w, gap


@njit(cache=True)
def _extrapolate(now: Array, last: Array, momentum: float) -> None:
    for k in range(len(now)):
        now[k], last[k] = now[k] + momentum * (now[k] - last[k]), now[k]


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
def _round_off(indptr: Indices, indices: Indices, vanishing: Indices, w: Array) -> float:
    """Zero some groups of w; give half the squared distance that it moved."""
    moved = 0.0
    for g in vanishing:
        for j in indices[indptr[g] : indptr[g + 1]]:
            moved += w[j] * w[j] / 2
            w[j] = 0.0
    return moved


@njit(cache=True, fastmath=True)
def _slack(
    indptr: Indices, indices: Indices, radius: Array, dual: Array, alive: Indices, w: Array
) -> tuple[float, Array]:
    """The penalty at w less its inner product with the dual, and the groups' squared norms."""
    slack, norms = 0.0, np.empty(len(alive))
    for place, g in enumerate(alive):
        squares, inner = 0.0, 0.0
        for k in range(indptr[g], indptr[g + 1]):
            squares += w[indices[k]] ** 2
            inner += w[indices[k]] * dual[k]
        slack, norms[place] = slack + radius[g] * np.sqrt(squares) - inner, squares
    return slack, norms
