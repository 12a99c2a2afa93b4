"""Columns of dates, in whichever one spelling fits all their cells."""

import re

import pandas as pd

from genvox.core.errors import InputError, examples

_DAY = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?"
_NAMED = r"\d\d?[-/. ]*[a-z]{3,9}[-/., ]*\d\d(?:\d\d)?|[a-z]{3,9}\.? \d\d?,? \d{4}"
_CLOCK = r"(\d\d?:\d\d(?::\d\d)?)(?:\.\d+)? ?([ap]m)?(?:z|[-+]\d\d:?\d\d)?"
_DATE = re.compile(rf"({_DAY}|{_NAMED})(?:[ t]{_CLOCK})?", re.I)
_MONTH = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.I)
_ORDERS = ("%m %d", "%d %m", "%d %b", "%d %B", "%b %d", "%B %d")
_SPELLINGS = ["%Y %m %d", *(f"{order} {year}" for year in ("%Y", "%y") for order in _ORDERS)]
_YEAR = pd.Timedelta(days=365.2425)
_SURE_CENTURY = 50  # years that dates without a century may span


def is_date(cell: str) -> bool:
    found = _DATE.fullmatch(cell)
    return bool(found and (re.fullmatch(_DAY, found[1]) or _MONTH.search(found[1])))


def as_years(column: pd.Series, place: str) -> pd.Series:
    """Dates as years with a fraction, NaN where missing."""
    cells = column.dropna().drop_duplicates()
    if strays := [cell for cell in cells if not is_date(cell)]:
        raise InputError(
            f"{place}: {examples(strays)} is not a date, as the other cells are. Correct it, leave "
            "it empty, or declare it in `missing_codes`."
        )
    parts = cells.astype("str").str.extract(_DATE)
    words = parts[0].str.findall(r"\d+|[A-Za-z]+").str.join(" ")
    tried = {each: pd.to_datetime(words, format=each, errors="coerce") for each in _SPELLINGS}
    fitting = {each: days for each, days in tried.items() if days.notna().all()}
    remedy = "Write the dates as 2024-01-31."
    if not fitting:
        stray = cells[max(tried.values(), key=pd.Series.count).isna()]
        raise InputError(f"{place}: {examples(stray)} does not fit the other dates. {remedy}")
    (spelling, days), *others = fitting.items()
    for _, other in others:
        if len(unsure := cells[days != other]):
            raise InputError(
                f"{place}: no date shows whether day or month comes first, as in "
                f"'{unsure.iloc[0]}'. {remedy}"
            )
    if "%y" in spelling and days.max() - days.min() > _SURE_CENTURY * _YEAR:
        raise InputError(f"{place}: the dates do not show their century. {remedy}")
    if (timed := parts[1].notna()).any():
        clocks = "1970-01-01 " + parts[1][timed] + parts[2][timed].fillna("")
        times = pd.to_datetime(clocks, format="mixed", errors="coerce") - pd.Timestamp(0)
        days = days + times.reindex(days.index).fillna(pd.Timedelta(0))
    years = 1970 + (days - pd.Timestamp(0)) / _YEAR
    return column.map(dict(zip(cells, years, strict=True))).astype(float)
