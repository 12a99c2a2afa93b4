"""The levels of a covariate and the IDs of families, which waves of a cohort spell differently."""

import re
from collections.abc import Collection

import pandas as pd

from genvox.core.errors import examples
from genvox.core.home import resource
from genvox.core.notes import note, warn
from genvox.io.tables.header import plain
from genvox.io.tables.joined import Table
from genvox.io.tables.synonyms import level_key

_WHOLE = re.compile(r"^([-+]?\d+)\.0+$")  # pandas writes 3.0 in a column that has a gap
_PADDING = re.compile(r"(?<![\d.])0+(?=\d)")
_NO_FAMILY = re.compile(r"0|-\d+|(?i:unknown|none|null|missing)")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_COMMON = 3  # people; a level that fewer have may be absent from a wave by chance
_LARGEST_FAMILY = 10  # above it, a usual code is no family unless others are half as large


def as_levels(column: pd.Series, table: Table) -> pd.Series:
    """One level for all spellings of a value, named by the first in order."""
    name = str(column.name)
    folded = column.map(lambda cell: " ".join(str(cell).casefold().split()), na_action="ignore")
    keys = {cell: level_key(_WHOLE.sub(r"\1", cell)) for cell in sorted(folded.dropna().unique())}
    for words in resource("tables")["level_synonyms"]:
        if set(keys.values()) <= set(words):
            keys = {cell: words[key] for cell, key in keys.items()}
    keys = _without_padding(keys, folded, table)
    groups: dict[str, list[str]] = {}
    for cell, key in keys.items():
        groups.setdefault(key, []).append(cell)
    if joined := [" = ".join(cells) for cells in groups.values() if cells[1:]]:
        note(f"{table.place}: in '{name}', {examples(joined, 10)} count as one level each.")
    return folded.map({cell: groups[key][0] for cell, key in keys.items()}).astype("category")


def _without_padding(keys: dict[str, str], cells: pd.Series, table: Table) -> dict[str, str]:
    """01 in one file is 1 in another. Within one file they may differ, and stay apart."""
    bare = {key: _PADDING.sub("", key) for key in keys.values()}
    if len(set(bare.values())) == len(bare):
        return keys
    files = table.files_of(str(cells.name))
    for _, own in cells.dropna().map(keys).groupby(files):
        found = own.drop_duplicates()
        if (twice := found.map(bare).duplicated(keep=False)).any():
            warn(
                f"{table.place}: '{cells.name}' has levels that differ only in leading zeros "
                f"({examples(sorted(found[twice]), 6)}). If they are the same, spell them alike."
            )
            return keys
    return {cell: bare[key] for cell, key in keys.items()}


def names_places(name: str) -> bool:
    """Whether a column's name says that it tells sites, scanners or batches apart."""
    words = {plain(name), *(word.lower() for word in _WORD.findall(name))}
    return not words.isdisjoint(resource("tables")["place_words"])


def doubt_coding(variable: pd.Series, table: Table) -> None:
    """Warn if two files each have a common level that the other lacks, as 0 and 1 against 1 and 2.

    Of columns of numbers, only that of sex is taken for levels.
    """
    name = str(variable.name)
    is_sex = re.search("sex|gender", name, re.I) and variable.nunique() <= 4
    if names_places(name) or not (variable.dtype == "category" or is_sex):
        return
    files = variable.dropna().astype(object).groupby(table.files_of(name))
    counts = {str(path): own.value_counts() for path, own in files}
    for path, own in counts.items():
        for other, theirs in counts.items():
            if len(own) > 1 and _has_own_level(own, theirs) and _has_own_level(theirs, own):
                warn(
                    f"'{name}' holds {examples(own.index, 6)} in {path}, but "
                    f"{examples(theirs.index, 6)} in {other}. If some of these mean the same, "
                    "spell them alike."
                )
                return


def _has_own_level(counts: pd.Series, other: pd.Series) -> bool:
    return bool((counts[~counts.index.isin(other.index)] >= _COMMON).any())


def family_ids(cells: pd.Series, codes: Collection[str], place: str) -> pd.Series:
    """IDs as text, missing for people without a family. `codes` mean missing in other columns."""
    ids = cells.map(lambda cell: _WHOLE.sub(r"\1", cell), na_action="ignore").astype(object)
    ids = ids.mask(ids.map(lambda cell: bool(_NO_FAMILY.fullmatch(str(cell)))).astype(bool))
    sizes = ids.value_counts()
    coded = sizes.index.isin(codes)
    most = max(_LARGEST_FAMILY, 2 * sizes[~coded].to_numpy().max(initial=0))
    if len(crowded := sizes.index[coded & (sizes > most)]):
        warn(
            f"{place}: {sizes[crowded].sum():,} people have {examples(crowded)} in '{cells.name}', "
            "too many for a family, so it counts as missing there too."
        )
    if len(kept := sizes.index[coded & (sizes <= most)]):
        note(f"{place}: {examples(kept)} in '{cells.name}' is a family's ID, and not missing.")
    return ids.mask(ids.isin(crowded))
