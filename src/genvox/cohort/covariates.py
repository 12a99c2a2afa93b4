"""The covariate table: the columns that the config names, and their part in the study."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from genvox.cohort.levels import doubt_coding, family_ids, names_places
from genvox.cohort.spec import CohortSpec
from genvox.cohort.terms import Term, find_terms, term_columns
from genvox.cohort.variables import as_variable, doubt_kind
from genvox.core.errors import InputError, examples
from genvox.core.notes import note, warn
from genvox.core.problems import Problems, refuse
from genvox.io.tables.ids import Listed
from genvox.io.tables.joined import Table
from genvox.io.tables.numbers import missing_spellings


@dataclass(frozen=True)
class Covariates:
    """Variables by sample ID, in one table for each use."""

    adjust: pd.DataFrame
    stratify: pd.DataFrame
    blocks: pd.DataFrame
    check: pd.DataFrame
    site: pd.DataFrame
    """The column that the traits are harmonised over, if any."""
    family: pd.Series
    """Family IDs as text, missing for people without one."""
    paired: pd.Series
    """Each person's FID_IID, or their ID again if the table has no family IDs."""

    @property
    def listed(self) -> Listed:
        paired = self.paired.tolist()
        return Listed("covariates", self.index, None if paired == list(self.index) else paired)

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
    site = [spec.traits.harmonise["site"]] if spec.traits.harmonise else []
    if not own.paths:
        named = [*(own.columns or []), *(own.check or []), *folds.stratify, *own.where]
        if named := [*named, *folds.blocks, *family, *site]:
            raise InputError(f"The config names {examples(named)}, but no `covariates.path`.")
        return None

    table = Table(own.paths, replace(own, ids=spec.ids))

    def find(patterns: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(name for each in patterns for name in table.find(each)))

    family, stratify, blocks = find(family)[:1], find(folds.stratify), find(folds.blocks)
    site = find(site)[:1]
    defaults = own.columns is None or own.check is None
    others = [name for name in table.chosen() if name not in family] if defaults else []
    terms = find_terms(table, own.columns) if own.columns is not None else _plain_terms(others)
    adjusted = list(dict.fromkeys(name for term in terms for name, _ in term.factors))
    checked = others if own.check is None else find(own.check)
    used = list(
        dict.fromkeys(
            [*adjusted, *stratify, *blocks, *site, *([] if own.check is None else checked)]
        )
    )
    levels = {*find(own.categorical), *blocks, *site}
    places = [name for name in used if name in site or (name in levels and names_places(name))]
    cells = table.text([*used, *family], checked, ids=[*family, *places])
    levels |= set(filter(table.is_factor, cells))
    codes = missing_spellings(own.missing_codes if isinstance(own.missing_codes, tuple) else ())
    for name in places:
        _doubt_codes(cells[name], codes, table.origin(name))

    variables = _variables(table, cells, used, levels)
    for name in (each for each in adjusted if each not in levels):
        doubt_kind(variables[name], table.origin(name))
    for name in (each for each in used if each not in site):
        doubt_coding(variables[name], table)
    spare = _usable(table, cells, [name for name in checked if name not in used], levels)
    variables = pd.concat([variables, spare], axis=1)
    columns = {name: x for term in terms for name, x in term_columns(term, variables).items()}
    families = pd.Series(None, cells.index, dtype=object)
    if family:
        families = family_ids(cells[family[0]], codes, table.origin(family[0]))
    people = _complete_people(variables[adjusted], own.missing, table.place).sort_values()
    return Covariates(
        adjust=pd.DataFrame(columns, index=cells.index).loc[people],
        stratify=variables.loc[people, stratify],
        blocks=variables.loc[people, blocks],
        check=variables.loc[people, [name for name in checked if name in variables]],
        site=variables.loc[people, site],
        family=families.loc[people],
        paired=pd.Series(table.listed().paired or cells.index, cells.index).loc[people],
    )


def _doubt_codes(places: pd.Series, codes: frozenset[str], path: str) -> None:
    if len(coded := places[places.isin(codes)]):
        warn(
            f"{path}: {len(coded):,} people have {examples(coded.unique())} in '{places.name}', "
            "which counts as an ID there, and not as missing. To settle it, give `missing_codes` "
            "column by column."
        )


def _plain_terms(names: list[str]) -> list[Term]:
    return [Term(name, ((name, 1),)) for name in names]


def _variables(
    table: Table, cells: pd.DataFrame, names: list[str], levels: set[str]
) -> pd.DataFrame:
    """The columns that the config names. The faults of all of them are reported at once."""
    columns, problems = {}, Problems()
    for name in names:
        with problems:
            columns[name] = as_variable(cells[name], table, name in levels)
    refuse(problems.found)
    return table.screened(pd.DataFrame(columns, index=cells.index))


def _complete_people(used: pd.DataFrame, policy: str, path: str) -> pd.Index:
    missing = used.isna()
    if empty := list(used.columns[missing.all()]):
        raise InputError(
            f"{path}: {examples(empty)} holds no value. Leave it out of `covariates.columns`."
        )
    incomplete = missing.any(axis=1)
    if not incomplete.any():
        return used.index
    counts = ", ".join(f"{name}: {count}" for name, count in missing.sum().items() if count)
    if policy == "drop" and incomplete.all():
        raise InputError(
            f"{path}: everyone lacks a covariate ({counts}). Name fewer in `covariates.columns`."
        )
    outcome = "are left out" if policy == "drop" else "get the cohort's mean"
    note(f"{incomplete.sum():,} people lack a covariate ({counts}) and {outcome}.")
    return used.index[~incomplete] if policy == "drop" else used.index


def _usable(table: Table, cells: pd.DataFrame, names: list[str], levels: set[str]) -> pd.DataFrame:
    """The columns that make variables. One that the config does not name cannot stop a run."""
    columns = {}
    for name in cells.columns.intersection(names):
        with suppress(InputError):
            columns[name] = as_variable(cells[name], table, name in levels)
    if unusable := [name for name in names if name not in columns]:
        note(
            f"{examples(unusable, 10)} is neither numbers nor a few levels, or differs between "
            "files, and is not checked as a confounder."
        )
    return pd.DataFrame(columns, index=cells.index)
