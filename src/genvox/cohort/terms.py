"""Covariates that are powers and products of columns, such as age^2 and age*sex."""

import re
from typing import NamedTuple

import pandas as pd

from genvox.core.errors import InputError
from genvox.io.tables.joined import Table

_POWER = re.compile(r"(.+?)\s*\^\s*([1-9])")


class Term(NamedTuple):
    name: str
    factors: tuple[tuple[str, int], ...]
    """Each column, and its power."""


def find_terms(table: Table, entries: tuple[str, ...]) -> list[Term]:
    """Each entry is a column, or else a product of powers of columns, or else a pattern."""
    terms: dict[str, Term] = {}
    for entry in entries:
        parts = [_power(part.strip()) for part in re.sub(r"\*\*(?=\d$)", "^", entry).split("*")]
        derived = all(name and table.has(name) for name, _ in parts) or "^" in entry
        if derived and not table.has(entry):
            factors = tuple((table.find(name)[0], power) for name, power in parts)
            terms[entry] = Term(entry, factors)
        else:
            terms |= {name: Term(name, ((name, 1),)) for name in table.chosen([entry])}
    return list(terms.values())


def _power(text: str) -> tuple[str, int]:
    found = _POWER.fullmatch(text)
    return (found[1], int(found[2])) if found else (text, 1)


def term_columns(term: Term, variables: pd.DataFrame) -> dict[str, pd.Series]:
    """A column as it is, or a product, which has one column for each level but the first."""
    if term.factors == ((term.name, 1),):
        return {term.name: variables[term.name]}
    products = {term.name: pd.Series(1.0, variables.index)}
    for name, power in term.factors:
        column = variables[name]
        if column.dtype != "category":
            parts = {"": column**power}
        elif power > 1:
            raise InputError(
                f"`covariates.columns`: '{name}' holds levels, so '{term.name}' has no meaning."
            )
        else:
            levels = column.cat.remove_unused_categories().cat.categories[1:]
            parts = {f"[{k}]": (column == k).astype(float).mask(column.isna()) for k in levels}
        products = {a + b: x * y for a, x in products.items() for b, y in parts.items()}
    return products
