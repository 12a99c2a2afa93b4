"""Variance components against a literal, dense REML."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from genvox.stats.adjust import CovariateBasis
from genvox.stats.reml import GRID, Precision, Spectrum, fit_traits, variance_share

N = 120


def case(seed):
    """A relationship matrix with pairs of relatives, covariates, and a heritable trait."""
    rng = np.random.default_rng(seed)
    z = rng.standard_normal((N, 150)) + rng.standard_normal((N // 2, 150)).repeat(2, axis=0)
    covariates = np.column_stack([rng.standard_normal(N), np.arange(N) < 4])
    basis = CovariateBasis(covariates).vectors
    grm = z @ z.T
    grm /= np.trace(grm - basis @ basis.T @ grm) / (N - 3)
    return grm, basis, z @ rng.standard_normal(150) / 300**0.5 + rng.standard_normal(N)


def dense_precision(grm, basis, h2, known):
    inverse = np.linalg.inv((h2 * grm + (1 - h2) * np.eye(N))[np.ix_(known, known)])
    u, sizes, _ = np.linalg.svd(basis[known], full_matrices=False)
    fixed = u[:, sizes > 1e-8]
    inner = fixed.T @ inverse @ fixed
    precision = inverse - inverse @ fixed @ np.linalg.solve(inner, fixed.T @ inverse)
    log_determinant = np.linalg.slogdet(inner)[1] - np.linalg.slogdet(inverse)[1]
    return precision, log_determinant, known.sum() - fixed.shape[1]


@settings(max_examples=10)
@given(st.integers(0, 100), st.integers(0, len(GRID) - 1), st.integers(0, 40))
def test_missing_people_are_left_out_exactly(seed, step, lost):
    """With four or more lost, a whole covariate level goes with them."""
    grm, basis, y = case(seed)
    spectrum, known = Spectrum.of(grm.astype(np.float32), basis), np.arange(N) >= lost
    ours = Precision(spectrum, step, np.arange(lost))
    theirs, _, df = dense_precision(grm, basis, GRID[step], known)
    residuals = ours.apply(spectrum.rotate((y * known)[None])) @ spectrum.vectors.T
    np.testing.assert_allclose(residuals[0, known], theirs @ y[known], atol=5e-3)
    kernels = [grm[np.ix_(known, known)], np.eye(known.sum())]
    expected = [[np.trace(theirs @ a @ theirs @ b) for a in kernels] for b in kernels]
    np.testing.assert_allclose(ours.traces([spectrum.values, np.ones(N - 3)]), expected, rtol=5e-3)
    assert ours.df == df


@pytest.mark.parametrize("lost", [0, 30])
@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_is_the_maximum_of_the_restricted_likelihood(seed, lost):
    grm, basis, y = case(seed)
    known = np.arange(N) < N - lost

    def deviance(h2):
        precision, log_determinant, df = dense_precision(grm, basis, h2, known)
        return log_determinant + df * np.log(y[known] @ precision @ y[known])

    best = optimize.minimize_scalar(deviance, bounds=(0, 0.99)).x
    spectrum = Spectrum.of(grm.astype(np.float32), basis)
    (fit,) = fit_traits(spectrum, (y * known)[None], ~known[None])
    h2, se = variance_share(fit, np.array([1, 0]))
    curvature = (deviance(best + 0.01) - 2 * deviance(best) + deviance(best - 0.01)) / 0.01**2
    assert fit.converged and h2[0] == pytest.approx(best, abs=0.005)
    assert se[0] == pytest.approx((2 / curvature) ** 0.5, rel=0.2)
