"""Covariates and groups reach every estimator through scikit-learn's searches and pipelines."""

import numpy as np
import pytest
import sklearn
from sklearn.metrics import r2_score
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_predict, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from genvox import InputError, SparseCCA, SparseClassifier, SparseRegression

RNG = np.random.default_rng(0)
X, AGE, FAMILY = RNG.standard_normal((150, 12)), RNG.normal(60, 8, (150, 1)), np.arange(150) // 3
Y = 2 * X[:, 3] + 0.2 * AGE[:, 0] + 0.5 * RNG.standard_normal(150)
CASES = [(SparseRegression, Y), (SparseClassifier, np.median(Y) < Y)]


@pytest.fixture(params=[False, True], ids=["plain", "routed"])
def routed(request):
    with sklearn.config_context(enable_metadata_routing=request.param):
        yield request.param


@pytest.mark.parametrize("kind, y", CASES)
def test_a_grouped_search_with_covariates_prefers_the_real_effect(kind, y, routed):
    search = GridSearchCV(kind(), {"ratio": [0.99, 0.3]}, cv=GroupKFold(3), error_score="raise")
    search.fit(X, y, covariates=AGE, groups=FAMILY)
    assert search.best_params_ == {"ratio": 0.3}
    train, test = next(GroupKFold(3).split(X, y, FAMILY))
    model = kind(ratio=0.3).fit(X[train], y[train], AGE[train])
    expected = model.score(X[test], y[test], covariates=AGE[test] if routed else None)
    assert search.cv_results_["split0_test_score"][1] == pytest.approx(expected)


def test_without_covariates_a_score_takes_their_mean():
    model = SparseRegression().fit(X, Y, AGE)
    at_mean = model.predict(X, np.full_like(AGE, AGE.mean()))
    assert model.score(X, Y) == pytest.approx(r2_score(Y, at_mean))
    assert model.score(X, Y, covariates=AGE) == pytest.approx(r2_score(Y, model.predict(X, AGE)))


@pytest.mark.parametrize("kind, y", CASES)
def test_a_pipeline_routes_covariates_to_every_method(kind, y):
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = make_pipeline(StandardScaler(), kind()).fit(X, y, covariates=AGE)
        alone = kind().fit(X, y, AGE)
        for name in {"predict", "predict_proba", "decision_function"} & set(dir(alone)):
            found = getattr(pipeline, name)(X, covariates=AGE)
            np.testing.assert_allclose(found, getattr(alone, name)(X, AGE), atol=1e-6)
        expected = alone.score(X, y, covariates=AGE)
        assert pipeline.score(X, y, covariates=AGE) == pytest.approx(expected)
        with pytest.raises(InputError, match="covariates"):
            cross_val_predict(kind(), X, y, params={"covariates": AGE})


@pytest.mark.parametrize("cv", [3, GroupKFold(3)])
def test_sparse_cca_tunes_with_families_together(cv):
    """Three copies of each person make pure noise look predictable, unless they stay together."""
    x, y = np.random.default_rng(0).standard_normal((2, 50, 60))[:, FAMILY]
    grid = {"bound": [0.5, 0.9]}
    apart = SparseCCA(grid=grid, cv=3).fit(x, y).cv_results_["mean_test_score"]
    together = SparseCCA(grid=grid, cv=cv).fit(x, y, groups=FAMILY).cv_results_["mean_test_score"]
    assert together.max() < 0.3 < 0.5 < apart.max()
    with sklearn.config_context(enable_metadata_routing=True):
        model, params = SparseCCA(grid=grid, cv=cv), {"groups": FAMILY}
        outer = cross_validate(model, x, y, cv=GroupKFold(2), params=params, return_estimator=True)
    assert all(each.cv_results_["mean_test_score"].max() < 0.5 for each in outer["estimator"])


def test_groups_must_label_each_sample():
    with pytest.raises(InputError, match="one label for each"):
        SparseCCA().fit(X, Y, groups=FAMILY[:5])
    with pytest.raises(InputError, match="one group"):
        SparseCCA().fit(X, Y, groups=0 * FAMILY)
