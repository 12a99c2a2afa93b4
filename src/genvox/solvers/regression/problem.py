"""What the regression solvers take and give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from genvox.core.kinds import Array, Indices, Mask


@dataclass(frozen=True)
class Problem:
    """One trait on some samples of a matrix.

    Its design Z is the matrix on those samples, each feature at mean 0 and variance 1 (divisor
    n). A missing value counts as the mean, and a constant feature as zeros.
    """

    rows: Indices
    """Distinct samples of the matrix."""
    y: Array
    """The trait at those samples."""
    basis: Array
    """Orthonormal columns that span the intercept and the unpenalised covariates."""

    def project(self, vectors: Array) -> Array:
        """Remove the basis from a vector, or from each row of an array."""
        return vectors - (vectors @ self.basis) @ self.basis.T

    @cached_property
    def residual(self) -> Array:
        """What the basis leaves of y; exactly zero if that is only rounding error."""
        left = self.project(self.project(self.y))
        return left * (np.linalg.norm(left) > 1e-12 * np.linalg.norm(self.y))


@dataclass(frozen=True)
class RegressionPath:
    """Solutions along decreasing penalties."""

    lambdas: Array
    coefs: sparse.csr_array
    """Lambdas by features, on the scale of the standardised features."""
    gaps: Array
    """Each solution's duality gap over all features, as a share of the loss without features."""
    converged: Mask
    """Whether each gap is within the tolerance."""
    rejected: Array
    """The share of features that screening kept away from the solver at each lambda."""


@dataclass(frozen=True)
class Solution:
    """The non-zero coefficients at one lambda."""

    features: Indices
    values: Array
    gap: float = 0.0
    rejected: float = 0.0


EMPTY = Solution(np.empty(0, dtype=np.int64), np.empty(0), rejected=1.0)


def collect_path(lambdas: Array, solutions: list[Solution], p: int, tol: float) -> RegressionPath:
    """The path of the first `len(solutions)` lambdas."""
    starts = np.cumsum([0, *(len(each.features) for each in solutions)])
    features = np.concatenate([each.features for each in solutions])
    values = np.concatenate([each.values for each in solutions])
    coefs = sparse.csr_array((values, features, starts), shape=(len(solutions), p))
    gaps = np.array([each.gap for each in solutions])
    rejected = np.array([each.rejected for each in solutions])
    return RegressionPath(lambdas[: len(solutions)], coefs, gaps, gaps <= tol, rejected)


def reaches(solutions: list[Solution], max_features: int | None) -> int | None:
    """How many solutions it takes until `max_features` have been selected, if they ever are."""
    if max_features is None or not solutions:
        return None
    step = np.repeat(np.arange(len(solutions)), [len(each.features) for each in solutions])
    first = np.unique(np.concatenate([each.features for each in solutions]), return_index=True)[1]
    return None if len(first) < max_features else int(np.sort(step[first])[max_features - 1]) + 1
