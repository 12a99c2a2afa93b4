"""Tables of people as this field's tools write them: without a header, or with two."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from genvox.core.errors import InputError
from genvox.core.notes import note
from genvox.io.tables.header import ID_NAMES, MISSING, Grid, grid_of, head_of, is_number, plain
from genvox.io.text import ending

FAM_COLUMNS = ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"]

_FAMS = (".fam", ".tfam")
_WITH_FID = (*_FAMS, ".eigenvec", ".phen", ".pheno", ".qcovar", ".covar", ".cov")
_OXFORD_TYPES = {"0", "D", "C", "P", "B"}


def open_people(path: str | Path, id_columns: Sequence[str] = (), sheet: str | None = None) -> Grid:
    """Open a table whose rows are people."""
    head, rest, separator = head_of(path, sheet)
    rows, known = [row.cells for row in head], ID_NAMES | set(map(plain, id_columns))
    headed = any(plain(cell) in known for row in rows[:5] for cell in row[:200])
    if not headed and (names := _implied_names(rows, ending(path))):
        note(f"{path}: has no header; its columns are read as {' '.join(names[:7])}.")
        grid = grid_of(path, head, rest, separator, names)
    else:
        grid = _without_second_header(grid_of(path, head, rest, separator))
    if ending(path) in (*_FAMS, ".psam", ".sample"):
        grid.codes = _pedigree_codes(grid)
    return grid


def is_fraction(cell: str) -> bool:
    return is_number(cell) and not float(cell.replace(",", ".")).is_integer()


def _implied_names(rows: list[list[str]], kind: str) -> list[str] | None:
    """Names for a table whose first row is a person, if it shows where its IDs are."""
    width = max(k + 1 for row in rows for k, cell in enumerate(row) if cell)
    if width < 2 or any(len(row) < width for row in rows):
        return None
    rows = [row[:width] for row in rows]
    if kind in _FAMS and width >= len(FAM_COLUMNS) - 1:
        return [*FAM_COLUMNS, *(f"V{k}" for k in range(2, width))][:width]
    first, second = [row[0] for row in rows], [row[1] for row in rows]
    doubled = first == second
    if not doubled and not _starts_with_a_person(rows):
        return None
    if any(map(is_fraction, second)):
        ids = ["IID"]
    elif doubled or kind in _WITH_FID or len(set(first)) < len(first):
        ids = ["FID", "IID"]
    elif len(set(second)) < len(second):
        ids = ["IID"]
    elif not any(map(is_number, second)):
        ids = ["FID", "IID"]
    else:
        return None
    stem = "PC" if kind == ".eigenvec" else "V"
    return ids + [f"{stem}{k + 1}" for k in range(width - len(ids))]


def _starts_with_a_person(rows: list[list[str]]) -> bool:
    """Whether the first row has numbers where the others do, and starts like them."""
    top, below = rows[0], rows[1:]
    if not below or top == [str(k) for k in range(len(top))]:
        return False
    numeric = [k for k in range(min(len(top), 200)) if all(is_number(row[k]) for row in below)]
    return (
        any(numeric)
        and all(is_number(top[k]) or top[k] in MISSING for k in numeric)
        and any(len(row[0]) == len(top[0]) or row[0][:2] == top[0][:2] for row in below)
        and re.search(r"\d", top[0] + top[1] * (not is_number(top[1]))) is not None
    )


def _without_second_header(grid: Grid) -> Grid:
    """Pass over Oxford's row of types, or the descriptions of the NIMH Data Archive."""
    line, cells = grid.head[0]
    if cells[0] == "0" and set(cells) <= _OXFORD_TYPES and plain(grid.names[0]) in ("id", "id1"):
        if ending(grid.path) != ".sample" and set(cells) == {"0"} and "missing" not in grid.names:
            return grid
        types = dict(zip(grid.names, cells, strict=False))
        grid.factors = {name for name, kind in types.items() if kind == "D"}
        grid.labels = {name for name, kind in types.items() if kind == "0"} - {"sex"}
    elif _describes_columns(grid):
        note(f"{grid.path}: passed over line {line}, which describes the columns.")
    else:
        return grid
    if len(grid.head) == 1:
        raise InputError(f"{grid.path}: there are no rows below the header. Export it again.")
    next(grid.rows)
    return replace(grid, head=grid.head[1:])


def _describes_columns(grid: Grid) -> bool:
    top, below = grid.head[0].cells, [row.cells for row in grid.head[1:]]
    if any(map(is_number, top)) or not below:
        return False
    return any(
        (top[k] == name or " " in top[k])
        and not any(" " in "".join(row[k : k + 1]) for row in below)
        for k, name in enumerate(grid.names[: len(top)])
        if plain(name) in ID_NAMES
    )


def _pedigree_codes(grid: Grid) -> dict[str, tuple[str, ...]]:
    """PLINK's unknown sex is 0, and its missing phenotype is -9 or, for a diagnosis, 0."""
    codes: dict[str, tuple[str, ...]] = {}
    for k, name in enumerate(grid.names):
        cells = {cell for row in grid.head for cell in row.cells[k : k + 1]}
        if plain(name) == "sex" and ("2" in cells or ending(grid.path) != ".sample"):
            codes[name] = ("0", "-9")
        elif plain(name) in ("phenotype", "pheno1"):
            codes[name] = ("0", "-9") if {"2"} <= cells <= {"0", "1", "2", "-9", "NA"} else ("-9",)
    return codes
