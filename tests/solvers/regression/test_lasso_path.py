import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from regression_cases import genotypes, lasso_gaps, standardised, trait

from genvox.analyses.regression.api import lasso_path
from genvox.analyses.regression.arrays import as_data
from genvox.analyses.regression.model import rejected_shares
from genvox.core.errors import InputError
from genvox.solvers.regression import lasso
from genvox.solvers.regression.screening import RULES, Origin, Previous
from genvox.solvers.regression.sweep import Sweep

seeds = st.integers(0, 10**6)


@pytest.fixture(scope="module")
def wide():
    rng = np.random.default_rng(0)
    X = genotypes(rng, 101, 20_000, missing=0.01, switch=0.03)
    return X, trait(rng, X)


def test_the_path_is_as_documented(wide):
    X, y = wide
    path = lasso_path(X, y)
    lambda_max = np.abs(standardised(X).T @ y).max()
    np.testing.assert_allclose(path.lambdas, lambda_max * np.geomspace(1, 0.05, 100), rtol=1e-6)
    assert path.coefs.shape == (100, 20_000) and path.coefs[[0]].nnz == 0
    assert path.converged.all() and path.rejected.min() > 0.5
    assert (lasso_gaps(X, y, path) <= path.gaps + 1e-7).all()
    assert lasso_gaps(X, y, lasso_path(X, y, tol=1e-10)).max() <= 1e-10


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("kind", ["int8", "float32", "scaled", "strided"])
def test_every_form_of_the_same_matrix_gives_the_same_path(wide, kind, order):
    X, y = wide[0][:, :6000], wide[1]
    forms = {
        "int8": np.nan_to_num(X, nan=-127).astype(np.int8, order=order),
        "float32": (X + 0.5).astype(np.float32, order=order),
        "scaled": np.array(1e4 + X / 3, order=order),
        "strided": np.array(X.repeat(2, axis=1), order=order)[:, ::2],
    }
    found, expected = lasso_path(forms[kind], y, 30), lasso_path(X, y, 30)
    assert abs(found.coefs - expected.coefs).max() < 1e-5


@settings(max_examples=60)
@given(seeds, st.integers(3, 40), st.integers(1, 600), st.integers(0, 2), st.booleans())
def test_small_pools_still_give_the_optimum(seed, n, p, k, dosages):
    """Tiny samples are full of copies, constant columns and exact linear dependence."""
    rng = np.random.default_rng(seed)
    X = genotypes(rng, n, p, missing=0.03 * (n > 8))
    X += dosages * rng.uniform(0, 0.1, X.shape)
    X[:2, 0] = 0, 2
    y, covariates = trait(rng, X), rng.standard_normal((n, k * (n > 5)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lasso, "_LEAST_POOL", 8)
        path = lasso_path(X, y, 25, 0.01, 1e-9, covariates=covariates)
    assert path.converged.all()
    assert lasso_gaps(X, y, path, covariates).max() <= 1e-9


def test_nearly_equal_columns_are_not_taken_for_copies():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((100, 1)) + 1e-3 * rng.standard_normal((100, 6000))
    X[:, 1::2] = -X[:, ::2]
    y = X[:, 0] + rng.standard_normal(100)
    path = lasso_path(X, y, 20)
    assert lasso_gaps(X, y, path).max() < 1e-6
    assert abs(path.coefs[:, ::2] + path.coefs[:, 1::2]).max() == 0


def test_order_of_rows_and_columns_and_threads_change_nothing(wide):
    X, y = wide
    X = np.hstack([X, 2 - X[:, ::3]])
    rng = np.random.default_rng(1)
    rows, columns = rng.permutation(len(X)), rng.permutation(X.shape[1])
    expected = lasso_path(X, y, 40).coefs[:, columns]
    found = lasso_path(X[rows][:, columns], y[rows], 40, threads=2).coefs
    assert abs(found - expected).max() < 1e-5


def test_batched_problems_match_their_own_paths(wide):
    X, y = wide
    rng = np.random.default_rng(2)
    covariates = rng.standard_normal((len(X), 2))
    data, subsets = (
        as_data(X, covariates),
        [rng.permutation(len(X))[:size] for size in (40, 61, 80)],
    )
    problems = [data.pose(y, people) for people in subsets]
    paths = lasso.lasso_paths(data.matrix, problems, np.geomspace(1, 0.05, 50))
    for people, path in zip(subsets, paths, strict=True):
        assert lasso_gaps(X[people], y[people], path, covariates[people]).max() < 1e-6


def test_missing_traits_are_left_out(wide):
    X, y = wide[0][:, :500], wide[1].copy()
    y[::4] = np.nan
    known = ~np.isnan(y)
    assert abs(lasso_path(X, y).coefs - lasso_path(X[known], y[known]).coefs).max() < 1e-6


@pytest.mark.parametrize("solver", ["auto", "accelerated"])
def test_max_features_ends_the_path(wide, solver):
    X, y = wide[0][:, :5000], wide[1]
    whole, cut = lasso_path(X, y), lasso_path(X, y, max_features=20, solver=solver, tol=1e-8)
    length = len(cut.lambdas)
    seen = [len(np.unique(whole.coefs[:stop].indices)) for stop in (length - 1, length)]
    assert seen[0] < 20 <= seen[1]


@pytest.mark.parametrize("screening", ["auto", "edpp"])
def test_nothing_to_explain_gives_zeros(wide, screening):
    X, y = wide[0][:, :50], wide[1]
    for path in (
        lasso_path(X, np.full(len(X), 0.1), screening=screening),
        lasso_path(np.full_like(X, 0.1), y, screening=screening),
        lasso_path(X, y, covariates=y, screening=screening),
    ):
        assert path.coefs.nnz == 0 and path.converged.all() and len(path.lambdas) == 100


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        (np.ones(5), np.arange(5), "shape"),
        (np.eye(5), np.arange(4), "5 rows"),
        (np.full((5, 2), np.inf), np.arange(5), "infinite"),
        (np.full((5, 2), -1, np.int8), np.arange(5), "allele counts"),
        ([["a", "b"]] * 5, np.arange(5), "real numbers"),
        (np.eye(5), np.full(5, np.nan), "too few"),
    ],
)
def test_bad_arrays_are_named(X, y, message):
    with pytest.raises(InputError, match=message):
        lasso_path(X, y)


