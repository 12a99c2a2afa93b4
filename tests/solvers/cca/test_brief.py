"""The brief fits that permutations of `l1` with a bound use."""

import numpy as np
import pytest

from benchmarks.blocks import planted_blocks
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import permuted_fits
from genvox.solvers.cca import brief, screen
from genvox.stats.adjust import design_of
from genvox.stats.permutation import Permutations

LIMITS = np.array([[1.5, 3, 5], [2, 3, 4]])


def bounded(c, limit):
    """Witten's update, by bisection."""
    low, high = 0, np.abs(c).max()
    for _ in range(60):
        w = np.sign(c) * np.maximum(np.abs(c) - (middle := (low + high) / 2), 0)
        low, high = (middle, high) if np.abs(w).sum() > limit * np.linalg.norm(w) else (low, middle)
    return w / np.linalg.norm(w)


@pytest.mark.parametrize("n", [40, 200])
def test_they_are_the_first_steps_from_the_singular_vector(n):
    X, Y, _, _ = planted_blocks(n, 60, 50, seed=1, correlation=0.95)
    x, y, expected = design_of(X), design_of(Y), []
    X, Y = x.columns(slice(None)), y.columns(slice(None))
    for first, second in LIMITS.T:
        v = np.linalg.svd(X.T @ Y)[2][0]
        for _ in range(brief.STEPS):
            v = bounded(Y.T @ X @ (u := bounded(X.T @ Y @ v, first)), second)
        expected.append(np.corrcoef(X @ u, Y @ v)[0, 1])
    found = brief.brief_correlations(x, y, LIMITS, np.arange(n)[None])
    np.testing.assert_allclose(found[0], expected, atol=1e-4)


def test_real_and_permuted_data_meet_one_function_held_or_streamed(monkeypatch):
    X, Y, _, _ = planted_blocks(50, 60, 50, seed=2)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(50), (6, 1)), axis=1)
    x, unchanged = design_of(X), np.arange(50)[None]
    alone = [brief.brief_correlations(x, design_of(Y[own]), LIMITS, unchanged) for own in orders]
    monkeypatch.setattr(brief, "_LANE_VALUES", 4 * 3 * 60)
    monkeypatch.setattr(brief, "_HELD_VALUES", 1)
    monkeypatch.setattr(screen, "_TILE_VALUES", 50 * 16)
    together = brief.brief_correlations(x, design_of(Y), LIMITS, orders)
    np.testing.assert_allclose(together, np.vstack(alone), atol=1e-4)


def test_with_init_svd_permuted_fits_converge():
    X, Y, _, _ = planted_blocks(50, 60, 50, seed=3, correlation=0)
    shuffles = Permutations(np.empty((50, 0)), np.arange(50), np.zeros(50, int), [0])
    x, y, r = design_of(X), design_of(Y), {}
    for init in (None, "svd"):
        spec = SccaSpec.of({"method": "l1", "grid": {"bound": [0.3]}, "init": init})
        r[init] = permuted_fits(Fitter(spec), shuffles, x, y, spec.cells, range(9))[0][:, 0]
    orders = shuffles.orders(range(9))
    fits = [Fitter(spec).fit(x, design_of(Y[order]), spec.cells)[0] for order in orders]
    whole = [
        np.corrcoef(x.dot(fit.u)[:, 0], y.dot(fit.v)[order, 0])[0, 1]
        for fit, order in zip(fits, orders, strict=True)
    ]
    np.testing.assert_allclose(r["svd"], whole, atol=1e-5)
    assert 1e-4 < np.abs(r[None] - whole).max() < 0.1
