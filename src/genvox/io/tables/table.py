"""The reader that every table shares, and the writer of tables that people read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike
from pyarrow import csv

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.io.atomic import atomic
from genvox.io.tables.header import (
    ID_NAMES,
    MISSING,
    Grid,
    id_position,
    is_number,
    open_grid,
    plain,
    unguarded,
)
from genvox.io.tables.numbers import Codes, missing_spellings, to_floats

_FORMULA = r"[=+\-@\t\r]"
_LONG = 100_000


def read_table(
    path: str | Path, id_column: str | None = None, missing_codes: Codes = ()
) -> pd.DataFrame:
    """A table of trimmed text cells (None where missing), indexed by sample ID in file order."""
    names, rows = sample_rows(path, id_column, keep_family=True)
    names = ["FID" if name == "#FID" else name for name in names]
    missing = missing_spellings(missing_codes)
    samples, cells = [], []
    for sample, row in rows:
        samples.append(sample)
        cells.append([None if cell in missing else cell for cell in row])
    values = np.array(cells, dtype=object).reshape(len(samples), len(names))
    return pd.DataFrame(values, pd.Index(samples, name="sample"), names, dtype=object)


def numeric(table: pd.DataFrame, path: str | Path) -> pd.DataFrame:
    """A table of text cells as floats, NaN where missing. A stray cell is an error."""
    cells = table.to_numpy(dtype=object, na_value="")
    names, kind = list(table.columns), table.index.name or "row"
    values = np.empty(table.shape)
    for k, label in enumerate(table.index):
        values[k] = to_floats(cells[k].tolist(), MISSING, names, f"{path}, {kind} {label}")
    return pd.DataFrame(values, table.index, table.columns, copy=False)


def whole_numbers(column: pd.Series, path: str | Path) -> Indices:
    """A column of text cells, such as positions, as integers. None may be missing."""
    cells = column.to_numpy(dtype=object, na_value="")
    values = pd.to_numeric(cells, errors="coerce").astype(float)
    wrong = ~(np.abs(values) < 2**53) | (values != np.round(values))
    if wrong.any():
        k = wrong.argmax()
        raise InputError(
            f"{path}, {column.index.name} {column.index[k]}, column '{column.name}': "
            f"'{cells[k]}' is not a whole number. Correct it; positions are in base pairs."
        )
    return values.astype(np.int64)


def read_numeric(
    path: str | Path,
    id_column: str | None = None,
    missing_codes: Codes = (),
    columns: Sequence[str] | None = None,
    dtype: DTypeLike = np.float64,
) -> pd.DataFrame:
    """`numeric(read_table(...)[columns])`, a row at a time, so that no text is held."""
    names, rows = sample_rows(path, id_column)
    chosen = None if columns is None else positions(names, columns, path)
    names = names if chosen is None else [names[k] for k in chosen]
    missing = missing_spellings(missing_codes)
    samples = []

    def numbers() -> Iterator[Array]:
        for sample, row in rows:
            samples.append(sample)
            cells = row if chosen is None else [row[k] for k in chosen]
            yield to_floats(cells, missing, names, f"{path}, sample {sample}")

    if not names:
        raise InputError(f"{path}: has sample IDs but no other column. Check the separator.")
    values = np.fromiter(numbers(), np.dtype((dtype, (len(names),))))
    return pd.DataFrame(values, pd.Index(samples, name="sample"), names, copy=False)


def read_records(path: str | Path, header: bool = True) -> pd.DataFrame:
    """A table without sample IDs, as text cells indexed by line. Only an empty cell is missing.

    With `header=False` every row is data, and the columns are named '1', '2', ...
    """
    grid = open_grid(path, header)
    rows = {r.line: [unguarded(cell) or None for cell in grid.with_points(r)] for r in grid.rows}
    values = np.array(list(rows.values()), dtype=object)
    table = pd.DataFrame(values, pd.Index(list(rows), name="line"), grid.names, dtype=object)
    return table.loc[:, table.columns != ""]


def read_ids(path: str | Path, id_column: str | None = None) -> list[str]:
    """Sample IDs in file order: from a table with a header, one to a line, or as FID IID."""
    rows = read_records(path, header=False)
    headed = id_column is not None or any(plain(cell or "") in ID_NAMES for cell in rows.iloc[0])
    if headed or rows.shape[1] > 2:
        return [sample for sample, _ in sample_rows(path, id_column)[1]]
    grid = open_grid(path, header=False)
    return [sample for sample, _ in _identified(grid, len(grid.names) - 1, [])]


def find_column(names: Iterable[str], *wanted: str) -> str | None:
    """The column with the first of the wanted names, whatever its case and punctuation."""
    known = {plain(name): name for name in names}
    return next((known[key] for key in map(plain, wanted) if key in known), None)


def positions(names: Sequence[str], wanted: Sequence[str], path: str | Path) -> list[int]:
    """Where the wanted columns are: by exact name, or else whatever the case."""
    known = {name.lower(): k for k, name in enumerate(names)}
    known |= {name: k for k, name in enumerate(names)}
    found = [known.get(name, known.get(name.lower(), -1)) for name in wanted]
    if -1 in found:
        raise InputError(
            f"{path}: there is no column '{wanted[found.index(-1)]}'. "
            f"Choose from {', '.join(names[:12])}{', ...' * (len(names) > 12)}."
        )
    return found


def sample_rows(
    path: str | Path, id_column: str | None = None, keep_family: bool = False
) -> tuple[list[str], Iterator[tuple[str, list[str]]]]:
    """The names of a table's data columns, and a stream of (sample ID, cells).

    Row numbers are not data. Nor, unless `keep_family`, is PLINK's FID before the IID.
    """
    grid = open_grid(path)
    at = id_position(grid, id_column)
    skipped = {k for k, name in enumerate(grid.names) if not name} | {at}
    if at and plain(grid.names[at - 1]) in ("fid", "id1") and not keep_family:
        skipped.add(at - 1)
    names = [name for k, name in enumerate(grid.names) if k not in skipped]
    return names, _identified(grid, at, sorted(skipped, reverse=True))


def write_tsv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame's columns, not its index, atomically, with NA for missing.

    Text that a spreadsheet would evaluate, such as `=1+1`, gets a leading apostrophe.
    """
    safe = frame.copy(deep=False)
    for k, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(k, _inert_column(frame.iloc[:, k]))
    safe.columns = pd.Index([_inert(name) for name in frame.columns])
    with atomic(Path(path)) as partial:
        options = {"sep": "\t", "index": False, "na_rep": "NA", "lineterminator": "\n"}
        safe.iloc[:0].to_csv(partial, **options)
        if len(safe) < _LONG or not _append_quickly(safe, partial):
            safe.to_csv(partial, **options)


