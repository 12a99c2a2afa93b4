"""Split a text file, a spreadsheet or a Parquet file into rows of trimmed cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from genvox.core.errors import InputError
from genvox.io.tables.containers import PARQUET, WORKBOOKS, parquet_rows, sheet_rows
from genvox.io.text import open_bytes, read_lines

HEAD = 50
"""Rows from which a table's separator, header and decimal mark are decided."""

_SPACES = " "
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_COMMA_OUTSIDE_NUMBER = re.compile(r"(?<!\d),|,(?!\d)")
_DECLARED = re.compile(r'"?sep=(.)"?\s*$')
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
        return (Row(line, cells) for line, cells in enumerate(found, 1) if any(cells)), None
    lines = read_lines(path)
    head: list[str] = []
    sample: list[str] = []
    separator = None
    for line in lines:
        if not sample and (declared := _DECLARED.match(line)):
            separator, line = declared[1], "\n"
        elif not sample and line.startswith(_COMMENTS):
            line = "\n"
        head.append(line)
        if line.strip():
            sample.append(line)
        if len(sample) == HEAD:
            break
    separator = separator or _separator(sample)
    rows = _split(chain(head, lines), separator, path)
    return (row for row in rows if any(row.cells)), separator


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


def _split(lines: Iterator[str], separator: str, path: str | Path) -> Iterator[Row]:
    number = 0
    for line in lines:
        number += 1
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
