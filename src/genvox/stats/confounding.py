"""Whether an external variable, such as ancestry or site, may explain an association.

The checks follow section VI of Gossmann et al. (2018).
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.linalg import eigh
from scipy.special import fdtrc

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.stats.adjust import CovariateBasis, residuals

LEVEL = 0.01
_COMPONENTS = 20
_MOST_VALUES = 2**25
_MOST_FEATURES = 20_000
_MOST_EXACT = 1500


class External:
    """A variable's regressors, as far as they go beyond the covariates."""

    def __init__(self, regressors: Array, covariates: Array) -> None:
        known = CovariateBasis(covariates).vectors
        both = CovariateBasis(np.hstack([covariates, regressors])).vectors
        self.df = both.shape[1] - known.shape[1]
        self._residual_df = len(both) - both.shape[1]
        beyond = np.linalg.svd(both - known @ (known.T @ both), full_matrices=False)[0]
        self._basis = beyond[:, : self.df]

    @property
    def testable(self) -> bool:
        return self.df > 0 and self._residual_df > 0

    def anova(self, values: Array) -> tuple[Array, Array]:
        """For each row of residuals from the covariates: the share explained, and its p-value."""
        total = (values**2).sum(axis=1)
        share = ((values @ self._basis) ** 2).sum(axis=1) / np.where(total > 0, total, 1)
        f = share / np.maximum(1 - share, 1e-300) * self._residual_df / self.df
        return share, fdtrc(self.df, self._residual_df, f)

    def share_of_covariance(self, scores: Array) -> float:
        """How much of the covariance of two variates runs through this variable."""
        through = scores @ self._basis
        return float(through[0] @ through[1] / (scores[0] @ scores[1] or np.inf))


def spread_sample(n_features: int, n_samples: int) -> Indices:
    """Evenly spaced features that stand for all of them: all, unless they are very many."""
    count = min(n_features, _MOST_FEATURES, _MOST_VALUES // n_samples)
    return np.linspace(0, n_features - 1, count).round().astype(int)


def principal_scores(values: Array) -> Array:
    """The leading principal components of centred features by people: components by people."""
    wide = len(values) >= values.shape[1]
    is_large = (size := min(values.shape)) > _MOST_EXACT
    own = values.astype(np.float32) if is_large else values
    top = max(size - _COMPONENTS, 0), size - 1
    variances, vectors = eigh(own.T @ own if wide else own @ own.T, subset_by_index=top)
    leading = vectors[:, variances > (1e-5 if is_large else 1e-9) * variances[-1]].T[::-1]
    leading = leading.astype(float)
    return leading if wide else leading @ values


def component_tests(
    sides: Mapping[str, Matrix], covariates: Array, variables: Mapping[str, External]
) -> pd.DataFrame:
    """An ANOVA of each side's principal components, after covariates, on each variable."""
    rows = []
    for side, matrix in sides.items():
        sample = spread_sample(matrix.n_features, matrix.n_samples)
        components = principal_scores(residuals(matrix, sample, covariates))
        for name, variable in variables.items():
            results = enumerate(zip(*variable.anova(components), strict=True), 1)
            rows += [(name, side, pc, share, p) for pc, (share, p) in results]
    columns = {"variable": "str", "side": "str", "pc": int, "share": float, "p": float}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def suspects(tests: pd.DataFrame) -> list[str]:
    """The variables related to a component on both sides, by Bonferroni's rule within a side."""
    related = tests[tests["p"] * tests.groupby("side")["p"].transform("size") < LEVEL]
    sides = related.groupby("variable", sort=False)["side"].nunique()
    return list(sides.index[sides == 2])
