"""Finding columns by name or pattern, and telling labels from measurements."""

import re
from collections.abc import Collection, Iterator

from genvox.core.home import resource
from genvox.io.tables.conventions import is_fraction
from genvox.io.tables.header import ID_NAMES, MISSING, Grid, is_number, plain
from genvox.io.tables.synonyms import column_key

FAMILY_NAMES = ("fid", "id1")

_ID_WORD = re.compile(r"(?:[\W_][iI][dD]|[a-z]I[dD]|UID)$")
_NO_REGION = re.compile(resource("tables")["no_region"])
_ENOUGH = 10  # people, from whom on it means something that no two share a value


def named(names: Collection[str], wanted: str) -> str | None:
    """The column with this name: exactly, or else whatever the case."""
    if wanted in names:
        return wanted
    return next((name for name in names if name.lower() == wanted.lower()), None)


def spelt_like(names: Collection[str], wanted: str) -> str | None:
    """`named`, or else the column that another wave or version would spell so."""
    key = column_key(wanted)
    return named(names, wanted) or next((name for name in names if column_key(name) == key), None)


def fitting(names: Collection[str], pattern: str) -> list[str]:
    """The columns that fit a pattern, in which `*` is any text and `?` any one character."""
    if not set("*?") & set(pattern):
        return []
    rule = re.escape(re.sub(r"\*+", "*", pattern)).replace(r"\*", ".*").replace(r"\?", ".")
    return list(filter(re.compile(rule, re.I | re.S).fullmatch, names))


def is_no_region(name: str) -> bool:
    """Whether a column measures the part of a cortical surface that is no cortex."""
    return _NO_REGION.fullmatch(name) is not None


def label_columns(grid: Grid, at: int) -> Iterator[str]:
    """The columns that number people, scans or rows, besides the sample IDs in column `at`."""
    keys = [plain(name) for name in grid.names]
    rows = [row.cells for row in grid.head if len(row.cells) >= len(keys)]
    known = ID_NAMES | set(resource("tables")["label_names"])
    pedigree = {"pat", "mat", "sid"} if {"pat", "mat"} <= set(keys) else set()
    digits = [(re.findall("[0-9]+", row[at]) or [""])[-1].lstrip("0") for row in rows]
    enough = len({row[at] for row in rows}) >= _ENOUGH
    for k, (name, key) in enumerate(zip(grid.names, keys, strict=True)):
        if k == at or not name or not rows:
            continue
        if key in pedigree:
            yield name
        elif key in known or (enough and _ID_WORD.search(name)):
            if _tells_apart([(row[at], row[k]) for row in rows if row[k] not in MISSING]):
                yield name
        elif enough and is_number(rows[0][k]) and (k < at or rows[0][k].lstrip("0") == digits[0]):
            cells = [row[k].lstrip("0") for row in rows]
            counted = [str(number).lstrip("0") for number in range(len(rows) + 1)]
            row_numbers = k == 0 and cells in (counted[1:], counted[:-1])
            if row_numbers or (cells == digits and max(map(len, cells)) > 2):
                yield name


def _tells_apart(pairs: list[tuple[str, str]]) -> bool:
    """Whether no two people share a value, and none is a fraction."""
    values = {value for _, value in pairs}
    return len(values) == len(set(pairs)) and not any(map(is_fraction, values))
