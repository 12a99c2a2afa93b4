"""Tests of correlation between residuals, for unrelated people and for families."""

import numpy as np
from scipy.special import stdtr

from genvox.core.kinds import Array

COLLINEAR = 1e-9
"""A feature has no test if the covariates leave less than this share of its variance."""


def correlate(features: Array, variate: Array) -> Array:
    """The correlation of each centred row of `features` with a centred variate; 0 if constant."""
    norms = np.linalg.norm(features, axis=1) * np.linalg.norm(variate)
    return np.clip(features @ variate / np.where(norms > 0, norms, 1), -1, 1)


def correlation_test(
    features: Array, variate: Array, rank: int, inflation: Array | int = 1
) -> Array:
    """Two-sided p-values of the t-test of partial correlation.

    Both arguments are residuals from `rank` regressors, the intercept included. `inflation` is the
    design effect of any relatives.
    """
    r = correlate(features, variate)
    df = len(variate) - rank - 1
    t_squared = df * r**2 / np.maximum(1 - r**2, 1e-300) / inflation
    return 2 * stdtr(df, -np.sqrt(t_squared))


def centre_calls(x: Array) -> tuple[Array, Array]:
    """Centred features, zero where missing or constant; and where they are missing."""
    missing = np.isnan(x)
    x[missing] = 0
    mean = x.sum(axis=1) / np.maximum(x.shape[1] - missing.sum(axis=1), 1)
    x -= mean[:, None]
    x[missing] = 0
    x[np.einsum("ij,ij->i", x, x) <= 1e-24 * x.shape[1] * mean**2] = 0
    return x, missing


def linear_tests(raw: Array, basis: Array, y: Array) -> tuple[Array, Array, Array, Array]:
    """Features by traits: people, slope, its standard error, and degrees of freedom.

    `y` is people by traits, less their part in `basis`. This is least squares from sums of squares
    and products, less what the people who lack a feature put in. `raw` is overwritten.
    """
    from scipy import sparse

    x, missing = centre_calls(raw)
    n, rank = basis.shape
    squares, xb, xy = np.einsum("ij,ij->i", x, x), x @ basis, x @ y
    xx, yy = squares - (xb**2).sum(axis=1), np.tile((y**2).sum(axis=0), (len(x), 1))
    df = n - missing.sum(axis=1) - rank - 1

    some = np.flatnonzero(missing.any(axis=1))
    if len(some):
        lost = sparse.csr_array(missing[some], dtype=float)
        by = -np.stack([lost @ (column[:, None] * y) for column in basis.T], axis=1)
        gram = np.eye(rank) - np.stack([lost @ (each[:, None] * basis) for each in basis.T], axis=1)
        # Leaving people out can remove a direction, as when they were all of one site.
        values, vectors = np.linalg.eigh(gram)
        kept = values > 1e-10
        whiten = vectors * (kept / np.sqrt(np.where(kept, values, 1)))[:, None, :]
        wx, wy = xb[some, None] @ whiten, whiten.transpose(0, 2, 1) @ by
        xx[some] = squares[some] - (wx**2).sum(axis=(1, 2))
        xy[some] -= (wx @ wy)[:, 0]
        yy[some] -= lost @ y**2 + (wy**2).sum(axis=1)
        df[some] += rank - kept.sum(axis=1)

    xx = np.where((xx > COLLINEAR * squares) & (df > 0), xx, np.nan)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        beta = xy / xx
        se = np.sqrt(np.maximum(yy - beta * xy, 0) / (df[:, None] * xx))
    counts = np.broadcast_to(n - missing.sum(axis=1, keepdims=True), beta.shape)
    return counts, beta, se, df[:, None]
