"""The largest inputs that genvox takes. They lie well above real use and catch slips early."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from genvox.core.errors import InputError

T = TypeVar("T")

LIMITS = {
    "people": (500_000, "Select the people with scans first"),
    # Covariates and lists may come as a biobank's whole table: UK Biobank's has over 502,000 rows.
    "people in a table": (550_000, "Select the people with scans first"),
    "people for kinship": (100_000, "Give a table of relatives in `genetics.qc.relatives`"),
    "variants": (100_000_000, "Remove rare and poorly imputed variants first"),
    "imaging features": (10_000_000, "Use a tighter `mask` or a larger `voxel_step`"),
    "voxels in one volume": (1_000_000_000, "Check the image's header, or resample it"),
    "regions": (100_000, "Check that the atlas is a label image"),
    "connectome nodes": (4_000, "Use a coarser atlas, and put time points in rows"),
    "exported traits": (200, "Name fewer"),
    "grid cells": (100_000, "Give fewer values, or tie the two sides' parameters"),
    "rows": (5_000_000, "Keep only the rows that the study needs"),
    "rows of people": (2_500_000, "Keep only the people and visits that the study needs"),
    "empty lines": (2_000_000, "Check that it is the right file"),  # a sheet has 1,048,576 rows
    "columns": (11_000_000, "Check the file's line ends"),  # room for the most imaging features
    "cells held as text": (40_000_000, "Keep only the rows and columns that the study needs"),
    "characters in one cell": (131_072, "Check that it is a table, and its separator"),  # as in csv
    "characters in one line": (200_000_000, "Check that it is a table, and its line ends"),
    "characters in a document": (500_000_000, "Check that it is the right file"),
    "bytes of an unpacked spreadsheet": (1_000_000_000, "Save the table as CSV or Parquet"),
}


def check_limit(what: str, count: int, where: object) -> None:
    """Refuse a count of `what`, a key of `LIMITS`, that exceeds its limit."""
    most, remedy = LIMITS[what]
    if count > most:
        raise InputError(f"{where}: {count:,} {what} exceed the limit of {most:,}. {remedy}.")


def limit(what: str) -> int:
    return LIMITS[what][0]


def past_limit(what: str, where: object) -> InputError:
    """The refusal of a reader that stops at the limit, and so does not know the whole count."""
    most, remedy = LIMITS[what]
    return InputError(f"{where}: its {what} exceed the limit of {most:,}. {remedy}.")


def limited(items: Iterable[T], what: str, where: object) -> Iterator[T]:
    """Pass items on as they are read, and refuse the first that exceeds the limit."""
    most = limit(what)
    for count, item in enumerate(items, 1):
        if count > most:
            raise past_limit(what, where)
        yield item