def test_the_lasso_agrees_with_glmnet(tmp_path):
    probe = ["Rscript", "-e", "library(glmnet)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("R's glmnet is not installed")
    rng = np.random.default_rng(3)
    X = genotypes(rng, 90, 300)
    y = trait(rng, X)
    path = lasso_path(X, y, 20, 0.1, 1e-10)
    for name, values in {"X": X, "y": y, "lambdas": path.lambdas / len(y)}.items():
        np.savetxt(tmp_path / name, values)
    script = """
        fit <- glmnet::glmnet(as.matrix(read.table("X")), scan("y"), lambda = scan("lambdas"),
                              thresh = 1e-16)
        write.table(t(as.matrix(fit$beta)), "beta", row.names = FALSE, col.names = FALSE)
    """
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True, capture_output=True)
    expected = np.loadtxt(tmp_path / "beta") * X.std(axis=0)
    np.testing.assert_allclose(path.coefs.toarray(), expected, atol=1e-5)


def screening_example(seed, n, p):
    rng = np.random.default_rng(seed)
    X, covariates = genotypes(rng, n, p, missing=0.02), rng.standard_normal((n, seed % 3))
    return X, trait(rng, X, noise=0.5), covariates


@settings(max_examples=12)
@given(seeds, st.integers(15, 50), st.integers(5, 150))
def test_screening_never_changes_a_solution(seed, n, p):
    X, y, covariates = screening_example(seed, n, p)
    exact = lasso_path(X, y, 10, 0.2, 1e-10, covariates=covariates)
    for rule in ["none", *RULES]:
        path = lasso_path(X, y, 10, 0.2, 1e-10, covariates=covariates, screening=rule)
        assert lasso_gaps(X, y, path, covariates).max() <= 1e-10
        assert abs(path.coefs - exact.coefs).max() < 1e-4


@given(seeds, st.integers(8, 60), st.integers(2, 200), st.sampled_from([3, 10, 60]))
def test_a_safe_rule_never_discards_an_active_feature(seed, n, p, n_lambdas):
    X, y, covariates = screening_example(seed, n, p)
    path = lasso_path(X, y, n_lambdas, 0.1, 1e-10, covariates=covariates)
    data, coefs, Z = as_data(X, covariates), path.coefs.toarray(), standardised(X)
    problem = data.pose(y, data.everyone)
    origin = Origin.of(data.matrix, problem, Sweep(data.matrix, [problem], float))
    for step in range(1, n_lambdas):
        r = problem.project(y - Z @ coefs[step - 1])
        previous = Previous(path.lambdas[step - 1], r, Z.T @ r, np.abs(coefs[step - 1]).sum())
        kept = {name: rule(origin, previous, path.lambdas[step]) for name, rule in RULES.items()}
        for name in ("safe", "dome", "edpp", "gap_safe"):
            assert kept[name][coefs[step] != 0].all(), name
        assert (kept["dome"] <= kept["safe"]).all()


def test_rejected_shares_are_those_of_a_screened_path():
    X, y, _ = screening_example(0, 60, 400)
    steps = np.arange(1, 40)
    shares = rejected_shares(as_data(X), y, lasso_path(X, y, 40, 0.1, 1e-10), steps)
    for rule in RULES:
        screened = lasso_path(X, y, 40, 0.1, 1e-12, screening=rule)
        np.testing.assert_allclose(shares[rule], screened.rejected[steps], atol=1.5 / 400)
        assert max(shares[rule]) > 0.8
    assert np.mean(shares["edpp"]) > np.mean(shares["dome"]) > np.mean(shares["safe"])
