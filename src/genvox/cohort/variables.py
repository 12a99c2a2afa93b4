"""Columns of text as numbers or levels, and those as regressors or strata."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.io.tables.header import is_number
from genvox.io.tables.table import numeric

_MOST_NUMERIC_STRATA = 6


def as_variable(column: pd.Series, path: str, categorical: bool = False) -> pd.Series:
    """Floats if most cells are numbers, else levels that ignore case and spacing."""
    cells = column.dropna()
    if not categorical and 2 * sum(map(is_number, cells)) >= len(cells):
        return numeric(column.to_frame(), path).iloc[:, 0]
    levels = as_levels(column)
    count = len(levels.cat.categories)
    if not categorical and count > max(10, len(cells) / 3):
        raise InputError(
            f"{path}, column '{column.name}': {count} different texts among {len(cells)} people "
            f"({examples(cells)}) make no usable covariate. Turn them into numbers, or leave the "
            "column out of `covariates.columns`."
        )
    return levels


def as_levels(column: pd.Series) -> pd.Series:
    folded = column.map(lambda cell: " ".join(str(cell).casefold().split()), na_action="ignore")
    return folded.astype("category")


def regressors(variable: pd.Series) -> Array:
    """One column for numbers; one for each level but the first. Missing takes the column's mean."""
    if variable.dtype == "category":
        codes = variable.cat.remove_unused_categories().cat.codes.to_numpy()[:, None]
        columns = np.where(codes < 0, np.nan, codes == np.arange(1, codes.max() + 1))
    else:
        columns = variable.to_numpy(dtype=float)[:, None]
    missing = np.isnan(columns)
    mean = np.nansum(columns, axis=0) / np.maximum((~missing).sum(axis=0), 1)
    return np.where(missing, mean, columns)


def cross(variables: Iterable[pd.Series], n: int) -> Indices:
    """One code for each combination of values. A continuous variable counts by its quartile."""
    codes = [np.zeros(n, dtype=int)]
    for variable in variables:
        continuous = variable.dtype != "category" and variable.nunique() > _MOST_NUMERIC_STRATA
        values = pd.qcut(variable, 4, duplicates="drop") if continuous else variable
        codes.append(pd.factorize(values, sort=True)[0])
    return np.unique(np.column_stack(codes), axis=0, return_inverse=True)[1].ravel()