def write_values(
    samples: Sequence[str], names: Sequence[str], rows: Iterable[Array], path: Path
) -> None:
    """Write a row of numbers for each sample, like `write_tsv`, but quickly at any width."""
    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        file.write("\t".join(map(_field, ["sample", *names])) + "\n")
        for sample, row in zip(samples, rows, strict=True):
            cells = pa.array(row, from_pandas=True).cast(pa.string()).fill_null("NA")
            line = pc.binary_join(pa.ListArray.from_arrays([0, len(cells)], cells), "\t")[0]
            file.write(f"{_field(sample)}\t{line.as_py()}\n")


def _field(name: str) -> str:
    text = str(_inert(name))
    return '"' + text.replace('"', '""') + '"' if re.search('["\t\r\n]', text) else text


def _append_quickly(frame: pd.DataFrame, path: Path) -> bool:
    """Write rows through Arrow, unless a cell needs quotes or Arrow would spell it otherwise."""
    if any(dtype in (bool, object) for dtype in frame.dtypes):
        return False
    options = csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    try:
        with path.open("ab") as file:
            for batch in pa.Table.from_pandas(frame, preserve_index=False).to_batches(_LONG):
                texts = [column.cast(pa.string()).fill_null("NA") for column in batch.columns]
                csv.write_csv(pa.record_batch(texts, names=batch.schema.names), file, options)
    except pa.ArrowInvalid:
        return False
    return True


def _inert(value: object) -> object:
    risky = isinstance(value, str) and len(value) > 1 and re.match(_FORMULA, value)
    return f"'{value}" if risky and not is_number(str(value)) else value


def _inert_column(column: pd.Series) -> pd.Series:
    texts = column.cat.categories if column.dtype == "category" else column
    risky = texts.astype("str").str.match(_FORMULA).any()
    return column.astype(object).map(_inert) if risky else column


def _identified(grid: Grid, at: int, skipped: list[int]) -> Iterator[tuple[str, list[str]]]:
    seen: dict[str, int] = {}
    for row in grid.rows:
        sample, place = unguarded(row.cells[at]), f"{grid.path}, line {row.line}"
        if not sample:
            raise InputError(f"{place}: the sample ID is empty. Fill it in or delete the row.")
        if sample.lower() in ("total", "totals", "grand total"):
            raise InputError(f"{place}: '{sample}' is a summary, not a sample. Delete the row.")
        if seen.setdefault(sample, row.line) != row.line:
            raise InputError(
                f"{place}: the sample ID '{sample}' is also on line {seen[sample]}. "
                "Keep one row per person; with repeat visits, choose one visit."
            )
        row.cells[at] = ""
        cells = grid.with_points(row)
        for k in skipped:
            del cells[k]
        yield sample, cells
