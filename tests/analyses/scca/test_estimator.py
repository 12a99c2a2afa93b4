"""SparseCCA as scikit-learn's users meet it."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import zscore
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.utils.estimator_checks import parametrize_with_checks

from benchmarks.blocks import planted_blocks
from genvox import InputError, SparseCCA


@pytest.fixture(scope="module")
def frames():
    X, Y, _, _ = planted_blocks(80, 30, 20, seed=0, active=1)
    return pd.DataFrame(5 * X + 3).add_prefix("snp"), pd.DataFrame(Y).add_prefix("roi")


@parametrize_with_checks([SparseCCA(), SparseCCA("agn", sparsity=0.3, smoothing=1)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_transform_and_score_use_the_training_scale(frames):
    X, Y = frames
    model = SparseCCA(bound=(0.5, 0.6), n_components=2).fit(X[:60], Y[:60])
    a, b = model.transform(X[60:], Y[60:])
    np.testing.assert_allclose(a, (X[60:] - X[:60].mean()) / X[:60].std() @ model.x_weights_)
    expected = np.mean([np.corrcoef(a[:, k], b[:, k])[0, 1] for k in range(2)])
    assert model.score(X[60:], Y[60:]) == pytest.approx(expected)
    assert np.abs(model.y_weights_[:, 0]).sum() == pytest.approx(0.6 * np.sqrt(20))
    assert list(model.set_output(transform="pandas").transform(X)) == ["sparsecca0", "sparsecca1"]


def test_the_covariance_geometry_gives_variates_of_unit_length(frames):
    model = SparseCCA("gn", sparsity=0.3, smoothing=1).fit(*frames)
    assert np.linalg.norm(zscore(frames[0], ddof=1) @ model.x_weights_) == pytest.approx(1)


def test_its_own_tuning_agrees_with_grid_search(frames):
    grid, folds = {"bound": [0.2, 0.5, 0.9]}, KFold(4)
    search = GridSearchCV(SparseCCA(), grid, cv=folds).fit(*frames)
    model = SparseCCA(grid=grid, cv=folds).fit(*frames)
    assert model.best_params_ == search.best_params_
    scores = [each.cv_results_["mean_test_score"] for each in (model, search)]
    np.testing.assert_allclose(*scores, atol=1e-6)


def test_missing_values_become_the_training_mean(frames):
    X, Y = frames
    holed = X.mask(np.random.default_rng(0).random(X.shape) < 0.05)
    a, b = (SparseCCA(bound=0.5).fit(each, Y) for each in (holed, holed.fillna(holed.mean())))
    np.testing.assert_allclose(a.transform(holed), b.transform(holed.fillna(holed.mean())), 1e-5)


def test_groups_may_name_a_frames_columns(frames):
    groups = {f"gene{g}": [f"snp{10 * g + j}" for j in range(10)] for g in range(3)}
    by_name, by_label = (
        SparseCCA(("group", "l1"), sparsity=0.6, bound=0.6, x_groups=given).fit(*frames)
        for given in (groups, np.arange(30) // 10)
    )
    np.testing.assert_array_equal(by_name.x_weights_, by_label.x_weights_)
    assert np.count_nonzero(by_name.x_weights_) == 10


def test_it_warns_of_no_convergence_and_of_empty_components(frames):
    with pytest.warns(ConvergenceWarning):
        assert not SparseCCA(bound=0.3, max_iter=1).fit(*frames).converged_
    with pytest.warns(UserWarning, match="Component 1 has no weights"):
        assert SparseCCA("tree", sparsity=5).fit(*frames).score(*frames) == 0


def test_mistakes_are_explained(frames):
    X, Y = frames
    with pytest.raises(InputError, match="different orders"):
        SparseCCA().fit(X, Y[::-1])
    with pytest.raises(InputError, match="columns that it had"):
        SparseCCA(bound=0.5).fit(X, Y).transform(X, Y.iloc[:, ::-1])
    with pytest.raises(InputError, match="no parameter 'bound'"):
        SparseCCA("tlp", bound=0.5).fit(X, Y)
    with pytest.raises(InputError, match="through `grid`"):
        SparseCCA(bound=[0.1, 0.2, 0.3]).fit(X, Y)
    with pytest.raises(InputError, match="Keep one"):
        SparseCCA(bound=0.1, grid={"bound": [0.2]}).fit(X, Y)
