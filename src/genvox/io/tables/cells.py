"""Split a text file, a spreadsheet or a Parquet file into rows of trimmed cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from genvox.core.errors import InputError
from genvox.core.limits import limit, limited, past_limit
from genvox.io.tables.containers import PARQUET, WORKBOOKS, parquet_rows, sheet_rows
from genvox.io.text import open_bytes, read_lines

HEAD = 50
"""Rows from which a table's separator, header and decimal mark are decided."""

T = TypeVar("T")

_HEAD_SIZE = 50_000_000  # characters; of a wider table, fewer rows must do
_FEWEST_IN_HEAD = 3
_SPACES = " "
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_COMMA_OUTSIDE_NUMBER = re.compile(r"(?<!\d),|,(?!\d)")
_DECLARED = re.compile(r'"?sep=(.)"?\s*$')
_WORD = re.compile(r"\S+")
_COMMENTS = ("##", "# ", "#\n")


class Row(NamedTuple):
    """The cells of one row, and the line on which it ends."""

    line: int
    cells: list[str]


def read_rows(path: str | Path, sheet: str | None = None) -> tuple[Iterator[Row], str | None]:
    """A file's rows that are not blank, and its separator (None unless it is text)."""
    with open_bytes(path) as stream:
        start = stream.peek(5)[:5]
    if start.startswith(WORKBOOKS) or start == PARQUET:
        found = parquet_rows(path) if start == PARQUET else sheet_rows(path, sheet)
        return _filled((Row(line, cells) for line, cells in enumerate(found, 1)), path), None
    lines, separator, above = read_lines(path), None, 0
    for line in limited(lines, "empty lines", path):
        if declared := _DECLARED.match(line):
            separator = declared[1]
        elif not line.isspace() and not line.startswith(_COMMENTS):
            lines = chain([line], lines)
            break
        above += 1
    head: list[str] = []
    ahead = _kept(lines, head, separator or "\t;, ", path)
    sample = _first((line for line in ahead if not line.isspace()), len)
    separator = separator or _separator(sample)
    return _filled(_split(chain(head, lines), above, separator, path), path), separator


def first_rows(rows: Iterator[Row]) -> list[Row]:
    """Take the rows from which a table's layout is decided."""
    return _first(rows, lambda row: len(row.cells) + sum(map(len, row.cells)))


def held(rows: Iterable[Row], path: str | Path) -> Iterator[Row]:
    """Pass on rows that the caller keeps in memory, while they are within the limit."""
    left = limit("cells held as text")
    for row in rows:
        if (left := left - len(row.cells)) < 0:
            raise past_limit("cells held as text", path)
        yield row


def _kept(
    lines: Iterator[str], head: list[str], separators: str, path: str | Path
) -> Iterator[str]:
    for line in lines:
        _check_width(line, separators, path)
        head.append(line)
        yield line


def _check_width(line: str, separators: str, path: str | Path) -> None:
    """Measure a long line's cells before they are made. A run of spaces parts only two."""
    step = limit("characters in one cell") + 1
    for start in range(0, len(line) - step + 1, step):
        if all(line.find(each, start, start + step) < 0 for each in separators + "\t\n"):
            raise past_limit("characters in one cell", path)
    if len(line) > (most := limit("columns")):
        for separator in separators:
            if line.count(separator) >= most and (
                separator != _SPACES or next(islice(_WORD.finditer(line), most, None), None)
            ):
                raise past_limit("columns", path)


def _first(items: Iterator[T], size: Callable[[T], int]) -> list[T]:
    taken, total = [], 0
    for item in islice(items, HEAD):
        taken.append(item)
        if (total := total + size(item)) > _HEAD_SIZE and len(taken) >= _FEWEST_IN_HEAD:
            break
    return taken


def _filled(rows: Iterator[Row], path: str | Path) -> Iterator[Row]:
    """The rows that are not blank. Both kinds are counted as they come."""
    full, empty = limit("rows"), limit("empty lines")
    for row in rows:
        if any(row.cells):
            if (full := full - 1) < 0:
                raise past_limit("rows", path)
            yield row
        elif (empty := empty - 1) < 0:
            raise past_limit("empty lines", path)


def usual(widths: Iterable[int]) -> tuple[int, int]:
    """The commonest width, the larger one in a tie, and how often it occurs."""
    return max(Counter(widths).items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def _separator(lines: list[str]) -> str:
    """The separator that cuts most lines into the same number of cells."""
    bare = [re.sub(r'"[^"]*"', "q", line) if '"' in line else line for line in lines]
    votes = {}
    for separator in "\t;,":
        width, count = usual(line.count(separator) + 1 for line in bare)
        if width > 1:
            votes[separator] = count
    if not votes:
        return _SPACES
    best = max(votes, key=votes.__getitem__)
    if votes[best] == len(bare) or best == ";":
        return best
    # Some lines do not fit: a title, or else the header of a table that spaces also separate.
    width, count = usual(len(line.split()) for line in bare)
    if width < 2 or count <= votes[best]:
        return best
    if best == ",":
        return best if any(_COMMA_OUTSIDE_NUMBER.search(line) for line in bare) else _SPACES
    first_tabbed = next(line for line in bare if "\t" in line)
    return _SPACES if re.search(r"\s-?[\d.]+\s", first_tabbed) else best


def _split(lines: Iterator[str], above: int, separator: str, path: str | Path) -> Iterator[Row]:
    number, widest = above, min(limit("columns"), limit("characters in one cell"))
    for line in lines:
        number += 1
        if len(line) > widest:
            _check_width(line, separator, path)
        if '"' not in line:
            cells = line.split() if separator == _SPACES else line.rstrip("\n").split(separator)
            if line.isascii() and " " not in line and (separator == "\t" or "\t" not in line):
                yield Row(number, cells)
                continue
        elif separator == _SPACES:
            cells = [bare or text.replace('""', '"') for text, bare in _SPACED_CELL.findall(line)]
        else:
            padding = rf'(?<=") +(?={re.escape(separator)}|$)'
            unpadded = (re.sub(padding, "", part) for part in chain([line], lines))
            reader = csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                cells = next(reader)
            except csv.Error:
                raise InputError(
                    f"{path}, line {number}: a quotation mark is not closed where its cell "
                    "ends. Close it or remove it."
                ) from None
            number += reader.line_num - 1
        yield Row(number, [cell.strip() for cell in cells])
