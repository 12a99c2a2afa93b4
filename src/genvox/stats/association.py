"""Tests of correlation between residuals, for unrelated people and for families."""

import numpy as np
from scipy.special import stdtr

from genvox.core.kinds import Array, Indices


def correlate(features: Array, variate: Array) -> Array:
    """The correlation of each centred row of `features` with a centred variate; 0 if constant."""
    norms = np.linalg.norm(features, axis=1) * np.linalg.norm(variate)
    return np.clip(features @ variate / np.where(norms > 0, norms, 1), -1, 1)


def correlation_test(features: Array, variate: Array, rank: int, family: Indices) -> Array:
    """Two-sided p-values of the t-test of partial correlation.

    Both arguments are residuals from `rank` regressors, the intercept included.
    """
    r = correlate(features, variate)
    df = len(variate) - rank - 1
    t_squared = df * r**2 / np.maximum(1 - r**2, 1e-300) / design_effect(features, variate, family)
    return 2 * stdtr(df, -np.sqrt(t_squared))


def design_effect(features: Array, variate: Array, family: Indices) -> Array:
    """By how much resemblance within families inflates the null variance of a correlation.

    With m ordered pairs of relatives among n people it is 1 + (m / n) rho_x rho_y, where rho is a
    variable's correlation between relatives. It is exactly 1 without relatives.
    """
    order = np.argsort(family, kind="stable")
    _, starts, sizes = np.unique(family[order], return_index=True, return_counts=True)
    pairs_per_person = sizes @ (sizes - 1) / len(family)
    if pairs_per_person == 0:
        return np.ones(len(features))
    values = np.vstack([features, variate])[:, order]
    squares = (values**2).sum(axis=1)
    shared = (np.add.reduceat(values, starts, axis=1) ** 2).sum(axis=1) - squares
    rho = shared / np.where(squares > 0, squares, 1) / pairs_per_person
    return np.maximum(1, 1 + pairs_per_person * rho[:-1] * rho[-1])
