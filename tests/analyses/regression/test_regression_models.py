import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from regression_cases import ALPHA, EDGES, MODELS, P, genotypes, solve_exactly, standardised, trait

from genvox.analyses.common.methods import REGRESSIONS
from genvox.analyses.regression.api import regression_path
from genvox.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def example(seed, loss="squared", n=70):
    rng = np.random.default_rng(seed)
    X, covariates = genotypes(rng, n, P, missing=0.02), rng.standard_normal((n, 2))
    y = trait(rng, X) + covariates[:, 0]
    return X, (y > np.median(y)).astype(float) if loss == "logistic" else y, covariates


def path_of(name, X, y, **options):
    return regression_path(X, y, name.split()[0], **MODELS[name], **options)


def test_every_convex_method_has_an_oracle():
    assert {name.split()[0] for name in MODELS} == REGRESSIONS.keys() - {
        "logistic",
        "ncfgs",
        "univariate",
    }


@pytest.mark.parametrize("loss", ["squared", "logistic"])
@pytest.mark.parametrize("name", MODELS)
def test_models_agree_with_cvxpy(name, loss):
    X, y, covariates = example(1, loss)
    path = path_of(name, X, y, covariates=covariates, loss=loss, n_lambdas=12, tol=1e-9)
    assert path.converged.all()
    for step in (1, 6, 11):
        expected = solve_exactly(name, loss, X, y, covariates, path.lambdas[step])
        np.testing.assert_allclose(path.coefs.toarray()[step], expected, atol=2e-4)
    # lambda_max is the least lambda that selects nothing.
    assert np.abs(solve_exactly(name, loss, X, y, covariates, 1.001 * path.lambdas[0])).max() < 1e-5
    assert np.abs(solve_exactly(name, loss, X, y, covariates, 0.99 * path.lambdas[0])).max() > 1e-4


@pytest.mark.parametrize("solver", ["proximal_gradient", "accelerated"])
@pytest.mark.parametrize("loss", ["squared", "logistic"])
@pytest.mark.parametrize("name", ["lasso", "elastic_net", "sparse_group_lasso", "goscar"])
def test_solvers_agree(name, loss, solver):
    X, y, covariates = example(2, loss)
    shared = {"covariates": covariates, "loss": loss, "n_lambdas": 4, "min_ratio": 0.2, "tol": 1e-8}
    default, chosen = path_of(name, X, y, **shared), path_of(name, X, y, solver=solver, **shared)
    assert chosen.converged.all()
    np.testing.assert_allclose(chosen.coefs.toarray(), default.coefs.toarray(), atol=1e-4)


@settings(max_examples=30)
@given(
    st.integers(0, 10**6), st.sampled_from(list(MODELS)), st.sampled_from(["squared", "logistic"])
)
def test_screening_never_changes_a_structured_solution(seed, name, loss):
    X, y, _ = example(seed, loss)
    shared = {"loss": loss, "n_lambdas": 6, "min_ratio": 0.3, "tol": 1e-9}
    whole = path_of(name, X, y, screening="none", **shared)
    for rule in ("auto", "strong"):
        screened = path_of(name, X, y, screening=rule, **shared)
        assert screened.converged.all()
        np.testing.assert_allclose(screened.coefs.toarray(), whole.coefs.toarray(), atol=2e-4)


def test_the_gap_bounds_the_distance_from_the_optimum():
    X, y, _ = example(3)
    Z, centred = standardised(X), y - y.mean()
    rough = path_of("elastic_net", X, y, n_lambdas=5, solver="proximal_gradient", max_iter=2)
    exact = path_of("elastic_net", X, y, n_lambdas=5, tol=1e-11)

    def objective(path):
        b = path.coefs.toarray()
        own = ALPHA * np.abs(b).sum(axis=1) + (1 - ALPHA) * (b**2).sum(axis=1)
        return 0.5 * ((centred - b @ Z.T) ** 2).sum(axis=1) + path.lambdas * own

    excess = (objective(rough) - objective(exact)) / (0.5 * centred @ centred)
    assert not rough.converged[1:].any()
    assert (excess[1:] > 0).all() and (excess[1:] <= rough.gaps[1:]).all()


