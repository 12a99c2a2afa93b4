"""Exact lasso paths for many problems on one large matrix, in few passes over it.

Each problem solves some lambdas ahead on a pool of promising features. The dual points
theta = residual / lambda of those solutions trace a curve, which a few of them, the anchors,
outline. One pass multiplies all features by the anchors of all problems, and the features with
the largest products become the next pools. If none outside a pool exceeds t, then for a point on
the line between two anchors and any theta at distance d from it,

    |z'theta| <= t + |z| d.

Wherever that is below 1, the solution on the pool is the solution on all features. So most
lambdas are proved optimal without a product of their own.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import DTypeLike

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.solvers.regression.lasso_pool import ROUNDING, Pool
from genvox.solvers.regression.problem import (
    EMPTY,
    Problem,
    RegressionPath,
    Solution,
    collect_path,
    reaches,
)
from genvox.solvers.regression.sweep import Sweep, in_threads

_BATCH_BYTES = 700e6
"""What a batch of problems may hold for its passes: three numbers per problem and feature."""
_LEAST_POOL = 4096
_REACH = 0.5
"""How far to solve ahead: until the dual point has moved by this share of its length."""
_OUTLINE = 0.75
"""The share of the last pass's safe distance that the anchors may leave unspanned."""


def lasso_paths(
    matrix: Matrix,
    problems: Iterable[Problem],
    ratios: Array,
    tol: float = 1e-4,
    max_features: int | None = None,
    threads: int = 1,
) -> Iterator[RegressionPath]:
    """Minimise 0.5 |y - basis c - Z b|^2 + lambda |b|_1 for each problem.

    The lambdas are the decreasing `ratios` of each problem's own lambda_max. A path ends early
    once `max_features` have been selected along it.
    """
    dtype = np.dtype(np.float32 if tol >= 1e-5 else np.float64)
    size = int(np.clip(_BATCH_BYTES / (3 * dtype.itemsize * matrix.n_features), 1, 64))
    remaining = iter(problems)
    while batch := list(islice(remaining, size)):
        walks = [_Walk(matrix, problem, ratios, max_features, dtype) for problem in batch]
        _finish(walks, Sweep(matrix, batch, dtype, threads), threads)
        for walk in walks:
            yield collect_path(walk.lambdas, walk.proved, matrix.n_features, tol)


def _finish(walks: list["_Walk"], sweep: Sweep, threads: int) -> None:
    while going := [number for number, walk in enumerate(walks) if not walk.done]:
        products = sweep.largest([(number, walks[number].anchors) for number in going])
        pairs = zip(going, products, strict=True)
        in_threads(lambda pair: walks[pair[0]].advance(pair[1]), pairs, threads)
        del products, pairs  # before the next pass allocates its own


class _Walk:
    """One problem's progress along its path."""

    def __init__(
        self,
        matrix: Matrix,
        problem: Problem,
        ratios: Array,
        max_features: int | None,
        dtype: DTypeLike,
    ) -> None:
        self._matrix, self._problem, self._ratios = matrix, problem, ratios
        self._max_features, self._dtype = max_features, dtype
        self._norm = np.sqrt(len(problem.rows))  # no |z| is larger
        self._widen = 1
        self.lambdas = np.empty(0)
        self.proved: list[Solution] = []
        self._ahead: list[Solution] = []
        self._duals = np.empty((0, len(problem.rows)))  # of the solutions ahead
        self.anchors = problem.residual[None] / (np.linalg.norm(problem.residual) or 1)
        self.done = False

    def advance(self, products: Array) -> None:
        """Take each feature's largest product with the anchors; prove, and solve further."""
        features, outside = self._choose_pool(np.abs(products, out=products))
        pool = Pool(self._matrix, self._problem, features, self._dtype)
        if not len(self.lambdas):
            lambda_max, length = pool.lambda_max(), np.linalg.norm(self._problem.residual)
            self.lambdas = lambda_max * self._ratios
            if lambda_max <= 1e-7 * self._norm * length:
                self.proved, self.done = [EMPTY] * len(self.lambdas), True
                return
            self.proved = [EMPTY] * np.count_nonzero(self._ratios >= 1)
            self.anchors *= length / lambda_max
            outside *= length / lambda_max
        radius = (1 - 10 * ROUNDING - outside) / self._norm
        before, had_predicted = len(self.proved), bool(self._ahead)
        self._solve_on(pool, radius)
        if had_predicted and len(self.proved) == before:
            self._widen *= 2  # at worst the pool becomes every feature, which proves everything
        if not self.done:
            self.anchors = _outline(self._duals, _OUTLINE * max(radius, 0.1 / self._norm))

    def _choose_pool(self, scores: Array) -> tuple[Indices, float]:
        """The best features and those in use, and the best score among the others."""
        used = [each.features for each in (EMPTY, *self.proved[-1:], *self._ahead)]
        p = len(scores)
        size = self._widen * max(_LEAST_POOL, 8 * max(map(len, used)), p // 400)
        if size >= p:
            return np.arange(p), -np.inf
        # A quantile of every few scores is as good a cut, and much quicker to find.
        step = max(1, size // 512)
        sample = scores[::step]
        cut = np.partition(sample, -(size // step))[-(size // step)]
        chosen = scores > cut
        chosen[np.concatenate([*used, [scores.argmax()]])] = True
        return np.flatnonzero(chosen), float(cut)

    def _solve_on(self, pool: Pool, radius: float) -> None:
        """Prove solutions while they stay within `radius` of the anchors, then go on unproved."""
        ahead: list[Solution] = []
        duals: list[Array] = []
        for solution, dual in self._solutions(pool):
            if not ahead and _distances(dual[None], self.anchors)[0] < radius:
                self.proved.append(solution)
                continue
            ahead.append(solution)
            duals.append(dual)
            if np.linalg.norm(dual - duals[0]) > _REACH * np.linalg.norm(dual):
                break
        self._ahead, self._duals = ahead, np.array(duals)
        enough = reaches(self.proved, self._max_features)
        self.proved = self.proved[:enough]
        self.done = enough is not None or not ahead

    def _solutions(self, pool: Pool) -> Iterator[tuple[Solution, Array]]:
        """Solutions on the pool from the first unproved lambda on, reusing those that hold."""
        known = self.proved + pool.confirm(self._ahead, self._duals)
        yield from zip(known[len(self.proved) :], self._duals, strict=False)
        last = max(len(known) - 1, 0)
        pool.start(known[last] if known else EMPTY, self.lambdas[last])
        for lam in self.lambdas[len(known) :]:
            if reaches(known, self._max_features):
                return
            solution, dual = pool.solve(lam)
            known.append(solution)
            yield solution, dual


def _distances(points: Array, anchors: Array) -> Array:
    """Each point's distance from the line that runs through the anchors in turn."""
    steps = np.diff(anchors, axis=0, append=anchors[-1:])
    offsets = points[:, None] - anchors
    along = (offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-300)
    return np.linalg.norm(offsets - np.clip(along, 0, 1)[..., None] * steps, axis=2).min(axis=1)


def _outline(points: Array, tolerance: float) -> Array:
    """Few of the points, on a line through which all lie within the tolerance (Douglas-Peucker)."""
    if len(points) <= 2:
        return points
    distances = _distances(points, points[[0, -1]])
    if distances.max() <= tolerance:
        return points[[0, -1]]
    corner = int(distances.argmax())
    first, second = _outline(points[: corner + 1], tolerance), _outline(points[corner:], tolerance)
    return np.concatenate([first, second[1:]])
