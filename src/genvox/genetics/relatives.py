"""A ready table of related pairs, as UK Biobank supplies and as KING and PLINK 2 write."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.notes import note, warn
from genvox.genetics.people import as_listed
from genvox.io.genotypes.king import other_half
from genvox.io.tables.cells import HEAD
from genvox.io.tables.header import head_of
from genvox.io.tables.ids import Listed, match, needs_family, with_family
from genvox.io.tables.spec import IdsSpec
from genvox.io.tables.table import find_column, read_records

_HIGHEST = 0.55


def listed_pairs(
    path: str, ids: IdsSpec, people: pd.DataFrame, rows: Indices, above: float
) -> tuple[Indices, Indices, Array]:
    """What `related_pairs` gives, by a table's word. Of a repeated pair the highest counts."""
    paths, tables = [path], [_read_pairs(path)]
    if tables[0].by_king and (other := other_half(path)):
        paths, tables = [path, other], [*tables, _read_pairs(other)]
    elif tables[0].by_king:
        _doubt_half(path, tables[0], people.iloc[rows])
    kinship = np.concatenate([each.kinship for each in tables])
    ends = pd.concat([each.ends[k] for k in (0, 1) for each in tables]).dropna(axis=1)
    place = _places(path, ids, people, ends, rows).reshape(2, -1)
    a, b = place.min(axis=0), place.max(axis=0)
    known = (a >= 0) & (a < b)
    note(
        f"{', with '.join(paths)}{',' * (len(paths) > 1)} lists {len(kinship):,} pairs, and "
        f"{known.sum():,} of them are among the people."
    )
    pairs = pd.DataFrame({"a": a, "b": b, "kinship": kinship})[known & (kinship > above)]
    pairs = pairs.groupby(["a", "b"], as_index=False).max()
    return pairs["a"].to_numpy(), pairs["b"].to_numpy(), pairs["kinship"].to_numpy()


class _Pairs(NamedTuple):
    ends: list[pd.DataFrame]
    """The first and the second person of each pair: `sample`, and `family` if the table has it."""
    kinship: Array
    by_king: bool
    """KING writes the pairs within families to one table, and those between them to another."""
    within: bool
    """Whether the table has one column of families for both people."""


def _read_pairs(path: str) -> _Pairs:
    head = head_of(path)[0]
    # A header alone is what PLINK 2 and KING write for unrelated people.
    no_pairs = find_column(head[-1].cells, "KINSHIP") and len(head) < HEAD
    table = pd.DataFrame(columns=head[-1].cells) if no_pairs else read_records(path)
    first, second, value = (
        _column(table, path, *names)
        for names in (("IID1", "ID1", "sample_a"), ("IID2", "ID2", "sample_b"), ("KINSHIP",))
    )
    kinship = pd.to_numeric(value, errors="coerce").to_numpy(float)
    if len(wrong := value[~(kinship <= _HIGHEST)]):
        raise InputError(
            f"{path}, line {wrong.index[0]}: the kinship is '{wrong.iloc[0]}'. It must be a "
            "number that is 0.5 for duplicates and 0.25 for siblings."
        )
    ends = [pd.DataFrame({"sample": each}) for each in (first, second)]
    families = [find_column(table.columns, f"FID{k}", "FID") for k in (1, 2)]
    if all(families):
        for own, name in zip(ends, families, strict=True):
            own["family"] = table[name].fillna("0")
    by_king = all(families) and find_column(table.columns, "ID1") is not None
    by_king &= find_column(table.columns, "NSNP") != "NSNP"  # early PLINK 2 wrote ID1 too
    return _Pairs(ends, kinship, by_king, families[0] == families[1])


def _doubt_half(path: str, pairs: _Pairs, people: pd.DataFrame) -> None:
    """Warn if the people can have pairs of the kind that this half of KING's output lacks."""
    first, second = (each["family"] for each in pairs.ends)
    families = people.get("family")
    if pairs.within:
        lacking, name = "between", ".kin0"
        possible = families is None or families.nunique() > 1
    else:
        lacking, name = "within", ".kin"
        possible = (families is None or not families.is_unique) and not (first == second).any()
    if possible:
        warn(
            f"{path}: lists no pairs {lacking} families, so any such relatives go unnoticed. KING "
            f"writes them to a {name} file: put that beside this one, under the same name."
        )


def _column(table: pd.DataFrame, path: str, *names: str) -> pd.Series:
    if (name := find_column(table.columns, *names)) is None:
        raise InputError(
            f"{path}: has no column {' or '.join(names)}, only {examples(table.columns, 8)}. A "
            "table of relatives needs two columns of IDs, and KING's kinship."
        )
    if len(empty := table.index[table[name].isna()]):
        raise InputError(f"{path}, line {empty[0]}: '{name}' is empty.")
    return table[name]


def _places(
    path: str, ids: IdsSpec, people: pd.DataFrame, ends: pd.DataFrame, rows: Indices
) -> Indices:
    """Each end's position in `rows`, or -1."""
    if ends.empty:
        return np.empty(0, int)
    number = ends.groupby(list(ends.columns), sort=False).ngroup().to_numpy()
    distinct = ends.drop_duplicates()
    samples, paired = distinct["sample"].tolist(), None
    if "family" in distinct:
        paired = with_family(distinct["family"], samples)
        if ids.family or needs_family(distinct["family"], samples):
            samples, paired = paired, None
    theirs = match(ids, as_listed(people), Listed(path, samples, paired))[rows]
    place = np.full(len(distinct), -1)
    place[theirs[theirs >= 0]] = np.flatnonzero(theirs >= 0)
    return place[number]
