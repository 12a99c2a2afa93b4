"""Text cells as numbers."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.io.tables.dates import is_date
from genvox.io.tables.header import MISSING, is_number

Codes = Iterable[str | float]

_WIDE = 64  # cells in a row, from which Arrow's parser repays its fixed cost
_CENSORED = re.compile(r"(?:[<>]=?|[≤≥])\s*([-+]?(?:\d+\.?\d*|\.\d+))")
_GROUPED = re.compile(r"[-+]?\d{1,3}(,\d\d)*([.,'\u2019\s]\d{3})+([.,]\d+)?")


class Censored:
    """What becomes of values such as >1700: `refuse`, their `limit`, or `missing`."""

    def __init__(self, rule: str) -> None:
        self.rule, self.counts = rule, Counter[str]()

    def report(self, place: str) -> None:
        for name, count in self.counts.items():
            outcome = "their limit" if self.rule == "limit" else "missing"
            note(f"{place}: {count:,} censored values of '{name}' count as {outcome}.")


def is_censored(cell: str) -> bool:
    return _CENSORED.fullmatch(cell) is not None


def has_separators(cell: str) -> bool:
    """Whether a cell is digits in groups, as 1,350,000 is."""
    return _GROUPED.fullmatch(cell) is not None


def missing_spellings(codes: Codes) -> frozenset[str]:
    """All that means missing. A declared -9 also covers -9.0, -9.00 and -9.0e+00."""
    return _spellings(tuple(codes))


@cache
def _spellings(codes: tuple[str | float, ...]) -> frozenset[str]:
    words = {str(code).strip() for code in codes}
    for number in [float(word) for word in words if is_number(word) and "," not in word]:
        forms = [f"{number:.{digits}f}" for digits in range(10)]
        for form in (f"{number:.{digits}{e}}" for digits in range(19) for e in "eE"):
            forms += [form, re.sub(r"\+0", "+", form), re.sub(r"\+0", "", form)]
        words.update(form for form in forms if float(form) == number)
    return MISSING | words


def to_floats(
    cells: list[str],
    missing: frozenset[str],
    names: Sequence[str],
    place: str,
    censored: Censored | None = None,
) -> Array:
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
        [np.nan if cell in missing else _float(cell, place, name, censored) for cell, name in pairs]
    )


def column_floats(column: pd.Series, path: str, censored: Censored) -> pd.Series:
    """A column of cells by sample as floats, NaN where None."""
    values = [
        np.nan if pd.isna(cell) else _float(cell, f"{path}, sample {sample}", column.name, censored)
        for sample, cell in column.items()
    ]
    return pd.Series(values, column.index, float, column.name)


def _float(cell: str, place: str, name: str, censored: Censored | None) -> float:
    text = cell.replace("\N{MINUS SIGN}", "-")
    if is_number(text) and "," not in text and math.isfinite(float(text)):
        return float(text)
    problem = (
        "is not a finite number. Correct it, leave it empty, or declare it in `missing_codes`."
    )
    if censored and (bound := _CENSORED.fullmatch(text)):
        if censored.rule != "refuse":
            censored.counts[name] += 1
            return float(bound[1]) if censored.rule == "limit" else np.nan
        problem = "is a censored value. Set `censored` to `limit` or `missing`."
    elif is_date(text):
        problem = "is a date, not a finite number. Leave the column out by `columns` or `exclude`."
    elif has_separators(text) or ("," in text and is_number(text)):
        problem = "is not a finite number. Use one decimal mark and no thousands separators."
    raise InputError(f"{place}, column '{name}': '{cell}' {problem}")
