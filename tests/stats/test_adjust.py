import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.design import DenseDesign
from genvox.core.matrix import DenseMatrix, PackedMatrix, SomeSamples, pack
from genvox.stats.adjust import Adjustment

TRAIN, TEST = np.arange(40), np.arange(40, 60)


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    covariates = rng.normal(size=(60, 3)) * [1, 1000, 0.001] + 5
    values = rng.normal(size=(7, 60)) + covariates[:, 0]
    values[rng.random(values.shape) < 0.1] = np.nan
    return values, covariates


def test_held_out_rows_get_the_training_regression(data):
    values, covariates = data
    fitted = Adjustment(DenseMatrix(values), TRAIN, covariates)
    regressors = sm.add_constant(covariates)
    for j, feature in enumerate(values):
        filled = np.where(np.isnan(feature), np.nanmean(feature[TRAIN]), feature)
        ols = sm.OLS(filled[TRAIN], regressors[TRAIN]).fit()
        expected = (filled - ols.predict(regressors)) / ols.resid.std(ddof=1)
        np.testing.assert_allclose(fitted.design().read(slice(None))[j], expected[TRAIN], atol=1e-8)
        np.testing.assert_allclose(
            fitted.design(TEST).read(slice(None))[j], expected[TEST], atol=1e-8
        )


def test_cohort_scope_regresses_on_everyone_and_scales_on_training_rows(data):
    values, covariates = np.nan_to_num(data[0]), data[1]
    fitted = Adjustment(DenseMatrix(values), TRAIN, covariates, regress_on=np.arange(60))
    residual = sm.OLS(values[0], sm.add_constant(covariates)).fit().resid[TRAIN]
    expected = (residual - residual.mean()) / residual.std(ddof=1)
    np.testing.assert_allclose(fitted.design().read(slice(None))[0], expected, atol=1e-8)


def test_collinear_covariates_and_absent_levels_change_nothing(data):
    values, covariates = data
    absent = np.isin(np.arange(60), TEST[:3])
    padded = np.column_stack([covariates, 2 * covariates[:, 0] - 1, np.ones(60), absent])
    plain, redundant = (Adjustment(DenseMatrix(values), TRAIN, z) for z in (covariates, padded))
    assert redundant.basis.rank == plain.basis.rank == 4
    np.testing.assert_allclose(
        redundant.read(slice(None), TEST), plain.read(slice(None), TEST), atol=1e-8
    )


def test_features_without_training_variance_are_zero_everywhere(data):
    values, covariates = data
    values[0, TRAIN], values[1], values[2] = 0.1, np.nan, 3 * covariates[:, 1]
    block = Adjustment(DenseMatrix(values), TRAIN, covariates).read(slice(None), np.arange(60))
    assert not block[:3].any()
    assert np.isfinite(block).all() and block[3:].all()


@pytest.mark.parametrize("rows", [None, TEST], ids=["training", "held out"])
@pytest.mark.parametrize("regress_on", [None, np.arange(60)], ids=["fold", "cohort"])
@pytest.mark.parametrize("packed", [False, True], ids=["dense", "packed"])
def test_a_streamed_design_gives_the_products_of_a_dense_one(
    data, monkeypatch, packed, regress_on, rows
):
    values, covariates = data
    store = DenseMatrix(values)
    if packed:
        values = np.floor(values) % 3
        store = PackedMatrix(pack(values), 60)
    order = np.random.default_rng(1).permutation(60)
    held = Adjustment(DenseMatrix(values[:, order]), TRAIN, covariates, regress_on).design(rows)
    monkeypatch.setattr("genvox.core.design.MAX_DENSE_BYTES", 0)
    monkeypatch.setattr("genvox.core.matrix.BLOCK_VALUES", 150)
    streamed = Adjustment(SomeSamples(store, order), TRAIN, covariates, regress_on).design(rows)
    assert isinstance(held, DenseDesign) and not isinstance(streamed, DenseDesign)

    dense, weights = held.values, np.arange(14.0).reshape(7, 2) * (np.arange(7) % 3)[:, None]
    scores = np.cos(np.arange(2 * held.n)).reshape(-1, 2) + 1
    for column in (slice(None), 0):
        w, s = weights[:, column], scores[:, column]
        np.testing.assert_allclose(streamed.dot(w), dense.T @ w, atol=1e-9)
        np.testing.assert_allclose(streamed.tdot(s), dense @ s, atol=1e-9)
    np.testing.assert_allclose(streamed.gram, dense.T @ dense, atol=1e-9)


@given(st.integers(1, 5), st.integers(1, 13), st.integers(0, 1000))
def test_packed_calls_come_back_unchanged(p, n, seed):
    counts = np.random.default_rng(seed).choice([0, 1, 2, np.nan], (p, n))
    np.testing.assert_array_equal(PackedMatrix(pack(counts), n).read(), counts)
