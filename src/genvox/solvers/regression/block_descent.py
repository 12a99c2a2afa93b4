"""Block coordinate descent, for penalties that are sums over disjoint groups or single features.

Every few passes, Anderson's method extrapolates from the iterates (Bertrand and Massias 2021).
The logistic loss is minimised by Newton steps, each a weighted least-squares problem.
"""

from typing import NamedTuple

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.solvers.regression.losses import LogisticLoss
from genvox.solvers.regression.proximal import Point, Subproblem
from genvox.solvers.vectors import dot, dot_rows, subtract_rows
from genvox.structure.types import Groups

_MEMORY = 5
"""Passes between extrapolations."""
_INNER_STEPS = 3
_LARGEST_GROUP = 1000


def separable(subproblem: Subproblem) -> tuple[Groups, float] | None:
    """The penalty's blocks, if block descent applies and their Gram matrices are small enough."""
    regulariser = subproblem.regulariser
    found = regulariser.norm.blocks(len(subproblem.z)) if regulariser.laplacian is None else None
    return found if found and np.diff(found[0].indptr).max(initial=0) <= _LARGEST_GROUP else None


class _Blocks(NamedTuple):
    """Groups of rows of `z`, with each one's Gram matrix and top eigenvalue made on first use."""

    z: Array
    indptr: Indices
    indices: Indices
    weights: Array
    gram_start: Indices
    grams: Array
    top: Array


def _blocks(z: Array, groups: Groups) -> _Blocks:
    start = np.r_[0, np.cumsum(np.diff(groups.indptr) ** 2)]
    lazy = start, np.empty(start[-1]), np.full(len(groups), -1.0)
    return _Blocks(z, groups.indptr, groups.indices, groups.weights, *lazy)


class BlockDescent:
    """Solves a subproblem with a `separable` regulariser that has every feature in a group."""

    def __init__(self, subproblem: Subproblem, groups: Groups, l1: float) -> None:
        self._subproblem, self._groups, self._l1 = subproblem, groups, l1
        self._blocks = _blocks(subproblem.z, self._groups)

    def solve(self, b: Array, lam: float, tol: float, max_iter: int) -> Point:
        problem, groups = self._subproblem, self._groups
        point, precision = problem.evaluate(b, lam), tol
        while point.gap > tol and max_iter > 0:
            moving = (point.b != 0) | (problem.regulariser.prox(point.pull, 1.0) != 0)
            chosen = np.unique(groups.owner[moving[groups.indices]])
            penalty = (lam, self._l1, float(problem.regulariser.ridge))
            if isinstance(problem.loss, LogisticLoss):
                stop = (min(point.gap / 20, 1e-2), max_iter)
                b, passes = self._newton_step(point, chosen, penalty, stop)
            else:
                b, scores = point.b.copy(), lam * (point.pull + problem.regulariser.slope(point.b))
                stop = (max(precision, point.gap / 100), max_iter)
                passes = _minimise(self._blocks, chosen, penalty, b, scores, *stop)
                precision /= 2
            point, max_iter = problem.evaluate(b, lam), max_iter - passes
        return point

    def _newton_step(
        self, point: Point, chosen: Indices, penalty: tuple[float, ...], stop: tuple[float, int]
    ) -> tuple[Array, int]:
        problem, groups, lam = self._subproblem, self._groups, penalty[0]
        root = np.sqrt(np.maximum(LogisticLoss.weights(point.fit.residual), 1e-10))
        basis = np.linalg.qr(root[:, None] * problem.loss.problem.basis)[0].astype(problem.z.dtype)
        members = groups.indices[np.isin(groups.owner, chosen)]
        z = problem.z[members] * root.astype(problem.z.dtype)
        z -= (z @ basis) @ basis.T
        indptr = np.r_[0, np.cumsum(np.diff(groups.indptr)[chosen])]
        few = Groups(indptr, np.arange(len(members)), groups.weights[chosen], len(members))
        target, scores = point.b[members], z @ (point.fit.residual / root)
        passes = _minimise(_blocks(z, few), np.arange(len(few)), penalty, target, scores, *stop)

        b, height = point.b.copy(), problem.objective(point.b, point.fit, lam)
        for _ in range(30):
            b[members] = target
            if problem.objective(b, problem.fit(b), lam) <= height * (1 + 1e-13):
                break
            target = (target + point.b[members]) / 2
        return b, passes


@kernel
def _prox(x: Array, l1: float, radius: float) -> None:
    """Soft-threshold, then shrink the norm. What only rounding keeps from zero becomes zero."""
    for i in range(len(x)):
        x[i] = x[i] - np.sign(x[i]) * l1 if abs(x[i]) > l1 * (1 + 1e-13) else 0.0
    norm = np.sqrt(dot(x, x))
    for i in range(len(x)):
        x[i] *= 1 - radius / norm if norm > radius * (1 + 1e-13) else 0.0


