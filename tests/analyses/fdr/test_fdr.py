import numpy as np
import pandas as pd
import pytest
from scipy import stats

import genvox
from genvox.analyses.fdr import preliminary
from genvox.analyses.fdr.data import Data
from genvox.analyses.fdr.splits import run_split
from genvox.core.matrix import DenseMatrix
from genvox.simulate.gossmann import block_design
from genvox.stats.adjust import design_of
from genvox.stats.multiple import benjamini_hochberg


@pytest.fixture(scope="module")
def planted():
    return block_design(np.random.default_rng(0), (10, 10), n=300, p=120)


def test_the_generator_has_the_covariance_of_equation_14():
    x, y = block_design(np.random.default_rng(0), (2, 2), n=100_000, p=4)
    side = np.array(
        [[1, 0.5, 0.1, 0.1], [0.5, 1, 0.1, 0.1], [0.1, 0.1, 1, 0.1], [0.1, 0.1, 0.1, 1]]
    )
    cross = np.outer([1, 1, 0, 0], [0.4, 0.4, 0, 0])
    np.testing.assert_allclose(
        np.cov(x.T, y.T), np.block([[side, cross], [cross, side]]), atol=0.02
    )


def test_the_published_test_is_equations_10_and_13(planted, monkeypatch):
    x, y = (stats.zscore(side) for side in planted)
    part = np.arange(300) % 3
    monkeypatch.setattr("genvox.analyses.fdr.splits.assign_parts", lambda *_: part)
    data = Data((DenseMatrix(x.T), DenseMatrix(y.T)), np.empty((300, 0)), np.arange(300), 0 * part)
    split = run_split(data, "published", np.random.default_rng(0))
    assert [len(each.p) for each in split.tests] == [50, 50]

    v = np.zeros(120)
    v[split.tests[1].indices] = split.weights[1]
    sigma = np.cov(x[part == 1].T, y[part == 1].T, bias=True)
    omega = (sigma[:120, 120:] @ v) ** 2 + np.diag(sigma)[:120] * (v @ sigma[120:, 120:] @ v)
    x2, y2 = (side[part == 2] - side[part == 2].mean(axis=0) for side in (x, y))
    expected = 2 * stats.norm.sf(np.abs(x2.T @ y2 @ v) / np.sqrt(100 * omega))
    np.testing.assert_allclose(split.tests[0].p, expected[split.tests[0].indices], rtol=1e-7)


def test_the_start_sees_the_largest_entries_of_the_whole_product(planted, monkeypatch):
    monkeypatch.setattr("genvox.core.matrix.BLOCK_VALUES", 9000)
    x, y = map(design_of, planted)
    rows, columns, values = preliminary._largest_entries(x, y, 150)
    product = x.read(slice(None)) @ y.columns(slice(None))
    np.testing.assert_allclose(values, product[rows, columns], rtol=1e-4)
    np.testing.assert_allclose(
        np.abs(values), np.sort(np.abs(product).ravel())[:-151:-1], rtol=1e-4
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"splits": 5},
        {"joint": True},
        {"preliminary": {"method": "l1_s2cca"}},
        {"candidates": 20},
    ],
    ids=str,
)
def test_planted_features_are_found(planted, options):
    found = genvox.fdr_scca(*planted, **options)
    for selected, weights in (
        (found.x_selected, found.x_weights),
        (found.y_selected, found.y_weights),
    ):
        assert np.sum(selected < 10) >= 5 and np.mean(selected < 10) >= 0.7
        np.testing.assert_array_equal(np.flatnonzero(weights), selected)
        assert np.linalg.norm(weights) == pytest.approx(1) and (weights[:10] >= 0).all()


def test_levels_apply_to_each_side_or_to_both_together(planted):
    apart = genvox.fdr_scca(*planted, q=(1e-9, 0.9))
    np.testing.assert_array_equal(apart.x_selected, np.flatnonzero(apart.x_qvalues <= 1e-9))
    np.testing.assert_array_equal(apart.y_selected, np.flatnonzero(apart.y_qvalues <= 0.9))
    joint = genvox.fdr_scca(*planted, joint=True)
    p, q = np.r_[apart.x_pvalues, apart.y_pvalues], np.r_[joint.x_qvalues, joint.y_qvalues]
    np.testing.assert_allclose(q[~np.isnan(p)], benjamini_hochberg(p[~np.isnan(p)]))


def test_repeated_splits_depend_less_on_the_seed(planted):
    def disagreement(splits):
        found = [set(genvox.fdr_scca(*planted, seed=k, splits=splits).x_selected) for k in range(6)]
        return len(set.union(*found) - set.intersection(*found))

    assert disagreement(10) < disagreement(1)


@pytest.mark.parametrize("procedure", ["default", "published"])
def test_covariates_are_removed_whatever_their_effect(planted, procedure):
    z = np.random.default_rng(1).normal(size=(300, 2))
    plain = genvox.fdr_scca(*planted, procedure=procedure, covariates=z)
    shifted = genvox.fdr_scca(
        *(side + z[:, :1] for side in planted), procedure=procedure, covariates=z
    )
    # The published procedure scales features before it regresses, so its variates differ a little.
    np.testing.assert_allclose(
        shifted.x_pvalues, plain.x_pvalues, atol=1e-6 if procedure == "default" else 0.1
    )


@pytest.mark.parametrize("procedure", ["default", "published"])
def test_constant_duplicate_and_missing_columns_are_harmless(planted, procedure):
    x = pd.DataFrame(planted[0].copy())
    x[20], x[21], x[22] = 1.0, x[0], np.nan
    found = genvox.fdr_scca(x, planted[1], procedure=procedure)
    assert np.isfinite(found.x_weights).all() and not {20, 22} & set(found.x_selected)
    assert (0 in found.x_selected) == (21 in found.x_selected)
    assert not len(genvox.fdr_scca(np.ones((300, 4)), planted[1], procedure=procedure).y_selected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"q": 1.5}, "fdr_scca.q"),
        ({"procedure": "publishd"}, "Did you mean 'published'"),
        ({"covariates": np.zeros((5, 1))}, "has 5 rows, but X has 300"),
        ({"families": np.arange(300) % 2}, "2 families"),
        ({"strata": [None] * 300}, "one label for each"),
    ],
)
def test_bad_arguments_are_named(planted, options, message):
    with pytest.raises(genvox.InputError, match=message):
        genvox.fdr_scca(*planted, **options)
