"""Sparse regression on arrays."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from genvox.arrays import as_labels
from genvox.config.schema import conform, load_schema
from genvox.errors import InputError, suggest
from genvox.kinds import Array
from genvox.regression.arrays import as_data, as_trait
from genvox.regression.methods import METHODS
from genvox.regression.model import Model
from genvox.regression.paths import Task, solve_paths
from genvox.regression.stability import cast_votes, error_bound
from genvox.regression.univariate import Tests, each_feature
from genvox.solvers.problem import RegressionPath
from genvox.structure.spec import SOURCES

if TYPE_CHECKING:
    import pandas as pd

_OPTIONS = (
    *("n_lambdas", "min_ratio", "max_features", "l1_ratio", "loss", "group_norm", *SOURCES),
    *("solver", "screening", "tol", "max_iter"),
)


class Stability(NamedTuple):
    """The result of stability selection."""

    frequencies: Array
    """The share of subsamples that selected each column."""
    scores: Array
    """The mean lambda / lambda_max at which each column entered, taken as 0 where it did not."""
    selected: Array
    """The columns at or above the threshold, by falling frequency and then score."""
    false_positive_bound: float
    """Meinshausen and Buhlmann's bound on the expected number of null columns among them."""
    converged: bool


def lasso_path(
    X: ArrayLike,
    y: ArrayLike,
    n_lambdas: int = 100,
    min_ratio: float = 0.05,
    tol: float = 1e-4,
    **options: Any,
) -> RegressionPath:
    """Minimise 0.5 |y - Z b|^2 + lambda |b|_1 along a path of lambdas.

    y is centred, and Z is X with each column at mean 0 and variance 1 (divisor n).

    Args:
        X: Samples by features: floats with NaN for missing, or int8 allele counts with -127 or
            -9 for missing. A missing value counts as its column's mean.
        y: One value per sample. Samples with NaN are left out.
        n_lambdas: How many lambdas, evenly spaced in their logarithm from lambda_max down.
        min_ratio: The last lambda over lambda_max.
        tol: The largest duality gap over all features, as a share of 0.5 |y|^2.
        options: Those of `regression_path`.

    Returns:
        `lambdas`; `coefs`, sparse, lambdas by features, on Z's scale; and for each lambda its
        `gaps`, whether it `converged`, and the share of features `rejected` by screening.
    """
    grid: dict[str, Any] = {"n_lambdas": n_lambdas, "min_ratio": min_ratio, "tol": tol}
    return regression_path(X, y, "lasso", **grid, **options)


def regression_path(
    X: ArrayLike,
    y: ArrayLike,
    method: str = "lasso",
    *,
    covariates: ArrayLike | None = None,
    threads: int = 1,
    **options: Any,
) -> RegressionPath:
    """Minimise loss(y, Z b) + lambda penalty(b) along a path. X and y are as for `lasso_path`.

    Args:
        method: A sparse regression method, named as in a config.
        covariates: Samples by covariates, which are fitted without a penalty.
        threads: How many threads pass over X.
        options: These keys of a config: `n_lambdas`, `min_ratio`, `max_features`, `loss`,
            `groups`, `group_norm`, `graph`, `tree`, `solver`, `screening`, `tol` and `max_iter`;
            and one `l1_ratio`, by default the middle of the method's grid.
    """
    model, data = model_of(method, options), as_data(X, covariates)
    task = Task(as_trait(y, len(data.rows), model.loss), data.everyone, model.middle_cell)
    most = model.settings["max_features"]
    return next(solve_paths(model, data, [task], model.ratios, most, _count(threads)))


def stability_selection(
    X: ArrayLike,
    y: ArrayLike,
    method: str = "lasso",
    *,
    subsamples: int = 100,
    threshold: float = 0.6,
    false_positives: float | None = 1,
    seed: int = 0,
    covariates: ArrayLike | None = None,
    families: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    threads: int = 1,
    **options: Any,
) -> Stability:
    """Fit paths on random halves of the samples, and count how often each column is selected.

    Args:
        threshold: The frequency from which a column counts as stable; above 0.5.
        false_positives: The error bound to aim for, by ending each path once it has selected
            enough columns. None follows every path down to `min_ratio`.
        families: A label per sample. Relatives stay in one half.
        strata: A label per sample, which the halves balance.
        X, y, method, covariates, threads, options: As for `regression_path`.
    """
    own = {"subsamples": subsamples, "threshold": threshold, "false_positives": false_positives}
    model, data = model_of(method, options, own), as_data(X, covariates)
    n, p = len(data.rows), data.matrix.n_features
    family = np.arange(n) if families is None else as_labels(families, "families", n)
    stratum = np.zeros(n, dtype=int) if strata is None else as_labels(strata, "strata", n)
    traits, numbers = [as_trait(y, n, model.loss)], range(int(subsamples))
    votes = cast_votes(model, data, traits, family, stratum, numbers, seed, _count(threads))

    frequencies = np.bincount(votes.feature, minlength=p) / subsamples
    scores = np.bincount(votes.feature, votes.entry, p) / subsamples
    stable = np.flatnonzero(frequencies >= threshold)
    stable = stable[np.lexsort((-scores[stable], -frequencies[stable]))]
    bound = error_bound(len(votes.feature) / subsamples, threshold, p)
    return Stability(frequencies, scores, stable, bound, bool(votes.converged.all()))


def univariate_tests(
    X: ArrayLike,
    y: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    loss: str = "squared",
    threads: int = 1,
) -> "pd.DataFrame":
    """Regress y on each column of X in turn, leaving out the samples that lack that column.

    Returns one row per column, with `n`, `beta`, `se`, `statistic` and `p`. The test is Student's
    t for the squared loss and Wald's z for the logistic loss.
    """
    import pandas as pd

    model, data = _checked({"method": "univariate", "loss": loss}), as_data(X, covariates)
    trait = as_trait(y, len(data.rows), model.loss)
    blocks = [tests for _, _, tests in each_feature(data, [trait], model.loss, _count(threads))]
    columns = (np.concatenate(column).ravel() for column in zip(*blocks, strict=True))
    return pd.DataFrame(dict(zip(Tests._fields, columns, strict=True)), getattr(X, "columns", None))


def model_of(method: str, options: Mapping[str, Any], stability: Any = None) -> Model:
    """The model that a function's arguments describe, checked as a config would be."""
    sparse = [name for name in METHODS if name != "univariate"]
    if method not in sparse:
        raise InputError(f"There is no sparse regression {method!r}. {suggest(method, sparse)}")
    for name in options.keys() - _OPTIONS:
        raise InputError(f"There is no option `{name}`. {suggest(name, _OPTIONS)}")
    settings = {**options, "method": method, "stability": stability}
    if (l1_ratio := settings.pop("l1_ratio", None)) is not None:
        if np.ndim(l1_ratio):
            raise InputError(f"`l1_ratio` must be one number, not {l1_ratio!r}.")
        settings["grid"] = {"l1_ratio": l1_ratio}
    return _checked(settings)


def _checked(settings: dict[str, Any]) -> Model:
    structures = {kind: settings.pop(kind, None) for kind in SOURCES}  # may be Python objects
    settings, problems = conform(settings, load_schema("regression"))
    if problems:
        raise InputError(" ".join(problems))
    return Model({**settings, **structures})


def _count(threads: int) -> int:
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"`threads` must be a whole number from 1, not {threads!r}.")
    return int(threads)
