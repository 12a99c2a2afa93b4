"""What every named method promises: recovery, exact zeros, safety and independence."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from benchmarks.blocks import planted_blocks
from genvox import SparseCCA
from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.scca.clusters import cluster_figure
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import best, cross_validate, on_arrays
from genvox.stats.adjust import design_of
from genvox.stats.folds import inner_splits

every_method = pytest.mark.parametrize("method", CCA_METHODS)


def bound(settings, X, Y):
    model = SccaSpec.of(settings)
    fitter = Fitter(model)
    return fitter, design_of(X), design_of(Y), model.cells


def assert_same(a, b, atol=1e-6):
    np.testing.assert_allclose(np.vstack([a.u, a.v]), np.vstack([b.u, b.v]), atol=atol)


@every_method
def test_the_default_grid_recovers_planted_blocks(method):
    areas = []
    for seed in range(2):
        X, Y, u, v = planted_blocks(150, 100, 120, seed)
        model = SparseCCA(method, cv=3).fit(X, Y)
        assert model.converged_ and (model.x_weights_ == 0).any()
        sides = ((u, model.x_weights_), (v, model.y_weights_))
        areas.append([roc_auc_score(truth != 0, np.abs(w[:, 0])) for truth, w in sides])
    assert np.mean(areas, axis=0).min() >= 0.9


@pytest.mark.parametrize("method", ["l1", "fused", "l1_s2cca"])
def test_the_default_grid_suits_sides_of_unequal_size(method):
    X, Y, u, v = planted_blocks(250, 2000, 8, seed=0, block=4, active=1)
    model = SparseCCA(method, cv=3).fit(X, Y)
    assert model.x_weights_[u != 0].all() and model.y_weights_[v != 0].all()
    assert np.count_nonzero(model.x_weights_) < 200


@pytest.mark.parametrize("method, spread", [("ns", 1e-9), ("agn", 0.05), ("signed_gn", 0.05)])
def test_sign_flipped_features_get_equal_and_opposite_weights(method, spread):
    X, Y, u, v = planted_blocks(200, 100, 120, seed=0, flip=True)
    strength = {"fusion": 2} if method == "ns" else {"smoothing": 100}  # each grid's strongest
    model = SparseCCA(method, sparsity=0.45, **strength).fit(X, Y)
    for truth, w in ((u, model.x_weights_[:, 0]), (v, model.y_weights_[:, 0])):
        aligned = (w * np.sign(truth @ w) * np.sign(truth))[truth != 0]
        np.testing.assert_allclose(aligned, aligned.mean(), rtol=spread)
        assert aligned.min() > 0


def test_agn_needs_no_signs_in_its_graph_and_gn_does():
    X, Y, u, _ = planted_blocks(200, 100, 120, seed=0, flip=True)
    blocks = np.kron(np.eye(10), np.ones((10, 10)))
    agn, gn = (
        SparseCCA((name, "l1"), bound=0.4, sparsity=0.45, smoothing=10, x_graph=blocks).fit(X, Y)
        for name in ("agn", "gn")
    )
    assert abs(np.corrcoef(agn.x_weights_[:, 0], u)[0, 1]) > 0.98
    assert np.linalg.norm(np.diff(np.abs(gn.x_weights_[u != 0, 0]))) > 3 * np.linalg.norm(
        np.diff(np.abs(agn.x_weights_[u != 0, 0]))
    )


@pytest.mark.parametrize(
    "method, solver",
    [(name, "fast") for name in CCA_METHODS] + [(name, "published") for name in ("tlp", "tgl")],
)
def test_duplicate_and_constant_columns_are_harmless(method, solver):
    X, Y, u, _ = planted_blocks(30, 40, 20, seed=2, active=1)
    best = np.flatnonzero(u)[0]
    X = np.insert(np.column_stack([X, X[:, [best] * 3]]), best + 5, 7.0, axis=1)
    Y = np.column_stack([np.zeros(30), Y, -Y])
    settings = {"method": method, "components": 2, "solver": solver}
    if CCA_METHODS[method].structure == "graph":
        settings["graph"] = "chain"  # links the constant columns to selected ones
    fitter, x, y, cells = bound(settings, X, Y)
    for fit in fitter.fit(x, y, cells[:: len(cells) // 2]):
        assert np.isfinite(fit.u).all() and np.isfinite(fit.v).all() and fit.u[:, 0].any()
        assert not fit.u[best + 5].any() and not fit.v[0].any()


@every_method
def test_overwhelming_penalties_and_empty_sides_give_zeros(method):
    X, Y, _, _ = planted_blocks(30, 40, 20, seed=3)
    for units, values in (("relative", [1, 1e9]), ("absolute", [1e9])):
        grid = {key: [axis[0]] for key, axis in CCA_METHODS[method].grid.items()}
        settings = {"method": method, "units": units, "grid": {**grid, "sparsity": values}}
        fitter, x, y, cells = bound({**settings, "components": 2}, X, Y)
        for fit in fitter.fit(x, y, cells):
            assert np.isfinite(fit.u).all() and np.isfinite(fit.v).all()
            # The papers' rescaled iteration never collapses, however strong its penalty.
            rescaled = units == "absolute" and CCA_METHODS[method].geometry == "covariance"
            assert rescaled or (fit.converged and not fit.u.any() and not fit.v.any())
    fitter, x, y, cells = bound({"method": method}, X, np.ones((30, 3)))
    assert not any(fit.u.any() or fit.v.any() for fit in fitter.fit(x, y, cells))


@pytest.mark.parametrize("method", ["l1", pytest.param("l1_s2cca", marks=pytest.mark.slow)])
def test_a_sparsity_below_one_never_collapses_on_noise(method):
    for seed in range(30):
        X, Y, _, _ = planted_blocks(100, 400, 200, seed, correlation=0)
        fitter, x, y, cells = bound({"method": method, "grid": {"sparsity": [0.8, 0.6]}}, X, Y)
        assert all(fit.converged and fit.u.any() for fit in fitter.fit(x, y, cells[-2:]))


@every_method
def test_one_feature_a_side_gives_their_correlation(method):
    X, Y = np.random.default_rng(0).standard_normal((2, 30, 1))
    found = SparseCCA(method, cv=2).fit(X, Y).correlations_[0]
    assert found == pytest.approx(abs(np.corrcoef(X.T, Y.T)[0, 1]))


@every_method
def test_a_fit_depends_on_neither_its_neighbours_nor_the_order_of_rows(method):
    X, Y, _, _ = planted_blocks(50, 60, 40, seed=4)
    fitter, x, y, cells = bound({"method": method, "components": 2, "starts": 2}, X, Y)
    cells, order = cells[2:6], np.random.default_rng(0).permutation(50)
    together = fitter.fit(x, y, cells)
    assert_same(together[1], fitter.fit(x, y, cells[1:2])[0])
    assert_same(together[1], fitter.fit(design_of(X[order]), design_of(Y[order]), cells)[1])


@pytest.mark.parametrize(
    "method, grid",
    [("l1", {"bound": np.linspace(0.1, 0.9, 5)}), ("l1", {}), ("tree", {}), ("agn", {})],
)
def test_permuted_fits_are_fits_to_permuted_rows(method, grid):
    X, Y, _, _ = planted_blocks(40, 60, 50, seed=5)
    fitter, x, y, cells = bound({"method": method, "grid": grid, "components": 2}, X, Y)
    rng = np.random.default_rng(0)
    orders = [rng.permutation(40) for _ in range(70 if grid else 3)]
    found = fitter.fit_permuted(x, y, cells[2:5], orders)
    assert len(found) == len(orders)
    for k in (0, -1):
        for a, b in zip(found[k], fitter.fit(x, design_of(Y[orders[k]]), cells[2:5]), strict=True):
            assert_same(a, b, atol=1e-5)


@pytest.mark.parametrize("method", ["l1", "fused", "group", "l1_s2cca", "agn", ("tgl", "ns")])
def test_a_second_component_finds_a_second_signal(method):
    first, second = (planted_blocks(400, 50, 50, k, r, active=1) for k, r in ((0, 0.9), (1, 0.7)))
    X, Y = np.hstack([first.x, second.x]), np.hstack([first.y, second.y])
    model = SparseCCA(method, n_components=2, cv=2).fit(X, Y)
    for k, truth in enumerate([np.r_[first.u, 0 * second.u], np.r_[0 * first.u, second.u]]):
        assert abs(np.corrcoef(model.transform(X)[:, k], X @ truth)[0, 1]) > 0.9


def test_without_a_penalty_the_covariance_geometry_is_classical_cca():
    X, Y, _, _ = planted_blocks(100, 6, 4, seed=0, block=2)
    model = SparseCCA("l1_s2cca", n_components=3, sparsity=1e-9, ridge=0, tol=1e-9).fit(X, Y)
    bases = [np.linalg.qr(A - A.mean(axis=0))[0] for A in (X, Y)]
    expected = np.linalg.svd(bases[0].T @ bases[1], compute_uv=False)[:3]
    np.testing.assert_allclose(model.correlations_, expected, atol=1e-6)


@pytest.mark.parametrize("method", ["group", "pursuit", "gl_s2cca", "gn"])
def test_the_published_solvers_find_what_the_fast_ones_do(method):
    X, Y, _, _ = planted_blocks(100, 40, 50, seed=6)
    grid = {key: [axis[0]] for key, axis in CCA_METHODS[method].grid.items()} | {"sparsity": [0.5]}
    fast, slow = (SparseCCA(method, grid=grid, solver=s).fit(X, Y) for s in ("fast", "published"))
    assert slow.converged_
    scale = np.abs(fast.x_weights_).max()
    np.testing.assert_allclose(slow.x_weights_, fast.x_weights_, atol=0.02 * scale)


@pytest.mark.parametrize("method", ["fused", "ns", "agn"])
def test_voxel_neighbours_recover_a_faint_cube(method):
    rng = np.random.default_rng(0)
    places = np.argwhere(np.ones((8, 8, 8)))
    inside, z = ((places >= 2) & (places < 6)).all(axis=1), rng.standard_normal((100, 1))
    X, Y = z + rng.standard_normal((100, 5)), 0.3 * z * inside + rng.standard_normal((100, 512))
    model = SccaSpec.of({"method": method, "genetics": {"method": "l1"}, "grid": {"bound": 1}})
    fitter = Fitter(model, lambda side: pd.DataFrame(places, columns=list("ijk")))
    splits = inner_splits(1 + np.arange(100) % 5)
    tuned = best(cross_validate(fitter, on_arrays(X, Y), splits, model.cells).score)
    (fit,) = fitter.fit(design_of(X), design_of(Y), [model.cells[tuned]])
    lasso = roc_auc_score(inside, np.abs(design_of(Y).tdot(X.sum(axis=1))))
    assert roc_auc_score(inside, np.abs(fit.v[:, 0])) > lasso


def test_pursuit_finds_and_draws_the_planted_clusters():
    rng = np.random.default_rng(0)
    z, v = rng.standard_normal((300, 1)), np.repeat([1.5, -0.8, 0], [12, 8, 40])
    X, Y = z + rng.standard_normal((300, 5)), z * v + rng.standard_normal((300, 60))
    model = SparseCCA(("l1", "pursuit"), bound=1, sparsity=0.3, fusion=0.5).fit(X, Y)
    assert pd.Series(v).groupby(model.y_clusters_[:, 0]).nunique().max() == 1

    # Edges between the sets pull them apart within; the true graph fuses each one whole.
    labels = model.set_params(y_graph=1.0 * (v[:, None] == v), fusion=2).fit(X, Y).y_clusters_[:, 0]
    assert model.x_clusters_ is None and adjusted_rand_score(np.sign(v), labels) == 1
    assert list(labels[[0, 12, 20]]) == [1, 2, 0]

    table = pd.DataFrame({"cluster": labels, "weight": model.y_weights_[:, 0], "component": 1})
    table = table.assign(side="imaging", feature=[f"t{j}" for j in range(60)])
    (axes,) = cluster_figure(table).axes
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(
        table["weight"][[0, 12]].values
    )
    assert axes.get_yticklabels()[1].get_text() == "2: t12, t13, t14 and 5 more"
    assert not cluster_figure(table.iloc[:0]).axes
