"""The genotyped people: who is in any file, whom to keep, their sex and groups."""

from dataclasses import replace

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Array, Mask
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.genetics.spec import GeneticsSpec, HweGroups, RecordedSex
from genvox.io.genotypes.source import FEMALE, MALE, SEXES, UNKNOWN, Source
from genvox.io.tables.ids import Listed, match, with_family
from genvox.io.tables.joined import Table
from genvox.io.tables.spec import IdsSpec, TableInput
from genvox.io.tables.table import read_people


def everyone(sources: list[Source], spec: GeneticsSpec) -> pd.DataFrame:
    """The people of all files, in the order of the first, with whatever any file knows of them."""
    first = sources[0]
    people = first.people.set_index("sample")
    for source in sources[1:]:
        own = source.people.set_index("sample")
        if not (known := own.index.isin(people.index)).any():
            raise InputError(
                f"{source.path}: holds none of the people of {first.path}: its IDs look like "
                f"{examples(own.index)}, and those like {examples(people.index)}. Files may be "
                "split by chromosome, but not by people. Merge them, or spell the IDs alike."
            )
        people = pd.concat([people, own[~known]]) if not known.all() else people
        sex = own["sex"].reindex(people.index, fill_value=UNKNOWN)
        people["sex"] = people["sex"].mask(people["sex"] == UNKNOWN, sex)
        people["founder"] &= own["founder"].reindex(people.index, fill_value=True)
    check_limit("people", len(people), first.path)
    people = people.reset_index().dropna(axis=1)
    if spec.sex:
        people["sex"] = _recorded_sex(spec.sex, spec.ids, people)
    return people


def _recorded_sex(source: RecordedSex, ids: IdsSpec, people: pd.DataFrame) -> Array:
    """The table's word where it has one, and else that of the genotype files."""
    labels = pd.Series(_labels(source, source.column, ids, people)).str.removesuffix(".0")
    codes = dict(SEXES)
    if (source.male is None) != (source.female is None):
        raise InputError("`genetics.sex`: give both `male` and `female`, or neither.")
    if source.male is not None and source.female is not None:
        codes = {source.male.casefold(): MALE, source.female.casefold(): FEMALE}
    elif not (found := set(labels) - {""}) & set(codes) or ("0" in found and "2" not in found):
        raise InputError(
            f"{source.paths[0]}: '{source.column}' holds {examples(sorted(found), 5)}. Say which "
            "is which in `genetics.sex.male` and `genetics.sex.female`."
        )
    sex = labels.map(codes)
    note(f"{source.paths[0]} gives the sex of {sex.count():,} of {len(sex):,} genotyped people.")
    return sex.fillna(people["sex"]).to_numpy(int)


def listed_people(keep: TableInput, ids: IdsSpec, people: pd.DataFrame) -> Mask:
    """Which of the genotyped people a list names."""
    listed = read_people(keep.paths, replace(keep, ids=ids))
    found = match(ids, as_listed(people), listed) >= 0
    if absent := len(listed.samples) - found.sum():
        note(
            f"{absent:,} of the {len(listed.samples):,} people in {listed.name} have no genotypes."
        )
    return found


def as_listed(people: pd.DataFrame) -> Listed:
    paired = with_family(people["family"], people["sample"]) if "family" in people else None
    return Listed("genetics", people["sample"], paired)


def _labels(source: TableInput, column: str, ids: IdsSpec, people: pd.DataFrame) -> Array:
    """Each genotyped person's cell in one column of a table, in lower case; '' without one."""
    table = Table(source.paths, replace(source, ids=ids))
    cells = table.text(table.find(column)[:1]).iloc[:, 0].fillna("").str.casefold()
    return np.append(cells.to_numpy(dtype=str), "")[match(ids, as_listed(people), table.listed())]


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
