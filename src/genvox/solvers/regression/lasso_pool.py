"""The lasso on a pool of features that is small enough to hold."""

from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.solvers.regression.active_set import ActiveSet
from genvox.solvers.regression.problem import EMPTY, Problem, Solution
from genvox.solvers.regression.sweep import read_standardised
from genvox.solvers.vectors import dot_rows

ROUNDING = 1e-4
"""More than single precision can change a score |z'r| / lambda."""

_CANDIDATE = 0.88
"""Features with this score at one lambda are the first to be tried at the next."""


class Pool:
    """Some features of a problem, in increasing order.

    Features that are equal up to sign, as SNPs in perfect LD are, make the lasso's solution
    ambiguous. They are solved as one and share its weight equally, so their order is irrelevant.
    """

    def __init__(
        self, matrix: Matrix, problem: Problem, features: Indices, dtype: DTypeLike
    ) -> None:
        self.features, self._y = features, problem.residual
        self._rejected = 1 - len(features) / matrix.n_features
        z = read_standardised(matrix, features, problem.rows, problem.basis, dtype)[0]
        first, self._copy_of, self._sign = find_copies(z)
        self._z = z if len(first) == len(z) else z[first]
        self._copies = np.bincount(self._copy_of)

    def scores(self, vectors: Array) -> Array:
        """|z'v| for each distinct feature and each row v, in the pool's precision."""
        return np.abs(vectors.astype(self._z.dtype) @ self._z.T)

    def lambda_max(self) -> float:
        scores = self.scores(self._y)
        return float(np.abs(self._z[scores >= (1 - ROUNDING) * scores.max()] @ self._y).max())

    def confirm(self, solutions: list[Solution], duals: Array) -> list[Solution]:
        """The leading solutions, found on another pool, that are optimal on this one too."""
        confirmed = []
        for solution, dual, scores in zip(solutions, duals, self.scores(duals), strict=True):
            distinct, values = self._merge(solution)
            scores[distinct] = 0
            if (np.abs(self._z[scores > 1 - ROUNDING] @ dual) > 1).any():
                break
            confirmed.append(replace(self._share(distinct, values), gap=solution.gap))
        return confirmed

    def start(self, solution: Solution, lam: float) -> None:
        """Make the solution at some lambda the point from which `solve` goes on."""
        try:
            self._solver = ActiveSet(self._z, self._y, *self._merge(solution))
        except np.linalg.LinAlgError:  # its features are dependent to within rounding
            self._solver = ActiveSet(self._z, self._y, *self._merge(EMPTY))
        self._scores = self.scores(self._solver.residual / lam)

    def solve(self, lam: float) -> tuple[Solution, Array]:
        """The solution at the next lambda, and its dual point: the residual over lambda."""
        candidates = self._scores > _CANDIDATE
        while True:
            largest = self._solver.solve(lam, np.flatnonzero(candidates))
            dual = self._solver.residual / lam
            self._scores = self.scores(dual)
            if candidates[self._scores > 1 - ROUNDING].all():
                break
            candidates |= self._scores > _CANDIDATE
        values, y = self._solver.values, self._y
        primal = 0.5 * lam**2 * (dual @ dual) + lam * np.abs(values).sum()
        feasible = dual * lam / (max(largest, 1) + 4 * float(np.finfo(self._z.dtype).eps))
        gap = max(float((primal - feasible @ (y - feasible / 2)) / (0.5 * y @ y)), 0)
        return replace(self._share(self._solver.features, values), gap=gap), dual

    def _merge(self, solution: Solution) -> tuple[Indices, Array]:
        places = np.searchsorted(self.features, solution.features)
        distinct, inverse = np.unique(self._copy_of[places], return_inverse=True)
        return distinct, np.bincount(inverse, solution.values * self._sign[places]).astype(float)

    def _share(self, distinct: Indices, values: Array) -> Solution:
        each = np.zeros(len(self._z))
        each[distinct] = values / self._copies[distinct]
        places = np.flatnonzero((each != 0)[self._copy_of])
        shared = each[self._copy_of[places]] * self._sign[places]
        return Solution(self.features[places], shared, rejected=self._rejected)


def find_copies(z: Array) -> tuple[Indices, Indices, Array]:
    """The first of each set of rows equal up to sign; then every row's set, and its sign there.

    Copies have equal projections on any direction, so sorting by one puts them side by side.
    """
    (p, n), keys = z.shape, np.empty(len(z))
    direction: Array = np.random.default_rng(0).standard_normal((n,))
    dot_rows(z, np.arange(p), direction, keys)
    order, sign = np.argsort(np.abs(keys), kind="stable"), np.where(keys < 0, -1, 1)
    close = max(2 * float(np.finfo(z.dtype).eps), 1e-13) * np.sqrt(n)
    same = np.diff(np.abs(keys[order])) <= 10 * close
    a, b = order[:-1][same], order[1:][same]
    differences = z[a] - z[b] * (sign[a] * sign[b]).astype(z.dtype)[:, None]
    same[same] = np.einsum("ij,ij->i", differences, differences) <= close**2
    label = np.empty(p, dtype=np.int64)
    label[order] = np.cumsum(np.r_[0, ~same])
    leader = np.unique(label, return_index=True)[1][label]
    first, copy_of = np.unique(leader, return_inverse=True)
    return first, copy_of, sign * sign[leader]
