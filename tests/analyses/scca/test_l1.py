"""L1 sparse CCA and its starts, against PMA, CVXPY and dense linear algebra."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import minimise

from benchmarks.blocks import planted_blocks
from genvox import SparseCCA
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.design import DenseDesign, Design
from genvox.solvers.cca import skinny
from genvox.solvers.cca.ball import L1Bound
from genvox.solvers.cca.starts import Starts, leading_pairs
from genvox.stats.adjust import design_of


@pytest.mark.parametrize("bound", [0.1, 0.2, 0.4])
def test_two_components_match_pma(shared, bound):
    folder = shared / "yeast-brem" / "pma-reference"
    X, Y = (pd.read_csv(folder / f"{side}.tsv.gz", sep="\t", index_col=0) for side in "xy")
    saved = pd.read_csv(folder / "pma_weights.tsv", sep="\t").query("bound == @bound")
    expected = saved.pivot(index="feature", columns="component", values="weight")
    expected = expected.reindex([*X, *Y]).fillna(0).to_numpy()

    model = SparseCCA(method="l1", bound=bound, n_components=2).fit(X, Y)
    found = np.vstack([model.x_weights_, model.y_weights_])
    np.testing.assert_allclose(found * np.sign((found * expected).sum(0)), expected, atol=1e-5)
    np.testing.assert_array_equal(found != 0, expected != 0)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=12), st.floats(1, 3.5))
def test_the_bounded_update_is_optimal_despite_ties(values, limit):
    c, w = np.array(values, dtype=float), cp.Variable(len(values))
    found = L1Bound(limit)(c, 0 * c)
    assert np.linalg.norm(found) <= 1 + 1e-9 and np.abs(found).sum() <= limit + 1e-9
    best = -minimise(-c @ w, cp.norm2(w) <= 1, cp.norm1(w) <= limit)
    assert c @ found == pytest.approx(best, abs=1e-5)
    assert all(np.ptp(found[c == value]) == 0 for value in c)


def test_the_bounded_update_has_cvxpys_weights():
    c, w = np.random.default_rng(0).standard_normal(200), cp.Variable(200)
    minimise(-c @ w, cp.norm2(w) <= 1, cp.norm1(w) <= 4)
    np.testing.assert_allclose(L1Bound(4)(c, 0 * c), w.value, atol=1e-6)


@given(st.integers(1, 40), st.integers(1, 300), st.floats(0, 1), st.integers(0, 9))
def test_skinny_products_are_products(count, p, density, seed):
    rng = np.random.default_rng(seed)
    values, scores = rng.standard_normal((p, 17)), rng.standard_normal((count, 17))
    weights = rng.standard_normal((count, p)) * (rng.random((count, p)) < density)
    design = DenseDesign(values)
    np.testing.assert_allclose(skinny.variates(design, weights), weights @ values, atol=1e-10)
    np.testing.assert_allclose(skinny.covariances(design, scores), scores @ values.T, atol=1e-10)


@pytest.mark.parametrize("n, p, q", [(30, 80, 90), (90, 20, 30), (40, 80, 10), (40, 10, 80)])
def test_starts_are_the_singular_vectors_in_every_order(n, p, q):
    rng = np.random.default_rng(0)
    x, y = (design_of(rng.standard_normal((n, size))) for size in (p, q))
    left, _, right = np.linalg.svd(x.values @ y.values.T)
    u, v = leading_pairs(x, y, 3)
    np.testing.assert_allclose(np.abs(left[:, :3].T @ u), np.eye(3), atol=1e-5)
    np.testing.assert_allclose(right[:3] @ v, left[:, :3].T @ u, atol=1e-5)

    orders = np.array([rng.permutation(n) for _ in range(3)])
    for order, rows in zip(orders, Starts(x, y, True).right_vectors(2, orders), strict=True):
        right = np.linalg.svd(x.values @ y.values[:, order].T)[2]
        np.testing.assert_allclose(np.abs(right[:2] @ rows.T), np.eye(2), atol=1e-5)


def test_starts_beyond_the_rank_are_zero():
    rng = np.random.default_rng(0)
    x, y = design_of(rng.standard_normal((20, 2))), design_of(rng.standard_normal((20, 30)))
    np.testing.assert_allclose(np.linalg.norm(leading_pairs(x, y, 4)[1], axis=0), [1, 1, 0, 0])


def test_extrapolation_ends_where_plain_alternation_does():
    for seed in range(5):
        data = planted_blocks(60, 80, 70, seed, correlation=0)
        x, y = design_of(data.x), design_of(data.y)
        cross = x.values @ y.values.T
        v = np.linalg.svd(cross)[2][0]
        for _ in range(1000):
            u = L1Bound(0.4 * np.sqrt(80))(cross @ v, v)
            v = L1Bound(0.4 * np.sqrt(70))(u @ cross, u)
        found = SparseCCA(bound=0.4).fit(data.x, data.y).y_weights_[:, 0]
        np.testing.assert_allclose(found * np.sign(found @ v), v, atol=1e-5)


def test_a_sparsity_gives_the_fit_of_some_pair_of_bounds():
    X, Y, _, _ = planted_blocks(100, 80, 50, seed=0)
    relative = SparseCCA(sparsity=0.4).fit(X, Y)
    weights = (relative.x_weights_, relative.y_weights_)
    bounded = SparseCCA(bound=tuple(np.abs(w).sum() / np.sqrt(len(w)) for w in weights)).fit(X, Y)
    np.testing.assert_allclose(bounded.x_weights_, relative.x_weights_, atol=1e-6)

    c = np.abs(design_of(X).tdot(relative.transform(X, Y)[1]))
    kept = relative.x_weights_ != 0
    assert c[~kept].max() < 0.41 * c.max() and c[kept].min() > 0.39 * c.max()


def test_more_starts_never_lower_the_objective_and_sometimes_raise_it():
    gains = []
    for seed in range(6):
        data = planted_blocks(40, 100, 100, seed, correlation=0, within=0.1)
        x, y = design_of(data.x), design_of(data.y)
        one, many = (SparseCCA(bound=0.2, n_starts=k).fit(data.x, data.y) for k in (1, 8))
        value = [(x.dot(m.x_weights_) * y.dot(m.y_weights_)).sum() for m in (one, many)]
        gains.append(value[1] - value[0])
    assert min(gains) > -1e-6 and max(gains) > 1


def test_more_starts_do_not_trade_a_sparse_signal_for_a_dense_fit_to_noise():
    for seed in range(3):
        rng = np.random.default_rng(seed)
        X, Y = rng.standard_normal((200, 4000)), rng.standard_normal((200, 60))
        X[:, :8] = X[:, [0]] + 0.3 * X[:, 1:9]
        Y[:, :3] += 0.6 * X[:, [0]]
        for starts in (1, 10):
            model = SparseCCA(sparsity=0.45, n_starts=starts).fit(X, Y)
            assert np.abs(model.x_weights_).argmax() < 8


@pytest.mark.parametrize("method", ["l1", "ns", "gl_s2cca"])
def test_a_streamed_design_gives_the_same_fit(method):
    data = planted_blocks(50, 80, 40, seed=0)
    dense = [design_of(data.x), design_of(data.y)]
    streamed = [Streamed(each) for each in dense]
    model = SccaSpec.of({"method": method, "components": 2})
    fitter = Fitter(model)
    for a, b in zip(*(fitter.fit(*d, model.cells) for d in (dense, streamed)), strict=True):
        np.testing.assert_allclose(a.u, b.u, atol=1e-6)


class Streamed(Design):
    """A design that is seen only through its blocks."""

    def __init__(self, held):
        self._held, self.n, self.p = held, held.n, held.p

    def read(self, features):
        return self._held.read(features)
