"""Sparse regression on arrays."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from genvox.analyses.common.methods import REGRESSIONS
from genvox.analyses.regression.arrays import as_data, as_trait
from genvox.analyses.regression.model import Task, solve_paths
from genvox.analyses.regression.spec import RegressionSpec
from genvox.analyses.regression.stability import cast_votes, error_bound
from genvox.analyses.regression.univariate import Tests, each_feature
from genvox.core.arrays import as_groupings
from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Array
from genvox.core.schema import checked, load_schema
from genvox.solvers.regression.problem import RegressionPath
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
    """Whether every path converged."""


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
        X: Samples by features: floats with NaN for missing, or int8 allele counts with -127, -9
            or -1 for missing. A missing value counts as its column's mean.
        y: One value per sample. Samples with NaN are left out.
        n_lambdas: How many lambdas, evenly spaced in their logarithm from lambda_max down.
        min_ratio: The last lambda over lambda_max.
        tol: The largest duality gap over all features, as a share of 0.5 |y|^2.
        **options: Those of `regression_path`.

    Returns:
        The `lambdas`; the `coefs`, sparse, lambdas by features, on Z's scale; and for each lambda
            its `gaps`, whether it `converged`, and the share of features `rejected` by screening.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> path = genvox.lasso_path(X, y, n_lambdas=10, min_ratio=0.5)
        >>> np.flatnonzero(path.coefs.toarray()[-1])
        array([7, 9])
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
    """Minimise loss(y, Z b) + lambda penalty(b) along a path of lambdas.

    Args:
        X: As for `lasso_path`.
        y: As for `lasso_path`. It is not rescaled.
        method: A sparse regression method, named as in a config.
        covariates: Samples by covariates, which are fitted without a penalty.
        threads: How many threads pass over X.
        **options: These keys of a config: `n_lambdas`, `min_ratio`, `max_features`, `loss`,
            `groups`, `group_norm`, `graph`, `tree`, `solver`, `screening`, `tol` and `max_iter`;
            and one `l1_ratio`, by default the middle of the method's grid.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> genes = np.arange(200) // 5
        >>> path = genvox.regression_path(X, y, "group_lasso", groups=genes, min_ratio=0.5)
        >>> np.flatnonzero(path.coefs.toarray()[-1])
        array([5, 6, 7, 8, 9])
    """
    spec, data = spec_from(method, options), as_data(X, covariates)
    task = Task(as_trait(y, len(data.rows), spec.loss), data.everyone, spec.middle_cell)
    most = spec.max_features
    return next(solve_paths(spec, data, [task], spec.ratios, most, _count(threads)))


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
        X: As for `lasso_path`.
        y: As for `lasso_path`.
        method: A sparse regression method, named as in a config.
        subsamples: How many halves.
        threshold: The frequency from which a column counts as stable; above 0.5.
        false_positives: The error bound to aim for, by ending each path once it has selected
            enough columns. None follows every path down to `min_ratio`.
        seed: Seeds the halves.
        covariates: Samples by covariates, which are fitted without a penalty.
        families: A label per sample. Relatives stay in one half.
        strata: A label per sample, which the halves balance.
        threads: How many threads pass over X.
        **options: Those of `regression_path`.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> found = genvox.stability_selection(X, y, subsamples=20, threshold=0.9)
        >>> np.sort(found.selected)
        array([7, 9])
    """
    own = {"subsamples": subsamples, "threshold": threshold, "false_positives": false_positives}
    spec, data = spec_from(method, options, own), as_data(X, covariates)
    n, p = len(data.rows), data.matrix.n_features
    family, stratum = as_groupings(families, strata, n)
    traits, numbers = [as_trait(y, n, spec.loss)], range(int(subsamples))
    votes = cast_votes(spec, data, traits, family, stratum, numbers, seed, _count(threads))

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

    Args:
        X: Samples by features, with missing values written as for `lasso_path`.
        y: One value per sample. Samples with NaN are left out.
        covariates: Samples by covariates, which every regression includes.
        loss: "squared" for Student's t, or "logistic" for Wald's z.
        threads: How many threads pass over X.

    Returns:
        One row per column, with `n`, `beta`, `se`, `statistic` and `p`.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> np.flatnonzero(genvox.univariate_tests(X, y)["p"] < 5e-8)
        array([7, 9])
    """
    import pandas as pd

    spec, data = _checked({"method": "univariate", "loss": loss}), as_data(X, covariates)
    trait = as_trait(y, len(data.rows), spec.loss)
    blocks = [tests for _, _, tests in each_feature(data, [trait], spec.loss, _count(threads))]
    columns = (np.concatenate(column).ravel() for column in zip(*blocks, strict=True))
    return pd.DataFrame(dict(zip(Tests._fields, columns, strict=True)), getattr(X, "columns", None))


def spec_from(method: str, options: Mapping[str, Any], stability: Any = None) -> RegressionSpec:
    """The model that a function's arguments describe, checked as a config would be."""
    sparse = [name for name in REGRESSIONS if name != "univariate"]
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


def _checked(settings: dict[str, Any]) -> RegressionSpec:
    structures = {kind: settings.pop(kind, None) for kind in SOURCES}  # may be Python objects
    return RegressionSpec.of(checked(settings, load_schema("regression")) | structures)


def _count(threads: int) -> int:
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"`threads` must be a whole number from 1, not {threads!r}.")
    return int(threads)
