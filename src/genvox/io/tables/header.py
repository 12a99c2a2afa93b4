"""Find a table's header, its column of sample IDs and its decimal mark."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from genvox.core.errors import InputError
from genvox.core.home import resource
from genvox.core.notes import note
from genvox.io.tables.cells import Row, first_rows, read_rows, usual

MISSING = frozenset({"", ".", "NA", "N/A", "n/a", "na", "NaN", "nan", "NAN", "#N/A", "<NA>"})

_ID_TIERS = [set(tier) for tier in resource("tables")["id_names"]]
ID_NAMES = frozenset().union(*_ID_TIERS)
_PUNCTUATION = re.compile(r"[\W_]")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_COMMA_DECIMAL = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_POINT_DECIMAL = re.compile(r"[-+]?\d*\.\d+([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass
class Grid:
    """An open table: column names ('' where there is none) and rows of exactly that width."""

    path: str | Path
    names: list[str]
    rows: Iterator[Row]
    decimal_comma: bool
    head: list[Row]
    """The first of the rows, as they stand in the file."""
    labels: set[str] = field(default_factory=set)
    factors: set[str] = field(default_factory=set)
    codes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """What the format declares: columns that are no data, columns of levels, and missing codes."""

    def with_points(self, row: Row) -> list[str]:
        """The cells of a row, decimal commas turned to points."""
        if not self.decimal_comma:
            return row.cells
        for cell in row.cells:
            if "." in cell and _THOUSANDS.fullmatch(cell):
                raise InputError(
                    f"{self.path}, line {row.line}: '{cell}' is ambiguous in a table with decimal "
                    "commas. Use one decimal mark and no thousands separators."
                )
        return [c.replace(",", ".") if _COMMA_DECIMAL.fullmatch(c) else c for c in row.cells]


def plain(name: str) -> str:
    """A column name in lower case, without spaces and punctuation."""
    return (name if name.isalnum() else _PUNCTUATION.sub("", name)).lower()


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def unguarded(cell: str) -> str:
    """Drop the apostrophe by which `write_tsv` keeps a spreadsheet from evaluating a name."""
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def open_grid(path: str | Path, header: bool = True) -> Grid:
    """Open a table, passing over any title. Without a header, columns are named '1', '2', ..."""
    head, rest, separator = head_of(path)
    if header:
        return grid_of(path, head, rest, separator)
    body = _below_title(path, head, _first_full_row(head))
    names = [str(k + 1) for k in range(max(_extent(row) for row in body))]
    return grid_of(path, body, rest, separator, names)


def head_of(
    path: str | Path, sheet: str | None = None
) -> tuple[list[Row], Iterator[Row], str | None]:
    """A file's first rows, its other rows and its separator."""
    rows, separator = read_rows(path, sheet)
    if not (head := first_rows(rows)):
        raise InputError(f"{path}: the file is empty. Export the table again.")
    return head, rows, separator


def grid_of(
    path: str | Path,
    head: list[Row],
    rest: Iterator[Row],
    separator: str | None,
    names: list[str] | None = None,
) -> Grid:
    """The table of some rows, among which is a header unless `names` are given."""
    if names is None:
        header, *head = _below_title(path, head, _header_row(head))
        if not head:
            raise InputError(f"{path}: there are no rows below the header. Export the table again.")
        names = _names(header, head, path)
    decimal_comma = separator is not None and _has_decimal_commas(head, separator)
    return Grid(path, names, _even(chain(head, rest), names, path), decimal_comma, head)


def _below_title(path: str | Path, head: list[Row], start: int) -> list[Row]:
    if start:
        note(f"{path}: passed over {start} title line(s) above line {head[start].line}.")
    return head[start:]


