"""The reader that every table shares, and the writer of tables that people read."""

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.limits import limited
from genvox.io.atomic import atomic, gzipped
from genvox.io.tables.cells import held, usual
from genvox.io.tables.header import (
    ID_NAMES,
    MISSING,
    head_of,
    is_number,
    open_grid,
    plain,
    unguarded,
)
from genvox.io.tables.ids import Listed, needs_family, with_family
from genvox.io.tables.joined import Table
from genvox.io.tables.numbers import Codes, to_floats
from genvox.io.tables.spec import TableKeys

_FORMULA = r"[=+\-@\t\r]"
_LONG = 100_000


def read_table(
    path: str | Path, id_column: str | None = None, missing_codes: Codes = ()
) -> pd.DataFrame:
    """A table of trimmed text cells (None where missing), indexed by sample ID in file order."""
    table = _open(path, id_column, missing_codes)
    return table.text(table.names)


def _open(path: str | Path, id_column: str | None, missing_codes: Codes) -> Table:
    codes = tuple(map(str, missing_codes))
    return Table([path], TableKeys(id_column=id_column, missing_codes=codes))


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
    wrong |= np.array([cell.endswith(".000") and len(cell) < 8 for cell in cells], bool)  # 25.000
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
) -> pd.DataFrame:
    """`numeric(read_table(...)[columns])`, a row at a time, so that no text is held."""
    table = _open(path, id_column, missing_codes)
    return table.numbers(table.chosen(columns), screen=False)


def read_records(path: str | Path, header: bool = True, unit: str = "rows") -> pd.DataFrame:
    """A table without sample IDs, as text cells indexed by line. Only an empty cell is missing.

    With `header=False` every row is data, and the columns are named '1', '2', ... `unit` is
    the key of `LIMITS` that the rows count against.
    """
    grid = open_grid(path, header)
    lines, cells = [], list[str]()
    for row in held(limited(grid.rows, unit, path), path):
        lines.append(row.line)
        cells += grid.with_points(row)
    values = np.array([unguarded(cell) or None for cell in cells], object).reshape(len(lines), -1)
    table = pd.DataFrame(values, pd.Index(lines, name="line"), grid.names, dtype=object)
    return table.loc[:, table.columns != ""]


def read_ids(path: str | Path, id_column: str | tuple[str, ...] | None = None) -> list[str]:
    """Sample IDs in file order, as `read_people` finds them."""
    return list(read_people([path], TableKeys(id_column=id_column)).samples)


def read_people(paths: Sequence[str | Path], keys: TableKeys) -> Listed:
    """The people of a table, or of a list without a header that has an ID or FID IID to a line."""
    path, rows = paths[0], [row.cells for row in head_of(paths[0], keys.sheet)[0]]
    headed = any(plain(cell) in ID_NAMES for row in rows[:5] for cell in row[:200])
    wide = usual(len(row) - row.count("") for row in rows)[0] > 2
    if headed or wide or len(paths) > 1 or keys.id_column or keys.where or keys.earliest:
        return Table(paths, keys).listed()
    lines = read_records(path, header=False, unit=keys.people_limit).fillna("")
    if lines.shape[1] > 2 or not lines.iloc[:, -1].all():
        raise InputError(f"{path}: each line should hold an ID, or FID and IID. Complete them.")
    families, samples = lines.iloc[:, 0].tolist(), lines.iloc[:, -1].tolist()
    paired = with_family(families, samples) if lines.shape[1] == 2 else None
    if paired and (keys.ids.family or needs_family(families, samples)):
        samples, paired = paired, None
    if (twice := pd.Index(samples).duplicated()).any():
        raise InputError(
            f"{path}, line {lines.index[twice][0]}: the sample ID '{samples[twice.argmax()]}' is "
            "listed twice. Keep one line."
        )
    return Listed(str(path), samples, paired)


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


def write_tsv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame's columns, not its index, atomically, with NA for missing.

    Text that a spreadsheet would evaluate, such as `=1+1`, gets a leading apostrophe.
    """
    if (path := Path(path)).suffix == ".gz":
        write_tsv(frame, plain := path.with_name(f".plain.{path.stem}"))
        with gzipped(path) as packed, plain.open("rb") as file:
            shutil.copyfileobj(file, packed, 2**20)
        plain.unlink()
        return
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
