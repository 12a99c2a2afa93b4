"""Matching the people of two inputs, by the rules of the `ids` section."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Indices
from genvox.core.notes import note, warn
from genvox.io.tables.cells import held
from genvox.io.tables.header import ID_NAMES, MISSING, open_grid, plain
from genvox.io.tables.spec import IdsSpec
from genvox.io.tables.spelling import better_spelling, spelt
from genvox.io.text import ending


class Listed(NamedTuple):
    """The people of one input."""

    name: str
    """`genetics`, `imaging`, `covariates`, or a path."""
    samples: Collection[str]
    paired: Collection[str] | None = None
    """The same people as FID_IID, if the input has family IDs that `samples` leaves out."""


def with_family(families: Collection[str], samples: Collection[str]) -> list[str]:
    return [f"{family}_{sample}" for family, sample in zip(families, samples, strict=True)]


def needs_family(families: Collection[str], samples: Collection[str]) -> bool:
    """Whether some ID occurs in more than one family."""
    return len(set(zip(families, samples, strict=True))) > len(set(samples))


def match(ids: IdsSpec, ours: Listed, theirs: Listed, required: bool = True) -> Indices:
    """Where each of our people is among theirs, or -1. If `required`, someone must match."""
    a, b = _keys(ids, ours.name, ours.samples), _keys(ids, theirs.name, theirs.samples)
    found = b.get_indexer(a)
    for own, other in (ours.paired, theirs.samples), (ours.samples, theirs.paired):
        if own is not None and other is not None:
            by_family = _keys(ids, theirs.name, other).get_indexer(_keys(ids, ours.name, own))
            found = max(found, by_family, key=lambda each: np.count_nonzero(each >= 0))
    if ids.link:
        found = _linked(_read_link(ids), ids, (ours.name, theirs.name), a, b, found)

    spare = np.ones(len(b), bool)
    spare[found[found >= 0]] = False
    hint = better_spelling(ids, a, b, a[found < 0], b[spare])
    if required and spare.all():
        raise InputError(
            f"No sample ID is in both {ours.name} and {theirs.name}. IDs in {ours.name} look like "
            f"{examples(sorted(ours.samples))}; in {theirs.name}, like "
            f"{examples(sorted(theirs.samples))}. {hint or _remedy(ids, a, b)}"
        )
    if hint:
        warn(f"Some IDs of {ours.name} and {theirs.name} nearly match, and are not joined. {hint}")
    return found


def _remedy(ids: IdsSpec, a: pd.Index, b: pd.Index) -> str:
    usual = "Name the right column with `id_column`, or a table of both kinds of ID in `ids.link`."
    if ids.link:
        return f"{ids.link} links none of them. Check how it spells them, and `id_column`."
    if not ids.family and (_ends_in(a, b) or _ends_in(b, a)):
        return (
            "If one has FID_IID, set `ids: {family: true}` where the other has a column FID, or "
            f"else name a .fam file in `ids.link`. {usual}"
        )
    return usual


def _ends_in(long: pd.Index, short: pd.Index) -> bool:
    ends = (each[k + 1 :] for each in long[:1000] for k, mark in enumerate(each) if mark == "_")
    return not set(short).isdisjoint(ends)


def _keys(ids: IdsSpec, name: str, samples: Collection[str]) -> pd.Index:
    given = pd.Index(list(map(str, samples)), dtype="str")
    keys = spelt(given, ids)
    if not keys.is_unique:
        alike = given[keys == keys[keys.duplicated()][0]]
        raise InputError(
            f"{name}: the IDs {examples(alike)} become one under the rules of `ids`. Ignore less."
        )
    return keys


def _read_link(ids: IdsSpec) -> pd.DataFrame:
    """The link's IDs, as they are matched. Its first row stays, since it may be no header."""
    rows = [row.cells for row in held(open_grid(str(ids.link), header=False).rows, str(ids.link))]
    cells = pd.DataFrame(rows, dtype="str")
    if cells.shape[1] < 2:
        raise InputError(f"{ids.link}: `ids.link` needs two columns of IDs. Check the separator.")
    names = list(rows[0])
    if ending(str(ids.link)) == ".fam":
        names[:2] = "FID", "IID"
    if {"fid", "iid"} <= set(keys := list(map(plain, names))):
        cells[len(names)] = cells[keys.index("fid")] + "_" + cells[keys.index("iid")]
        names.append("FID_IID")
    for k in range(len(names)):  # pandas writes 313.0 in a column that has a gap
        if cells[k].str.fullmatch(r"[0-9]+\.0").any():
            cells[len(names)] = cells[k].str.removesuffix(".0")
            names.append(names[k])
    link = cells.mask(cells.isin(MISSING)).apply(lambda column: spelt(column, ids))
    return link.set_axis(names, axis=1)


