"""The tables that pick genotyped people: whom to keep, and within which groups to test HWE."""

import numpy as np

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Array, Mask
from genvox.core.notes import note
from genvox.genetics.spec import HweGroups
from genvox.io.tables.table import positions, read_ids, read_table


def listed_people(path: str, ids: Array) -> Mask:
    """Which of `ids` a list names."""
    listed = read_ids(path)
    found = np.isin(ids, listed)
    if not found.any():
        raise InputError(
            f"{path}: none of its IDs ({examples(listed)}) is among the genotyped people "
            f"({examples(ids)}). Spell them alike."
        )
    if absent := len(listed) - found.sum():
        note(f"{absent:,} of the {len(listed):,} people in {path} have no genotypes.")
    return found


def hwe_groups(within: HweGroups, ids: Array, people: Mask) -> list[Mask]:
    """The members among `people` of each group that `hwe_within` names, or else of every group."""
    path = within.path
    table = read_table(path, within.id_column)
    column = table.iloc[:, positions(list(table.columns), [within.column], path)[0]]
    labels = column.reindex(ids).fillna("").str.casefold().to_numpy(dtype=str)
    known = sorted(set(labels[people]) - {""})
    if not known:
        raise InputError(
            f"{path}: gives a '{within.column}' for none of the genotyped people "
            f"({examples(ids)}); its IDs look like {examples(table.index)}. Spell them alike."
        )
    names = [name.casefold() for name in within.groups] or known
    for name in set(names) - set(known):
        raise InputError(f"{path}: nobody's {column.name} is '{name}'. {suggest(name, known)}")
    groups = [people & (labels == name) for name in names]
    note(
        f"HWE is tested within {len(groups)} group(s) of '{column.name}', which hold "
        f"{np.sum(groups):,} of {people.sum():,} people. A variant must pass in each."
    )
    return groups
