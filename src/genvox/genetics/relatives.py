"""A ready table of related pairs, as UK Biobank supplies and as KING and PLINK 2 write."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.notes import note
from genvox.genetics.people import as_listed
from genvox.io.tables.ids import Listed, match, needs_family, with_family
from genvox.io.tables.spec import IdsSpec
from genvox.io.tables.table import find_column, read_records

_HIGHEST = 0.55


def listed_pairs(
    path: str, ids: IdsSpec, people: pd.DataFrame, rows: Indices, above: float
) -> tuple[Indices, Indices, Array]:
    """What `related_pairs` gives, by a table's word. Of a repeated pair the highest counts."""
    table = read_records(path)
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
    ends = pd.DataFrame({"sample": pd.concat([first, second])})
    families = [find_column(table.columns, f"FID{k}", "FID") for k in (1, 2)]
    if all(families):
        ends["family"] = np.concatenate([table[name].fillna("0") for name in families])
    place = _places(path, ids, people, ends, rows).reshape(2, -1)
    a, b = place.min(axis=0), place.max(axis=0)
    known = (a >= 0) & (a < b)
    note(f"{path} lists {len(table):,} pairs, and {known.sum():,} of them are among the people.")
    pairs = pd.DataFrame({"a": a, "b": b, "kinship": kinship})[known & (kinship > above)]
    pairs = pairs.groupby(["a", "b"], as_index=False).max()
    return pairs["a"].to_numpy(), pairs["b"].to_numpy(), pairs["kinship"].to_numpy()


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
