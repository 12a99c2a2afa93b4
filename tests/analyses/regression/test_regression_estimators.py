import numpy as np
import pandas as pd
import pytest
from regression_cases import genotypes, trait
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from genvox.analyses.regression.estimator import SparseClassifier, SparseRegression
from genvox.core.errors import InputError


def not_applicable(estimator):
    return {
        "check_non_transformer_estimators_n_iter": "a path has no single iteration count",
        "check_transformer_n_iter": "a path has no single iteration count",
    }


@parametrize_with_checks(
    [SparseRegression(), SparseClassifier()], expected_failed_checks=not_applicable
)
def test_scikit_learn_contract(estimator, check):
    check(estimator)


@pytest.fixture(scope="module")
def example():
    rng = np.random.default_rng(0)
    X = genotypes(rng, 120, 40)
    return pd.DataFrame(X, columns=[f"rs{j}" for j in range(40)]), trait(rng, X), rng


def test_predictions_match_scikit_learn(example):
    X, y, _ = example
    ours = SparseRegression(lam=8.0, tol=1e-10).fit(X[:80], y[:80])
    theirs = make_pipeline(StandardScaler(), Lasso(8.0 / 80, tol=1e-12, max_iter=10**5))
    np.testing.assert_allclose(
        ours.predict(X[80:]), theirs.fit(X[:80], y[:80]).predict(X[80:]), 1e-6
    )
    assert ours.lam_ == pytest.approx(8.0)


def test_coefficients_are_on_the_scale_of_the_inputs(example):
    X, y, rng = example
    covariates = rng.normal(50, 10, (len(y), 2))
    model = SparseRegression().fit(X, y + 0.3 * covariates[:, 0], covariates)
    by_hand = model.intercept_ + X @ model.coef_ + covariates @ model.covariate_coef_
    np.testing.assert_allclose(model.predict(X, covariates), by_hand)
    np.testing.assert_allclose(model.covariate_coef_, [0.3, 0], atol=0.03)
    with pytest.raises(InputError, match="2 covariates"):
        model.predict(X)


def test_groups_by_column_name_in_a_grid_search(example):
    X, _, rng = example
    labels = np.where(X["rs11"] + X["rs12"] * 0.1 + rng.normal(0, 0.2, len(X)) > 0.8, "AD", "CN")
    groups = {f"gene{g}": list(X.columns[5 * g : 5 * g + 5]) for g in range(8)}
    model = SparseClassifier("sparse_group_lasso", groups=groups)
    search = GridSearchCV(model, {"ratio": [1.0, 0.3]}, cv=3).fit(X, labels)
    assert search.best_params_ == {"ratio": 0.3} and search.best_score_ > 0.8
    assert "rs11" in search.best_estimator_.get_feature_names_out()


def test_a_fit_that_stops_early_says_so(example):
    X, y, _ = example
    with pytest.warns(ConvergenceWarning):
        assert not SparseRegression(solver="proximal_gradient", max_iter=1).fit(X, y).converged_