def id_position(grid: Grid, id_column: str | None) -> int:
    """Where the sample IDs are: the named column, a usual name, or else the first column."""
    names, path = grid.names, grid.path
    if id_column is not None and id_column in names:
        return names.index(id_column)
    keys = [plain(name) for name in names]
    for tier in _ID_TIERS if id_column is None else ({plain(id_column)},):
        found = [k for k, key in enumerate(keys) if key in tier]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{path}: the columns {' and '.join(repr(names[k]) for k in found)} could each "
                "hold the sample IDs. Name one with `id_column`."
            )
    if id_column is not None:
        raise InputError(
            f"{path}: there is no column '{id_column}'. Set `id_column` to one of "
            f"{', '.join(names[:12])}."
        )
    if names[0]:
        if any(is_number(name) for name in names):
            raise InputError(
                f"{path}: the first row holds numbers and no known name for sample IDs, so it "
                "looks like data. Add a header row, or name the ID column with `id_column`."
            )
        note(f"{path}: took the first column, '{names[0]}', as the sample IDs.")
    return 0


def _extent(row: Row) -> int:
    """The number of cells up to the last that holds anything."""
    return next(k for k in range(len(row.cells), 0, -1) if row.cells[k - 1])


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _first_full_row(head: list[Row]) -> int:
    width, _ = usual(len(row.cells) for row in head)
    least = min(2, usual(_filled(row) for row in head)[0])
    full = (k for k, row in enumerate(head) if len(row.cells) == width and _filled(row) >= least)
    return next(full, 0)


def _header_row(head: list[Row]) -> int:
    """The first row that names every column, or all but the first as R writes them."""
    length, _ = usual(len(row.cells) for row in head)
    width = usual(_filled(row) for row in head)[0]
    for k, row in enumerate(head):
        if _filled(row) >= width and any(plain(cell) in ID_NAMES for cell in row.cells[:200]):
            if len(row.cells) <= length + 1 or k + 1 == len(head):
                return k
            if not any(plain(cell) in ID_NAMES for cell in head[k + 1].cells[:200]):
                return k
    for k, row in enumerate(head[:-1]):
        if _filled(row) >= width and len(row.cells) - length in (0, 1):
            return k
        if _filled(row) == width - 1 and len(row.cells) <= length:
            below = head[k + 1].cells
            if width > 2 or any(cell in MISSING or is_number(cell) for cell in below):
                return k
    return 0


def _names(header: Row, body: list[Row], path: str | Path) -> list[str]:
    names = header.cells
    if all(len(row.cells) == len(names) + 1 for row in body) and any(r.cells[-1] for r in body):
        names = ["", *names]
    names = list(map(unguarded, names[: _extent(Row(header.line, names))]))
    repeated = [name for name, count in Counter(names).items() if name and count > 1]
    if repeated:
        raise InputError(
            f"{path}, line {header.line}: the column name '{repeated[0]}' occurs more than once. "
            "Start the table with a header that gives each column its own name."
        )
    return names


def _even(rows: Iterator[Row], names: list[str], path: str | Path) -> Iterator[Row]:
    width = len(names)
    unnamed = [k for k, name in enumerate(names) if k and not name]
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{path}, line {line}: has {len(cells)} cells where the table has {width} "
                "columns. Complete the row, or quote cells that hold the separator."
            )
        for k in unnamed:
            if cells[k]:
                raise InputError(
                    f"{path}, line {line}: column {k + 1} holds '{cells[k]}' but has no name. "
                    "Name it in the header, or delete it."
                )
        yield Row(line, cells if len(cells) == width else cells[:width])


def _has_decimal_commas(body: list[Row], separator: str) -> bool:
    """Whether commas are decimal marks. '1,234' alone proves it only beside semicolons."""
    cells = [cell for row in body for cell in row.cells[:2000]]
    if any("," in c and _COMMA_DECIMAL.fullmatch(c) and not _THOUSANDS.fullmatch(c) for c in cells):
        return True
    return separator == ";" and not any(_POINT_DECIMAL.fullmatch(cell) for cell in cells)
