"""A regression on a working set, and the two gradient methods that solve any such problem."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from genvox.core.kinds import Array
from genvox.penalties.regulariser import Regulariser
from genvox.solvers.regression.losses import Fit, Loss
from genvox.solvers.vectors import subtract_rows

_CHECK_EVERY = 10


class Point(NamedTuple):
    """Coefficients, and how near optimal they are."""

    b: Array
    fit: Fit
    pull: Array
    excess: float
    """The factor, at least 1, by which the residual must shrink to be a feasible dual point."""
    gap: float


@dataclass(frozen=True)
class Subproblem:
    """loss(Z b) + lambda regulariser(b), where `z` is Z' and is held in memory."""

    z: Array
    loss: Loss
    regulariser: Regulariser

    def predict(self, b: Array) -> Array:
        eta, used = np.zeros(self.z.shape[1]), np.flatnonzero(b)
        subtract_rows(eta, -b[used], self.z, used)
        return eta

    def fit(self, b: Array) -> Fit:
        return self.loss.fit(self.predict(b))

    def scores(self, residual: Array) -> Array:
        """Z'r, in the precision of `z`."""
        return (self.z @ residual.astype(self.z.dtype)).astype(float)

    def objective(self, b: Array, fit: Fit, lam: float) -> float:
        return fit.value + lam * self.regulariser.value(b)

    def evaluate(self, b: Array, lam: float) -> Point:
        fit = self.fit(b)
        pull = self.regulariser.pull(self.scores(fit.residual) / lam, b)
        excess = self.regulariser.excess(pull, b)
        return Point(b, fit, pull, excess, self.gap(b, fit, lam, excess))

    def gap(self, b: Array, fit: Fit, lam: float, excess: float) -> float:
        """The duality gap, as a share of the loss without features."""
        quadratic = lam * float(b @ self.regulariser.slope(b)) / 2
        dual = self.loss.dual(fit.residual / excess) - quadratic / excess**2
        return max(self.objective(b, fit, lam) - dual, 0) / self.loss.null.value


class Solver(Protocol):
    def solve(self, b: Array, lam: float, tol: float, max_iter: int) -> Point:
        """Start at b; stop at a gap of `tol`, or after `max_iter` passes over the working set."""


class GradientMethod:
    """b <- prox(b - t gradient), with Nesterov's momentum if `accelerated` (Beck, Teboulle 2009).

    The step t adapts to the curvature met along the way. Momentum restarts whenever it points
    uphill (O'Donoghue and Candes 2015).
    """

    def __init__(self, subproblem: Subproblem, accelerated: bool) -> None:
        self._subproblem, self._accelerated = subproblem, accelerated
        self._step = 1 / (subproblem.loss.curvature * subproblem.z.shape[1])

    def solve(self, b: Array, lam: float, tol: float, max_iter: int) -> Point:
        problem, s = self._subproblem, 1.0
        eta = problem.predict(b)
        ahead, eta_ahead, height = b, eta, np.inf
        for iteration in range(max_iter):
            if iteration % _CHECK_EVERY == 0 and (point := problem.evaluate(b, lam)).gap <= tol:
                return point
            new, eta_new, fit = self._descend(ahead, eta_ahead, lam)
            uphill = (ahead - new) @ (new - b) > 0
            if not problem.regulariser.convex:
                before, height = height, problem.objective(new, fit, lam)
                uphill |= height > before
            s = 1.0 if uphill or not self._accelerated else s
            s, last = (1 + np.sqrt(1 + 4 * s * s)) / 2, s
            momentum = (last - 1) / s
            ahead, eta_ahead = new + momentum * (new - b), eta_new + momentum * (eta_new - eta)
            b, eta = new, eta_new
        return problem.evaluate(b, lam)

    def _descend(self, b: Array, eta: Array, lam: float) -> tuple[Array, Array, Fit]:
        """One proximal step, shortened until the quadratic model lies above the smooth part."""
        problem, regulariser = self._subproblem, self._subproblem.regulariser
        residual = problem.loss.fit(eta).residual
        gradient = lam * regulariser.slope(b) - problem.scores(residual)
        while True:
            new = regulariser.prox(b - self._step * gradient, self._step * lam)
            move = new - b
            shift = problem.predict(move)
            fit = problem.loss.fit(eta + shift)
            bend = min(
                problem.loss.curvature * shift @ shift, 2 * (residual - fit.residual) @ shift
            )
            if self._step * (bend + lam * move @ regulariser.slope(move)) <= move @ move:
                self._step *= 1.05 if bend > 0 else 1
                return new, eta + shift, fit
            self._step /= 2
