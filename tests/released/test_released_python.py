"""A program written against the release keeps working. record_release.py made the records."""

import inspect
from pathlib import Path

import family_cases
import numpy as np
import pytest
import released_cases as cases

import genvox

NAMES = {commit: cases.recorded("python", commit) for commit in cases.COMMITS}
NUMBERS = cases.recorded("numbers")
PATH_OPTIONS = {
    **{"n_lambdas": 3, "min_ratio": 0.5, "max_features": 8, "l1_ratio": 0.5, "loss": "squared"},
    **{"group_norm": "l2", "groups": [[0, 1], [2, 3]], "graph": None, "tree": None},
    **{"solver": "auto", "screening": "auto", "tol": 1e-3, "max_iter": 5000},
}


@pytest.fixture(scope="module")
def results():
    return cases.results() | {"scan": family_cases.scanned(mixed_model=False)}


def assert_takes_released_calls(function, arguments):
    """Each argument keeps its place, kind and default, and new ones are optional."""
    released = inspect.signature(eval(f"lambda {arguments[1:-1]}: None")).parameters.values()
    now = {k: each for k, each in inspect.signature(function).parameters.items() if k != "self"}
    for place, old in enumerate(released):
        if old.kind is old.VAR_KEYWORD:
            continue  # the options that it took have a test of their own
        new = now.get(old.name)
        assert new is not None, f"{old.name} is gone"
        assert new.kind in (old.kind, old.POSITIONAL_OR_KEYWORD), old.name
        assert old.default in (old.empty, new.default), old.name
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert list(now).index(old.name) == place, old.name
    needed = [old for old in released if old.default is old.empty and old.kind != old.VAR_KEYWORD]
    inspect.Signature(list(now.values())).bind(*needed)


def test_every_name_is_public():
    assert set().union(*NAMES.values()) <= set(genvox.__all__)
    assert issubclass(genvox.InputError, ValueError)
    assert isinstance(genvox.SNAKEFILE, str) and Path(genvox.SNAKEFILE).is_file()
    assert isinstance(genvox.__version__, str)


@pytest.mark.parametrize(
    ("commit", "name"), [(at, name) for at in NAMES for name, own in NAMES[at].items() if own]
)
def test_arguments_methods_and_attributes_stay(commit, name, results):
    thing, released, result = getattr(genvox, name), NAMES[commit][name], results[name]
    assert_takes_released_calls(thing, released["arguments"])
    for method, arguments in released.get("methods", {}).items():
        assert_takes_released_calls(getattr(thing, method), arguments)
    assert [each for each in released["attributes"] if not hasattr(result, each)] == []
    if "unpacks_to" in released:  # here a new field would break `a, b, c, d, e = result`
        for field, value in zip(released["unpacks_to"], result, strict=True):
            assert value is getattr(result, field)


def test_the_options_of_a_path_stay():
    x, y, age = cases.cohort()
    shared = {"covariates": age, "threads": 1, **PATH_OPTIONS}
    path = genvox.regression_path(x, y[:, 0], "sparse_group_lasso", **shared)
    assert path.coefs.shape == (3, 16) and path.coefs[-1, 1] > 0
    stable = genvox.stability_selection(x, y[:, 0], "sparse_group_lasso", subsamples=2, **shared)
    assert stable.frequencies.shape == (16,)
    lasso = genvox.lasso_path(x, y[:, 0], **shared | {"l1_ratio": None, "groups": None})
    assert lasso.coefs.shape == (3, 16)


@pytest.mark.parametrize("name", NUMBERS["results"])
def test_the_numbers_stay(name, results):
    is_random = name in ("fdr_scca", "stability_selection")
    if is_random and cases.random_stream() != NUMBERS["random_stream"]:
        pytest.skip("this NumPy draws other splits than the release's did")
    for field, released in NUMBERS["results"][name].items():
        is_p = field == "p" or field.endswith("values")
        now = cases.numbers_of(results[name], field)
        assert now.shape == np.shape(released), field
        np.testing.assert_allclose(now, released, 1e-6, 0 if is_p else 1e-6, err_msg=field)


def test_a_scan_without_a_mixed_model_gives_the_released_p_values(results):
    released = cases.recorded("numbers", family_cases.COMMIT)
    if cases.random_stream() != released["random_stream"]:
        pytest.skip("this NumPy draws other numbers than the release's did")
    assert results["scan"].ancestry_components and "60 people" in " ".join(results["scan"].notes)
    now, then = np.log(results["scan"].p[10::200]), np.log(released["results"]["scan"]["p"])
    np.testing.assert_allclose(now, then, rtol=1e-3, atol=1e-3)
