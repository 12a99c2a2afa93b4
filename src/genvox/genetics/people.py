"""The tables that describe genotyped people: whom to keep, and their groups for HWE."""

from dataclasses import replace

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Array, Mask
from genvox.core.notes import note
from genvox.genetics.spec import HweGroups
from genvox.io.tables.ids import Listed, match, with_family
from genvox.io.tables.joined import Table
from genvox.io.tables.spec import IdsSpec, TableInput
from genvox.io.tables.table import read_people


def listed_people(keep: TableInput, ids: IdsSpec, people: pd.DataFrame) -> Mask:
    """Which of the genotyped people a list names."""
    listed = read_people(keep.paths, replace(keep, ids=ids))
    found = match(ids, _listed(people), listed) >= 0
    if absent := len(listed.samples) - found.sum():
        note(
            f"{absent:,} of the {len(listed.samples):,} people in {listed.name} have no genotypes."
        )
    return found


def _listed(people: pd.DataFrame) -> Listed:
    paired = with_family(people["family"], people["sample"]) if "family" in people else None
    return Listed("genetics", people["sample"], paired)


def _labels(source: TableInput, column: str, ids: IdsSpec, people: pd.DataFrame) -> Array:
    """Each genotyped person's cell in one column of a table, in lower case; '' without one."""
    table = Table(source.paths, replace(source, ids=ids))
    cells = table.text(table.find(column)[:1]).iloc[:, 0].fillna("").str.casefold()
    return np.append(cells.to_numpy(dtype=str), "")[match(ids, _listed(people), table.listed())]


def hwe_groups(within: HweGroups, ids: IdsSpec, people: pd.DataFrame, chosen: Mask) -> list[Mask]:
    """The `chosen` members of each group that `hwe_within` names, or else of every group."""
    path, labels = within.paths[0], _labels(within, within.column, ids, people)
    if not (known := sorted(set(labels[chosen]) - {""})):
        raise InputError(
            f"{path}: gives a '{within.column}' for none of the genotyped people who are kept. "
            "Name another column."
        )
    names = [name.casefold() for name in within.groups] or known
    for name in set(names) - set(known):
        raise InputError(f"{path}: nobody's {within.column} is '{name}'. {suggest(name, known)}")
    groups = [chosen & (labels == name) for name in names]
    note(
        f"HWE is tested within {len(groups)} group(s) of '{within.column}', which hold "
        f"{np.sum(groups):,} of {chosen.sum():,} people. A variant must pass in each."
    )
    return groups
