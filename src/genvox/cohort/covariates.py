"""The covariate table: the columns that the config names, and their part in the study."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from genvox.cohort.spec import CohortSpec
from genvox.cohort.variables import as_variable
from genvox.core.errors import InputError, examples
from genvox.core.notes import note
from genvox.io.tables.table import positions, read_table

_NO_FAMILY = ("0", "-9")


@dataclass(frozen=True)
class Covariates:
    """Variables by sample ID, in one table for each use."""

    adjust: pd.DataFrame
    stratify: pd.DataFrame
    blocks: pd.DataFrame
    check: pd.DataFrame
    family: pd.Series
    """Family IDs as text, missing for people without one."""

    @property
    def index(self) -> pd.Index:
        return self.adjust.index

    @property
    def shape(self) -> tuple[int, int]:
        """People by variables to regress out."""
        return self.adjust.shape


def read_covariates(spec: CohortSpec) -> Covariates | None:
    """Read the table of the cohort's settings, if there is one, without its incomplete rows."""
    own, folds = spec.covariates, spec.folds
    family = [folds.family] if folds.family else []
    path = own.path
    if path is None:
        named = [*(own.columns or []), *(own.check or []), *folds.stratify]
        if named := [*named, *folds.blocks, *family]:
            raise InputError(f"The config names {examples(named)}, but no `covariates.path`.")
        return None

    table = read_table(path, own.id_column, own.missing_codes).sort_index()

    def find(names: Sequence[str]) -> list[str]:
        return list(table.columns[positions(list(table.columns), names, path)])

    categorical = find(own.categorical) + find(folds.blocks)

    def variables(names: list[str]) -> pd.DataFrame:
        columns = {name: as_variable(table[name], path, name in categorical) for name in names}
        return pd.DataFrame(columns, index=table.index)

    others = [name for name in table if name.lower() != "fid" and name not in find(family)]
    adjusted = others if own.columns is None else find(own.columns)
    table = _complete_rows(table, variables(adjusted), own.missing, path)
    checked = _usable(table, others, path) if own.check is None else find(own.check)
    families = table[find(family)[0]] if family else pd.Series(None, table.index, dtype=object)
    return Covariates(
        adjust=variables(adjusted),
        stratify=variables(find(folds.stratify)),
        blocks=variables(find(folds.blocks)),
        check=variables(checked),
        family=families.mask(families.isin(_NO_FAMILY)),
    )


def _complete_rows(table: pd.DataFrame, used: pd.DataFrame, policy: str, path: str) -> pd.DataFrame:
    missing = used.isna()
    if empty := list(used.columns[missing.all()]):
        raise InputError(
            f"{path}: {examples(empty)} holds no value. Leave it out of `covariates.columns`."
        )
    incomplete = missing.any(axis=1)
    if not incomplete.any():
        return table
    counts = ", ".join(f"{name}: {count}" for name, count in missing.sum().items() if count)
    outcome = "are left out" if policy == "drop" else "get the cohort's mean"
    note(f"{incomplete.sum():,} people lack a covariate ({counts}) and {outcome}.")
    return table[~incomplete] if policy == "drop" else table


def _usable(table: pd.DataFrame, names: list[str], path: str) -> list[str]:
    """The columns that make variables. One that the config does not name cannot stop a run."""
    usable = []
    for name in names:
        try:
            as_variable(table[name], path)
            usable.append(name)
        except InputError:
            note(
                f"'{name}' is neither numbers nor a few levels, and is not checked as a confounder."
            )
    return usable
