"""The screen, the subset search and whitening, against dense linear algebra."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import fractional_matrix_power

from genvox.core import design as designs
from genvox.solvers.cca import screen as screening
from genvox.solvers.cca import subsets, whitening
from genvox.solvers.cca.screen import Single, screen, screen_whole, whole_cross
from genvox.solvers.cca.subsets import Subsets
from genvox.solvers.cca.whitening import Whitening
from genvox.stats.adjust import design_of


def sides(n, p, q, seed=0):
    rng = np.random.default_rng(seed)
    y = rng.standard_normal((n, q)) + rng.standard_normal((n, 1))
    return design_of(rng.standard_normal((n, p))), design_of(y)


@given(st.integers(1, 60), st.integers(1, 40), st.integers(3, 20), st.integers(0, 9))
def test_tiles_give_the_pool_of_the_whole_product(p, q, size, seed):
    x, y = sides(30, p, q, seed)
    order = np.random.default_rng(seed).permutation(30)
    z = x.values @ y.values[:, order].T / np.sqrt(29)
    whole = screen_whole(Single(x), whole_cross(Single(x), Single(y), order), size)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(screening, "_TILE_VALUES", 200)
        patch.setattr(screening, "_HELD_VALUES", 0)
        tiled = screen(Single(x), Single(y), size, order)
    for pool in (whole, tiled):
        assert len(set(pool.rows)) == min(size, p) and pool.rows[0] == np.abs(z).max(1).argmax()
        assert (z**2).sum(axis=1).argmax() in pool.rows[:3]
        np.testing.assert_allclose(pool.cross, z[pool.rows], atol=1e-5)
        np.testing.assert_allclose(pool.gram, np.corrcoef(x.values[pool.rows]), atol=1e-5)
        assert pool.energy == pytest.approx((z**2).sum(), rel=1e-5)


def test_a_wide_pool_keeps_the_column_that_stands_out(monkeypatch):
    monkeypatch.setattr(screening, "_MOST_COLUMNS", 10)
    x, y = sides(100, 50, 300)
    y.values[123] = x.values[7]
    pool = screen(Single(x), Single(y), 20)
    found = Subsets(pool).fit(1, 1)
    assert len(pool.columns) == 10
    assert (*pool.rows[found.u != 0], *pool.columns[found.v != 0]) == (7, 123)


@pytest.mark.parametrize("k, s", [(1, 1), (1, 3), (2, 2), (3, 6)])
def test_the_search_comes_near_an_exhaustive_one(k, s):
    shares = []
    for seed in range(5):
        pool = screen(*map(Single, sides(200, 10, 6, seed)), 10)
        values = []
        for rows in map(list, combinations(range(10), k)):
            gram = pool.gram[np.ix_(rows, rows)] + subsets._RIDGE * np.eye(k)
            cross = fractional_matrix_power(gram, -0.5) @ pool.cross[rows]
            values += [np.linalg.norm(cross[:, c], 2) for c in combinations(range(6), s)]
        found = Subsets(pool).fit(k, s)
        assert (np.count_nonzero(found.u), np.count_nonzero(found.v)) == (k, s)
        assert found.u @ pool.cross @ found.v == pytest.approx(found.value, rel=1e-5)
        shares.append(found.value / max(values))
    assert max(shares) < 1 + 1e-5 and np.median(shares) > 1 - 1e-5 and min(shares) > 0.9


@pytest.mark.parametrize("n, q, streamed", [(60, 12, False), (60, 12, True), (20, 50, False)])
def test_whitening_is_an_inverse_root_and_its_weights_go_back(n, q, streamed, monkeypatch):
    _, y = sides(n, 1, q)
    y.values[3] = 0
    correlation = y.values @ y.values.T / (n - 1)
    variances = np.linalg.eigvalsh(correlation)
    ridge = 0.02 + min(q / n / 2, 1) * np.median(variances[variances > 1e-9])
    expected = y.values.T @ fractional_matrix_power(correlation + ridge * np.eye(q), -0.5).real
    if streamed:
        monkeypatch.setattr(designs, "MAX_DENSE_BYTES", 0)
    found, w = Whitening(y), np.random.default_rng(0).standard_normal((q, 2))
    expected[:, 3] = 0
    np.testing.assert_allclose(
        found.design.read(slice(None)), design_of(expected).read(slice(None)), atol=1e-8
    )
    np.testing.assert_allclose(y.dot(found.weights(w)), found.design.dot(w), atol=1e-8)
    assert not found.weights(w)[3].any()


def test_where_both_sizes_are_large_the_leading_factors_are_damped(monkeypatch):
    monkeypatch.setattr(whitening, "_MOST_EXACT", 20)
    monkeypatch.setattr(whitening, "_LEADING_FACTORS", 10)
    _, y = sides(200, 1, 60)
    found, w = Whitening(y), np.random.default_rng(0).standard_normal((60, 2))
    before, after = (
        np.linalg.norm(each.read(slice(None)), 2) ** 2 / 199 for each in (y, found.design)
    )
    assert before > 20 > 3 > after
    np.testing.assert_allclose(y.dot(found.weights(w)), found.design.dot(w), atol=1e-8)
