"""A path for any loss and regulariser: screen, solve on what is left, and check every feature.

A feature needs to enter if the regulariser's prox does not send its score Z'r / lambda to zero.
With a smaller threshold the same test predicts which will enter soon; that is the strong rule,
in a form that holds for groups, trees and graphs as it does for single features.
"""

from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import Matrix
from genvox.penalties.regulariser import Regulariser
from genvox.solvers.regression.block_descent import BlockDescent, separable
from genvox.solvers.regression.lasso_pool import find_copies
from genvox.solvers.regression.losses import Loss
from genvox.solvers.regression.problem import EMPTY, RegressionPath, Solution, collect_path, reaches
from genvox.solvers.regression.proximal import GradientMethod, Point, Solver, Subproblem
from genvox.solvers.regression.screening import RULES, Origin, Previous
from genvox.solvers.regression.sweep import Sweep, read_standardised

_NEAR = 0.93
"""A feature joins the working set at this share of the score that it needs to enter."""
_MOST_AHEAD = 10
_AHEAD = 0.8
"""Lambdas down to this share of the last checked one are solved, then checked in one pass."""


class Options(NamedTuple):
    """How a path is solved, as in the config."""

    solver: str
    screening: str
    tol: float
    max_iter: int


class PathSolver:
    """The path of one problem. `lambda_max` is the least lambda at which nothing is selected."""

    def __init__(
        self,
        matrix: Matrix,
        loss: Loss,
        regulariser: Regulariser,
        options: Options,
        threads: int = 1,
    ) -> None:
        self._matrix, self._loss, self._regulariser = matrix, loss, regulariser
        self._options, self._p = options, matrix.n_features
        single = options.tol >= 1e-4 and options.screening == "auto"
        self._dtype = np.float32 if single else np.float64
        self._sweep = Sweep(matrix, [loss.problem], self._dtype, threads)
        if options.screening in RULES and options.screening != "strong":
            self._origin = Origin.of(matrix, loss.problem, self._sweep)

        residual = loss.null.residual
        z_r = self._sweep.products(residual[None])[0].astype(float)
        noise = 1e-6 * np.sqrt(len(residual)) * np.linalg.norm(residual)
        empty = loss.explained or np.abs(z_r).max() <= noise
        self._pull = regulariser.pull(z_r, np.zeros(self._p))
        self._drift = np.zeros(self._p)
        self.lambda_max = 0.0 if empty else regulariser.norm.dual_norm(self._pull)
        self._previous = Previous(self.lambda_max, residual, z_r, 0.0)

    def solve(self, lambdas: Array, max_features: int | None = None) -> RegressionPath:
        """Solutions at decreasing lambdas, until `max_features` have been selected along them."""
        trivial = np.count_nonzero(lambdas >= self.lambda_max) if self.lambda_max else len(lambdas)
        solved, unchecked = [EMPTY] * trivial, list[Solution]()
        wanted = np.zeros(self._p, dtype=bool)
        while len(solved) < len(lambdas) and not reaches(solved, max_features):
            batch = self._next_lambdas(lambdas[len(solved) :], len(unchecked))
            kept = self._screen(batch[-1])
            rejected = 1 - float(kept.mean())
            for each in [*solved[-2:], *unchecked]:
                kept[each.features] = True
            features = np.flatnonzero(kept | wanted)
            subproblem, points = self._solve_on(features, batch, solved, unchecked)
            checked, wanted = self._check(features, subproblem, points, batch)
            found = [_sparse(features, subproblem, point, rejected) for point in checked]
            unchecked = [_sparse(features, subproblem, each, 0) for each in points[len(checked) :]]
            solved += found
            if not found:
                wanted[features] = True  # so the set can only grow
        solved = solved[: reaches(solved, max_features)]
        return collect_path(lambdas, solved, self._p, self._options.tol)

    def _next_lambdas(self, lambdas: Array, least: int) -> Array:
        if self._options.screening != "auto":
            return lambdas[:1]
        near = np.count_nonzero(lambdas[:_MOST_AHEAD] >= _AHEAD * self._previous.lam)
        return lambdas[: max(near, least, 1)]

    def _screen(self, lam: float) -> Mask:
        rule, previous = self._options.screening, self._previous
        if rule == "none":
            return np.ones(self._p, dtype=bool)
        if rule not in ("auto", "strong"):
            return RULES[rule](self._origin, previous, lam)
        prox = self._regulariser.norm.prox
        if rule == "strong":
            return prox(self._pull, max(2 * lam - previous.lam, 0)) != 0
        # Bolder, as the check adds whatever this misses: let Z'r keep its last rate of change.
        lam = max(lam, _AHEAD * previous.lam)
        expected = self._pull + (lam - previous.lam) * self._drift
        return (prox(expected, _NEAR * lam) != 0) | (prox(self._pull, _NEAR * previous.lam) != 0)

    def _solve_on(
        self, features: Indices, lambdas: Array, solved: list[Solution], unchecked: list[Solution]
    ) -> tuple[Subproblem, list[Point]]:
        problem, options = self._loss.problem, self._options
        z = read_standardised(self._matrix, features, problem.rows, problem.basis, self._dtype)[0]
        subproblem = Subproblem(z, self._loss, self._regulariser.take(features))
        solver: Solver
        if options.solver == "auto" and (blocks := separable(subproblem)):
            solver = BlockDescent(subproblem, *blocks)
        else:
            solver = GradientMethod(subproblem, options.solver != "proximal_gradient")
        past = [_dense(each, features) for each in [EMPTY, EMPTY, *solved[-2:]]]
        points = []
        for number, lam in enumerate(lambdas):
            if number < len(unchecked):
                start = _dense(unchecked[number], features)
            else:
                start = _continued(subproblem, past[-2], past[-1], lam)
            points.append(solver.solve(start, lam, 0.7 * options.tol, options.max_iter))
            past.append(points[-1].b)
        return subproblem, points

    def _check(
        self, features: Indices, subproblem: Subproblem, points: list[Point], lambdas: Array
    ) -> tuple[list[Point], Mask]:
        """The leading points that hold for all features, and the features that the rest lack."""
        norm, b = self._regulariser.norm, np.zeros(self._p)
        checked, wanted = list[Point](), np.zeros(self._p, dtype=bool)
        products = self._sweep.products(np.array([point.fit.residual for point in points]))
        for point, z_r, lam in zip(points, products, lambdas, strict=True):
            b[features] = point.b
            pull = self._regulariser.pull(z_r.astype(float) / lam, b)
            pull[features] = point.pull
            excess = point.excess * (1 + self._options.tol / 10)
            entering = norm.prox(pull, excess) != 0
            if entering.any() and not np.delete(entering, features).any():
                excess = max(excess, self._regulariser.excess(pull, b))
            elif entering.any():
                wanted |= norm.prox(pull, _NEAR) != 0
                wanted |= entering
            if not wanted.any():
                checked.append(point._replace(gap=subproblem.gap(point.b, point.fit, lam, excess)))
                if lam < self._previous.lam:
                    self._drift = (self._pull - lam * pull) / (self._previous.lam - lam)
                self._previous = Previous(lam, point.fit.residual, z_r, np.abs(point.b).sum())
                self._pull = lam * pull
        return checked, wanted


def _continued(subproblem: Subproblem, before: Array, last: Array, lam: float) -> Array:
    """The last solution, or the straight continuation of the path if that is better."""
    guess = np.where((2 * last - before) * last > 0, 2 * last - before, 0)
    return min(last, guess, key=lambda b: subproblem.objective(b, subproblem.fit(b), lam))


def _dense(solution: Solution, features: Indices) -> Array:
    b = np.zeros(len(features))
    b[np.searchsorted(features, solution.features)] = solution.values
    return b


def _sparse(features: Indices, subproblem: Subproblem, point: Point, rejected: float) -> Solution:
    """A point as a solution. Where the penalty cannot tell copies apart, they share equally."""
    b, regulariser = point.b, subproblem.regulariser
    if regulariser.norm.elementwise and regulariser.laplacian is None and b.any():
        sizes = np.abs(point.pull + regulariser.slope(b))
        near = np.flatnonzero(sizes >= 0.999 * sizes[b != 0].min())
        _, copy_of, sign = find_copies(subproblem.z[near])
        b = b.copy()
        b[near] = sign * (np.bincount(copy_of, sign * b[near]) / np.bincount(copy_of))[copy_of]
    return Solution(features[b != 0], b[b != 0], point.gap, rejected)
