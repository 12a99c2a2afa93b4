"""Rules that discard features of a lasso before it is solved.

Each gives a mask of the features to keep at `lam`, from the solution at a larger lambda. The safe
ones bound |z'theta| over a region that holds the dual solution theta. They are safe only if the
previous solution is exact, except `gap_safe`; a path therefore checks whatever any rule discards.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from genvox.core.kinds import Array, Mask
from genvox.core.matrix import Matrix
from genvox.solvers.regression.problem import Problem
from genvox.solvers.regression.sweep import Sweep, read_standardised

_ONE = 1 - 1e-6
"""A score counts as below 1 only by more than rounding can explain."""


@dataclass(frozen=True)
class Origin:
    """A lasso at lambda_max. Its `star` is the first feature to enter, signed to agree with y."""

    y: Array
    star: Array
    z_y: Array
    z_star: Array

    @classmethod
    def of(cls, matrix: Matrix, problem: Problem, sweep: Sweep) -> "Origin":
        z_y = sweep.products(problem.residual[None])[0]
        best = np.abs(z_y).argmax(keepdims=True)
        star = read_standardised(matrix, best, problem.rows, problem.basis)[0] * np.sign(z_y[best])
        return cls(problem.residual, star[0], z_y, sweep.products(star)[0])

    @property
    def lambda_max(self) -> float:
        return float(self.star @ self.y)

    @property
    def norm(self) -> float:
        """No feature is longer than this."""
        return float(np.sqrt(len(self.y)))


@dataclass(frozen=True)
class Previous:
    """The solution b at a larger lambda: its residual r, Z'r and |b|_1."""

    lam: float
    r: Array
    z_r: Array
    l1: float


def sis(origin: Origin, previous: Previous, lam: float) -> Mask:
    """Keep the n - 1 features most correlated with y (Fan and Lv 2008). A heuristic."""
    sizes = np.abs(origin.z_y)
    place = max(len(sizes) - len(origin.y) + 1, 0)
    return sizes >= np.partition(sizes, place)[place]


def strong(origin: Origin, previous: Previous, lam: float) -> Mask:
    """Suppose that z'r moves no faster than lambda (Tibshirani et al. 2012). A heuristic."""
    return np.abs(previous.z_r) >= _ONE * (2 * lam - previous.lam)


def safe(origin: Origin, previous: Previous, lam: float) -> Mask:
    """The ball around y / lambda that touches y / lambda_max (El Ghaoui et al. 2012)."""
    return np.abs(origin.z_y) / lam + origin.norm * _safe_radius(origin, lam) >= _ONE


def dome(origin: Origin, previous: Previous, lam: float) -> Mask:
    """That ball, cut by the constraint of the first feature to enter (Xiang and Ramadge 2012)."""
    length, radius = float(np.linalg.norm(origin.star)), _safe_radius(origin, lam)
    depth = min(origin.lambda_max / (length * float(np.linalg.norm(origin.y))), 1.0)
    along = origin.z_star / length
    rim = np.sqrt(np.maximum(origin.norm**2 - along**2, 0) * (1 - depth**2))
    keep = np.zeros(len(along), dtype=bool)
    for sign in (1, -1):
        reach = np.where(
            sign * along < -depth * origin.norm, origin.norm, rim - depth * sign * along
        )
        keep |= sign * origin.z_y / lam + radius * reach >= _ONE
    return keep


def edpp(origin: Origin, previous: Previous, lam: float) -> Mask:
    """theta is a projection, and projections are firmly non-expansive (Wang et al. 2015)."""
    theta, z_theta = previous.r / previous.lam, previous.z_r / previous.lam
    if previous.l1 == 0:
        v1, z_v1 = origin.star, origin.z_star
    else:
        v1, z_v1 = origin.y / previous.lam - theta, origin.z_y / previous.lam - z_theta
    v2, z_v2 = origin.y / lam - theta, origin.z_y / lam - z_theta
    along = float(v1 @ v2 / (v1 @ v1))
    radius = float(np.linalg.norm(v2 - along * v1)) / 2
    return np.abs(z_theta + (z_v2 - along * z_v1) / 2) + origin.norm * radius >= _ONE


def gap_safe(origin: Origin, previous: Previous, lam: float) -> Mask:
    """The ball whose radius follows from the duality gap at `lam` (Fercoq et al. 2015)."""
    r, sizes = previous.r, np.abs(previous.z_r)
    largest = max(float(sizes.max()), lam)
    feasible = r * lam / largest
    gap = float(0.5 * r @ r + lam * previous.l1 - feasible @ (origin.y - feasible / 2))
    return sizes / largest + origin.norm * float(np.sqrt(2 * max(gap, 0))) / lam >= _ONE


def _safe_radius(origin: Origin, lam: float) -> float:
    return float(np.linalg.norm(origin.y)) * max(1 / lam - 1 / origin.lambda_max, 0)


RULES: dict[str, Callable[[Origin, Previous, float], Mask]] = {
    rule.__name__: rule for rule in (sis, strong, safe, dome, edpp, gap_safe)
}