@pytest.mark.parametrize("seed", range(3))
def test_ncfgs_reaches_a_local_minimum(seed):
    X, y, _ = example(seed)
    path = regression_path(X, y, "ncfgs", graph=EDGES, l1_ratio=ALPHA, n_lambdas=8, tol=1e-10)
    Z, (i, j), rng = standardised(X), np.array(EDGES).T, np.random.default_rng(seed)
    assert path.converged.all() and path.coefs[[1]].nnz

    def objective(b, lam):
        own = ALPHA * np.abs(b).sum(axis=1) + (1 - ALPHA) * np.abs(abs(b[:, i]) - abs(b[:, j])).sum(
            1
        )
        return 0.5 * ((y - y.mean() - b @ Z.T) ** 2).sum(axis=1) + lam * own

    for lam, b in zip(path.lambdas, path.coefs.toarray(), strict=True):
        fused = [np.sign(b) * np.isclose(abs(b), size) for size in np.unique(abs(b))]
        moves = np.vstack([np.eye(P), fused, rng.integers(-1, 2, (500, P))])
        nearby = b + 1e-4 * np.vstack([moves, -moves])
        assert objective(nearby, lam).min() >= objective(b[None], lam)[0] - 1e-8


def test_ncfgs_ignores_which_allele_is_counted():
    X, y, _ = example(4)
    flips = np.where(np.arange(P) % 3, 1, -1)
    options = {"graph": EDGES, "n_lambdas": 6, "tol": 1e-9}
    plain = regression_path(X, y, "ncfgs", **options).coefs.toarray()
    flipped = regression_path(X * flips, y, "ncfgs", **options).coefs.toarray()
    np.testing.assert_allclose(flipped * flips, plain, atol=1e-6)


@pytest.mark.parametrize("method", ["logistic", "elastic_net"])
def test_equal_columns_share_their_weight(method):
    X, y, _ = example(5, "logistic")
    coefs = regression_path(np.hstack([X, 2 - X]), y, method, n_lambdas=6).coefs.toarray()
    assert coefs.any()
    np.testing.assert_allclose(coefs[:, :P], -coefs[:, P:], atol=1e-12)


def test_a_feature_in_two_groups_stays_in_the_smaller():
    X, y, _ = example(6)
    nested = regression_path(X, y, "group_lasso", groups=[range(P), range(4)], n_lambdas=5)
    apart = regression_path(X, y, "group_lasso", groups=[range(4, P), range(4)], n_lambdas=5)
    np.testing.assert_allclose(nested.coefs.toarray(), apart.coefs.toarray())


@pytest.mark.parametrize("method", sorted(REGRESSIONS.keys() - {"univariate"}))
def test_default_structures_and_constant_features(method):
    X, y, _ = example(7, "logistic")
    X[:, 3], X[:, 9] = 1, np.nan
    path = regression_path(X, y, method, n_lambdas=5, min_ratio=0.2)
    assert path.converged.all() and path.coefs.nnz and np.isfinite(path.coefs.data).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "laso"}, "Did you mean 'lasso'"),
        ({"n_lambda": 3}, "Did you mean 'n_lambdas'"),
        ({"l1_ratio": 0.5}, "has no `l1_ratio`"),
        ({"groups": [[0, 1]]}, "does not use `groups`"),
        ({"method": "group_lasso", "screening": "edpp"}, "rule for the lasso"),
        ({"method": "elastic_net", "l1_ratio": 0}, "not sparse"),
        ({"method": "logistic"}, "two values"),
        ({"min_ratio": 0}, "min_ratio"),
        ({"covariates": np.full(70, np.nan)}, "missing values"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_arguments_are_named(options, message):
    X, y, _ = example(8)
    with pytest.raises(InputError, match=message):
        regression_path(X, y, **options)


@pytest.mark.parametrize("name", [name for name in MODELS if "l1_ratio" in MODELS[name]])
def test_a_pure_l1_share_is_the_lasso(name):
    X, y, _ = example(9)
    options = {**MODELS[name], "l1_ratio": 1, "n_lambdas": 4, "tol": 1e-9}
    found, lasso = (
        regression_path(X, y, name.split()[0], **options),
        regression_path(X, y, n_lambdas=4),
    )
    np.testing.assert_allclose(found.coefs.toarray(), lasso.coefs.toarray(), atol=1e-4)