def _linked(
    link: pd.DataFrame,
    ids: IdsSpec,
    names: tuple[str, str],
    a: pd.Index,
    b: pd.Index,
    direct: Indices,
) -> Indices:
    """The link decides. People whom it lacks match as they are, unless its columns share IDs."""
    first, second = _column_of(link, ids, names[0], a), _column_of(link, ids, names[1], b)
    if first is None or second is None:
        return direct
    pairs = np.unique([_rows(link, first, a), _rows(link, second, b)], axis=1)
    pairs = pairs[:, (pairs >= 0).all(axis=0)]
    for own, keys, other, partners in (pairs[0], a, pairs[1], b), (pairs[1], b, pairs[0], a):
        if len(twice := own[pd.Index(own).duplicated()]):
            raise InputError(
                f"{ids.link}: links '{keys[twice[0]]}' to more than one person "
                f"({examples(partners[other[own == twice[0]]])}). Keep one of those rows."
            )
    found = np.full(len(a), -1)
    if not _clash(link.iloc[:, first], link.iloc[:, second]):
        found = np.where(np.isin(direct, pairs[1]), -1, direct)
    found[pairs[0]] = pairs[1]
    if first != second:
        note(f"{ids.link} links {pairs.shape[1]:,} people of {names[0]} and {names[1]}.")
    return found


def _clash(first: pd.Series, second: pd.Series) -> bool:
    """Whether an ID of one column stands in another row of the other."""
    return bool((second.isin(first.dropna()) & (first != second)).any())


def _column_of(link: pd.DataFrame, ids: IdsSpec, name: str, keys: pd.Index) -> int | None:
    """The column that holds an input's IDs: as named, or the one with the most of them."""
    names = list(link.columns)
    hits = np.array([keys.isin(column.dropna()).sum() for _, column in link.items()])
    if (given := ids.link_columns.get(name)) is not None:
        if plain(given) not in map(plain, names):
            raise InputError(f"{ids.link}: there is no column '{given}'. {suggest(given, names)}")
        return int(np.where([plain(name) == plain(given) for name in names], hits, -1).argmax())
    if not hits[best := int(hits.argmax())]:
        return None
    close = np.flatnonzero(2 * hits > hits[best])
    rivals = [best, *(int(k) for k in close if _clash(link.iloc[:, best], link.iloc[:, k]))]
    known = [k for k in rivals if plain(names[k]) in ID_NAMES - {"id"}]
    if len(rivals) > 1 and len(known) != 1:
        raise InputError(
            f"{ids.link}: the columns {examples(names[k] for k in rivals)} could each hold the IDs "
            f"of {name}. Say which, as in `ids.link_columns: {{{name}: {names[best]}}}`."
        )
    return (known or rivals)[0]


def _rows(link: pd.DataFrame, main: int, keys: pd.Index) -> Indices:
    """Whom each row of the link names. Columns of wholly other IDs serve where `main` fails.

    One column of plain numbers never stands in for another: it may count records or sites.
    """
    first = link.iloc[:, main]
    found = keys.get_indexer(first)
    for _, column in link.items():
        alike = pd.DataFrame({"main": first, "other": column}).dropna().drop_duplicates()
        numbers = all(own.str.isdecimal().any() for _, own in alike.items())
        if alike["other"].is_unique and not numbers and not _clash(first, column):
            found = np.where(found < 0, keys.get_indexer(column), found)
    return found