@kernel
def _prepare(blocks: _Blocks, g: int) -> None:
    members = blocks.indices[blocks.indptr[g] : blocks.indptr[g + 1]]
    m = len(members)
    gram = blocks.grams[blocks.gram_start[g] : blocks.gram_start[g + 1]]
    z = np.empty((m, blocks.z.shape[1]))
    for a in range(m):
        _copy(blocks.z[members[a]], z[a])
    np.dot(z, z.T, gram.reshape(m, m))
    top = gram[0] if m == 1 else np.linalg.eigvalsh(gram.reshape(m, m))[-1]
    blocks.top[g] = max(top, 1e-12)


@kernel
def _update(
    blocks: _Blocks, g: int, penalty: tuple[float, ...], b: Array, scores: Array, d: Array,
    room: Array,
) -> float:  # fmt: skip
    """A few proximal steps on one group, by its Gram matrix. Gives how far it was from optimal."""
    (lam, l1, ridge), members = penalty, blocks.indices[blocks.indptr[g] : blocks.indptr[g + 1]]
    if blocks.top[g] < 0:
        _prepare(blocks, g)
    m, top = len(members), blocks.top[g] + 2 * lam * ridge
    gram = blocks.grams[blocks.gram_start[g] : blocks.gram_start[g + 1]].reshape(m, m)
    x, change, descent = room[0, :m], room[1, :m], room[2, :m]
    single = np.empty(m, d.dtype)
    dot_rows(blocks.z, members, d, single)
    for a in range(m):
        change[a], descent[a] = 0.0, single[a] + scores[members[a]]
    first = 0.0
    for step in range(_INNER_STEPS if m > 1 else 1):
        for a in range(m):
            slope = descent[a]
            for c in range(m if step else 0):
                slope -= gram[a, c] * change[c]
            now = b[members[a]] + change[a]
            x[a] = now + (slope - 2 * lam * ridge * now) / top
        _prox(x, lam * l1 / top, lam * blocks.weights[g] / top)
        for a in range(m):
            change[a] = x[a] - b[members[a]]
        first = first if step else dot(change, change)
    _copy(change, single)
    subtract_rows(d, single, blocks.z, members)
    for a in range(m):
        b[members[a]] = x[a]
    return top * np.sqrt(first) / (lam * (l1 + blocks.weights[g]))


@kernel
def _objective(
    blocks: _Blocks, chosen: Indices, penalty: tuple[float, ...], b: Array, scores: Array, d: Array
) -> float:
    """The objective, up to a constant."""
    (lam, l1, ridge), total = penalty, 0.0
    for g in chosen:
        sizes, squares = 0.0, 0.0
        for j in blocks.indices[blocks.indptr[g] : blocks.indptr[g + 1]]:
            sizes, squares = sizes + abs(b[j]), squares + b[j] ** 2
        total += l1 * sizes + blocks.weights[g] * np.sqrt(squares) + ridge * squares
    return 0.5 * dot(d, d) - dot(scores, b) + lam * total


@kernel
def _extrapolate(past: Array, size: int) -> Array:
    """The mixture of past rows whose steps in the first `size` columns most nearly cancel."""
    steps = past[1:, :size] - past[:-1, :size]
    gram = steps @ steps.T
    gram += (1e-12 * np.trace(gram) + 1e-300) * np.eye(len(gram))
    weights = np.linalg.solve(gram / np.trace(gram), np.ones(len(gram)))
    return (weights / weights.sum()) @ past[1:]


@kernel
def _minimise(
    blocks: _Blocks, chosen: Indices, penalty: tuple[float, ...], b: Array, scores: Array,
    precision: float, max_passes: int,
) -> int:  # fmt: skip
    """Pass over the chosen groups until none is further than `precision` from optimal.

    `penalty` is lambda, the L1 weight and the ridge. `scores` is Z'r at the first b, which
    changes in place. Only the change d of the residual is tracked: it is small, so the precision
    of `z` is enough for it.
    """
    size, room = len(b), np.empty((3, _LARGEST_GROUP))
    d = np.zeros(blocks.z.shape[1], blocks.z.dtype)
    past = np.empty((_MEMORY + 1, size + len(d)))
    for done in range(max_passes):
        worst = 0.0
        for g in chosen:
            worst = max(worst, _update(blocks, g, penalty, b, scores, d, room))
        if worst <= precision:
            return done + 1
        _copy(b, past[done % len(past)])
        _copy(d, past[done % len(past), size:])
        if done % len(past) == _MEMORY:
            guess = _extrapolate(past, size)
            height = _objective(blocks, chosen, penalty, guess[:size], scores, guess[size:])
            if height < _objective(blocks, chosen, penalty, b, scores, d):
                _copy(guess[:size], b)
                _copy(guess[size:], d)
    return max_passes


@kernel
def _copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]
