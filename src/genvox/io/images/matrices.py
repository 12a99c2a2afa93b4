"""Square matrices between nodes: text or a spreadsheet, NumPy, MATLAB or CIFTI."""

import re
from itertools import islice
from pathlib import Path

import nibabel as nib
import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import limit, past_limit
from genvox.io.images.series import is_word
from genvox.io.images.surfaces import cifti_values, load
from genvox.io.tables.cells import HEAD, Row, held, read_rows
from genvox.io.tables.header import MISSING, is_number, unguarded
from genvox.io.text import open_bytes

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def read_matrix(path: str) -> tuple[Array, list[str]]:
    """The values, and the nodes' names. Nodes that have none are '1', '2', ..."""
    name, nodes = path.lower(), None
    if name.endswith((".nii", ".nii.gz")):
        values, nodes = _parcels(path)
    elif name.endswith((".npy", ".mat")):
        values = _array(path)
    else:
        values, nodes = _text(path)
    if values.ndim != 2 or not 1 < len(values) == values.shape[1]:
        raise _not_square(path, *(*values.shape, 1, 1)[:2])
    nodes = nodes or [str(k + 1) for k in range(len(values))]
    if len(set(nodes)) < len(nodes) or not all(nodes):
        raise InputError(f"{path}: a node's name is empty or repeated. Give each its own.")
    return values.astype(float), nodes


def _not_square(path: str, rows: int, columns: int) -> InputError:
    return InputError(
        f"{path}: has {rows:,} rows of {columns:,} values, so it is not a square matrix. For time "
        "courses, choose another `imaging.connectome.measure` than `given`."
    )


def _parcels(path: str) -> tuple[Array, list[str]]:
    image = load(path)
    axes = [image.header.get_axis(k) for k in (0, 1)] if isinstance(image, nib.Cifti2Image) else []
    if not (axes and isinstance(axes[0], nib.cifti2.ParcelsAxis) and axes[0] == axes[1]):
        raise InputError(f"{path}: is an image, and not a .pconn.nii matrix. Check the path.")
    return cifti_values(image, path), [str(name) for name in axes[0].name]


def _array(path: str) -> Array:
    """A .npy file's array, or the only square matrix of a .mat file."""
    from scipy.io import loadmat, matlab

    with open_bytes(path):
        pass
    try:
        found = [np.load(path)] if Path(path).suffix.lower() == ".npy" else loadmat(path).values()
    except (ValueError, OSError, EOFError, NotImplementedError, matlab.MatReadError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Save it as text.") from None
    arrays = [a.squeeze() for a in found if isinstance(a, np.ndarray) and a.dtype.kind in "iuf"]
    square = [each for each in arrays if each.ndim == 2 and len(each) == each.shape[1]]
    if len(candidates := square or arrays) != 1:
        raise InputError(f"{path}: holds {len(square)} square matrices. Save one to a file.")
    return candidates[0]


def _text(path: str) -> tuple[Array, list[str] | None]:
    """Names may stand above the columns, before the rows, or both."""
    stream, separator = read_rows(path)
    most = limit("connectome nodes") + HEAD  # with room for titles and names
    if len(rows := list(held(islice(stream, most + 1), path))) > most:
        raise past_limit("connectome nodes", path)
    while len(rows) > 2 and _filled(rows[0]) == 1 < _filled(rows[1]) and is_word(rows[0].cells[0]):
        del rows[0]  # a title
    if len(rows) < 2:
        raise _not_square(path, len(rows), len(rows[0].cells) if rows else 0)
    top, side = rows[0].cells, [row.cells[0] for row in rows]
    width = len(rows[-1].cells)
    while width > len(rows) and not any(any(row.cells[width - 1 :]) for row in rows):
        width -= 1  # a separator ends each line
    top = top[:width]
    if len(top) == width - 1 and len(rows) == width:  # R names no corner
        above, before = top, side[1:]
    elif len(rows) == width and _has_corner(rows):
        above, before = top[1:], side[1:]
    else:
        above = top if len(rows) == width + 1 and _are_names(top) else []
        before = side if len(rows) == width - 1 and _are_names(side) else []
    body, first = rows[bool(above) :], int(bool(before))
    if len(body) != width - first:
        raise _not_square(path, len(body) - _are_names(top), width - first)
    _refuse_thousands(body, separator, path)
    values = np.array([_numbers(row, first, width, path) for row in body])
    above, before = ([unguarded(name) for name in names] for names in (above, before))
    return _rows_in_order(values, above, before, path), above or before or None


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _are_names(cells: list[str]) -> bool:
    """Words, or label values in rising order."""
    if all(cell.isdecimal() for cell in cells):
        return bool((np.diff([int(cell) for cell in cells]) > 0).all())
    return 2 * sum(map(is_word, cells)) >= len(cells)


def _numbers(row: Row, first: int, width: int, path: str) -> Array:
    place, cells = f"{path}, line {row.line}", row.cells[first:width]
    if len(row.cells) < width or any(row.cells[width:]):
        raise InputError(f"{place}: has {len(row.cells)} cells where the last row has {width}.")
    try:
        return np.array(cells, float)
    except ValueError:
        if words := [cell for cell in cells if is_word(cell)]:
            raise InputError(f"{place}: '{words[0]}' is not a number. Correct it.") from None
    return np.array(
        [np.nan if cell in MISSING else float(cell.replace(",", ".")) for cell in cells]
    )


def _refuse_thousands(rows: list[Row], separator: str | None, path: str) -> None:
    """1,250 may be a count or a fraction, and so may 1.250 among whole numbers."""
    cells = [cell for row in rows[:HEAD] for cell in row.cells if is_number(cell)]
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if separator and marked and all(map(_THOUSANDS.fullmatch, marked)):
        counts = any(
            cell.isdecimal() and int(cell) > 1 for row in rows[:HEAD] for cell in row.cells[1:]
        )
        if counts or ("," in marked[0]) != (separator == ";"):
            raise InputError(f"{path}: '{marked[0]}' is ambiguous. Use no thousands separators.")


def _has_corner(rows: list[Row]) -> bool:
    """Whether the first row and column are names, and not values beside an empty diagonal."""
    corner, *names = rows[0].cells[: len(rows)]
    if is_number(corner) or not _are_names(names):
        return False
    if is_word(corner) or not all(name.isdecimal() for name in names):
        return True
    numbered = int(names[0]) < 2 and int(names[-1]) - int(names[0]) == len(names) - 1
    return not corner and (numbered or any(row.cells[k:][:1] != [""] for k, row in enumerate(rows)))


def _rows_in_order(values: Array, above: list[str], before: list[str], path: str) -> Array:
    """Rows that are only numbered, as pandas and R write them, follow the columns."""
    if not (above and before) or above == before:
        return values
    for spelt in str, str.lower:
        if sorted(columns := list(map(spelt, above))) == sorted(rows := list(map(spelt, before))):
            return values[[rows.index(name) for name in columns]]
    if any(before == [str(k + start) for k in range(len(before))] for start in (0, 1)):
        return values
    odd = next((name for name in before if name not in above), before[0])
    raise InputError(f"{path}: the row '{odd}' has no column of its name. Name both alike.")
