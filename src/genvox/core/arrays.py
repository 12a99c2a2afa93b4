"""Checks on the arrays that users pass to the library."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices


def from_allel(values: Any) -> Any:
    """A genotype array of scikit-allel as samples by counts of other alleles than the reference.

    Anything else is given back as it is.
    """
    if not hasattr(values, "to_n_alt"):
        return values
    counts = np.asarray(values.to_n_alt(fill=-1)).T
    return np.where(counts < 0, np.float32(np.nan), counts.astype(np.float32))


def check_same_order(X: Any, y: Any) -> None:
    """Refuse two data frames that hold the same samples in different orders."""
    labelled = hasattr(X, "loc") and hasattr(y, "loc")
    if labelled and not X.index.equals(y.index) and set(X.index) == set(y.index):
        raise InputError("X and Y list their samples in different orders. Use Y.loc[X.index].")


def as_numbers(values: ArrayLike, name: str) -> Array:
    """An array of int8, float32 or float64; not a copy if it is one already."""
    try:
        array = np.asarray(from_allel(values))
        if array.dtype in (np.int8, np.float32, np.float64):
            return array
        return array.astype(np.float64, casting="same_kind" if array.dtype != object else "unsafe")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not a dense array of real numbers: {error}") from None


def as_columns(values: ArrayLike, name: str, n: int | None = None) -> Array:
    """Samples by columns, for the `n` rows of X. A vector is one column."""
    array = as_numbers(values, name)
    if array.ndim not in (1, 2) or not len(array):
        raise InputError(f"{name} has shape {array.shape}. Pass a matrix of samples by columns.")
    if n is not None and len(array) != n:
        raise InputError(f"{name} has {len(array)} rows, but X has {n}.")
    if np.isinf(array).any():
        raise InputError(f"{name} holds infinite values. Replace them.")
    return array[:, None] if array.ndim == 1 else array


def as_covariates(covariates: ArrayLike | None, n: int) -> Array:
    """Samples by covariates, possibly none."""
    if covariates is None:
        return np.empty((n, 0))
    values = as_columns(covariates, "covariates", n).astype(np.float64)
    if np.isnan(values).any():
        raise InputError("covariates holds missing values. Impute them or drop those rows.")
    return values


def as_labels(labels: ArrayLike, name: str, n: int) -> Indices:
    """A whole number for each sample's label, which may span several columns."""
    import pandas as pd

    table = pd.DataFrame(np.atleast_1d(labels))
    if len(table) != n or table.isna().to_numpy().any():
        raise InputError(f"`{name}` must have one label for each of the {n} rows of X.")
    return table.groupby(list(table.columns), sort=False).ngroup().to_numpy()


def as_groupings(
    families: ArrayLike | None, strata: ArrayLike | None, n: int
) -> tuple[Indices, Indices]:
    """Each sample's family and stratum. By default all are unrelated, and of one stratum."""
    family = np.arange(n) if families is None else as_labels(families, "families", n)
    return family, np.zeros(n, dtype=int) if strata is None else as_labels(strata, "strata", n)
