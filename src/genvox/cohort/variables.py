"""Columns of text as numbers or levels, and those as regressors or strata."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from genvox.cohort.levels import as_levels
from genvox.core.errors import InputError, examples
from genvox.core.home import resource
from genvox.core.kinds import Array, Indices
from genvox.core.notes import note, warn
from genvox.io.tables.dates import as_years, is_date
from genvox.io.tables.header import is_number, plain
from genvox.io.tables.joined import Table
from genvox.io.tables.numbers import has_separators, is_censored

_MOST_NUMERIC_STRATA = 6
_FEW_LEVELS = 10
_SHEET_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:\d+")
_WITH_UNIT = re.compile(r"[-+]?\d[\d.,]*\s*(\D.*)")


def as_variable(column: pd.Series, table: Table, categorical: bool = False) -> pd.Series:
    """Floats if most cells are numbers or dates, else levels that ignore their spelling."""
    name, counts = str(column.name), column.value_counts(sort=False)
    place, cells = f"{table.origin(name)}, column '{name}'", counts.index

    def most(which: Iterable[bool]) -> bool:
        return bool(2 * counts[list(which)].sum() >= counts.sum())

    if errors := list(filter(_SHEET_ERROR.fullmatch, cells)):
        raise InputError(
            f"{place}: '{errors[0]}' is a spreadsheet error. Correct it, leave it empty, or "
            "declare it in `missing_codes`."
        )
    if categorical:
        return as_levels(column, table)
    numbers = np.array([is_number(cell.replace("\N{MINUS SIGN}", "-")) for cell in cells], bool)
    if not numbers.all():
        numbers |= np.array([has_separators(cell) for cell in cells])
        if numbers.sum() > 2:  # else they may be classes, such as <65 and >=65
            numbers |= np.array([is_censored(cell) for cell in cells])
    if most(numbers):
        return table.parse(column)
    if most(map(is_date, cells)):
        try:
            years = as_years(column, place)
            note(f"{place}: dates count as years, unless `categorical` names the column.")
            return years
        except InputError:
            if len(cells) > _FEW_LEVELS:
                raise
    levels = as_levels(column, table)
    if (count := len(levels.cat.categories)) > max(_FEW_LEVELS, counts.sum() / 3):
        raise InputError(
            f"{place}: {count} different texts among {counts.sum()} people ({examples(cells)}) "
            "make no usable covariate. Turn them into numbers, or leave the column out of "
            "`covariates.columns`."
        )
    return levels


def doubt_kind(variable: pd.Series, path: str) -> None:
    """Warn of numbers that are probably levels, and of levels that are probably numbers."""
    name, values = str(variable.name), variable.dropna().unique()
    if variable.dtype == "category":
        units = Counter(found[1] for each in values if (found := _WITH_UNIT.fullmatch(each)))
        if max(units.values(), default=0) > _MOST_NUMERIC_STRATA:
            warn(
                f"{path}: '{name}' holds numbers with a unit ({examples(values)}), which count as "
                f"{len(values)} levels. Remove the unit, or name it in `covariates.categorical`."
            )
    elif (
        plain(name) in resource("tables")["level_names"]
        and len(values) > 2
        and all(values % 1 == 0)
    ):
        warn(
            f"{path}: '{name}' counts as a number, but its {len(values)} values look like codes. "
            "If they are, name it in `covariates.categorical`."
        )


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
