"""Text cells as numbers."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.tables.header import MISSING, is_number

Codes = Iterable[str | float]

_WIDE = 64  # cells in a row, from which Arrow's parser repays its fixed cost


def missing_spellings(codes: Codes) -> frozenset[str]:
    """All that means missing. A declared -9 also covers -9.0 and -9.00."""
    words = {str(code).strip() for code in codes}
    for number in [float(word) for word in words if is_number(word) and "," not in word]:
        forms = (f"{number:.{digits}f}" for digits in range(10))
        words.update(form for form in forms if float(form) == number)
    return MISSING | words


def to_floats(cells: list[str], missing: frozenset[str], names: Sequence[str], place: str) -> Array:
    """One row of cells as floats, NaN where missing. A stray cell is an error that names it."""
    if len(cells) >= _WIDE:
        texts = pa.array(cells, pa.string())
        known = pc.if_else(pc.is_in(texts, pa.array(missing, pa.string())), "nan", texts)
        with suppress(pa.ArrowInvalid):
            values = known.cast(pa.float64()).to_numpy()
            if not np.isinf(values).any():
                return values
    pairs = zip(cells, names, strict=True)
    return np.array(
        [np.nan if cell in missing else _float(cell, place, name) for cell, name in pairs]
    )


def _float(cell: str, place: str, name: str) -> float:
    text = cell.replace("\N{MINUS SIGN}", "-")
    if is_number(text) and "," not in text and math.isfinite(float(text)):
        return float(text)
    remedy = (
        "Use one decimal mark and no thousands separators."
        if re.fullmatch(r"[-+\d.,\s]+", text) and re.search(r"[,\s]", text)
        else "Correct it, leave it empty, or declare it in `missing_codes`."
    )
    raise InputError(f"{place}, column '{name}': '{cell}' is not a finite number. {remedy}")
