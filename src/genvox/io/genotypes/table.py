"""Genotypes as a table of people by markers, with an optional table of marker positions."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.home import resource
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import note
from genvox.io.genotypes.plink import pedigree
from genvox.io.genotypes.source import VARIANT_COLUMNS, Block, GenotypeFiles, Source, people_table
from genvox.io.tables.conventions import FAM_COLUMNS
from genvox.io.tables.joined import Table
from genvox.io.tables.table import (
    find_column,
    read_records,
    whole_numbers,
)

_COLUMNS = {
    "variant": ("variant", "marker", "marker_id", "snp", "rsid", "id", "name"),
    "chrom": ("chrom", "chr", "chromosome"),
    "pos": ("pos", "position", "bp"),
    "counted_allele": ("counted_allele", "a1", "alt"),
    "other_allele": ("other_allele", "a2", "ref"),
}
_RAW_NAME = re.compile(r"(.+)_([^_()]+)(?:\(/(.+)\))?")  # rs1_A, or rs1_A(/G) with `include-alt`


def open_table(path: Path, spec: GenotypeFiles) -> Source:
    """Allele counts, dosages or, without QC, any numbers."""
    source = Table([path], spec)
    names, listed = source.chosen(spec.columns), source.listed()
    if raw := set(FAM_COLUMNS[2:]) <= set(source.names):
        cells = source.text(FAM_COLUMNS[2:5]).fillna("0").assign(IID=source.samples)
        people = pedigree(path, cells.to_dict("records"), None)
        names = [name for name in names if name not in FAM_COLUMNS and not name.endswith("_HET")]
    else:
        people = people_table(path, list(source.samples))
    if listed.paired:
        pairs = zip(listed.paired, source.samples, strict=True)
        people["family"] = [both.removesuffix(f"_{sample}") for both, sample in pairs]
    variants = _describe(names, spec.markers, path, raw)

    def blocks() -> Iterator[Block]:
        table = source.numbers(names, screen=False)
        _check_range(table, path, raw or bool(spec.qc))
        values = table.to_numpy().T
        scale = 1
        if not raw and _holds_only(values, [0, 1]):
            note(f"{path}: holds only 0 and 1, so they are read as haploid calls, 0 and 2.")
            scale = 2
        for run in block_slices(*values.shape):
            yield Block(variants.iloc[run], np.ascontiguousarray(scale * values[run]))

    return Source(path, people, len(names), blocks)


def _holds_only(values: Array, allowed: list[int]) -> bool:
    runs = block_slices(*values.shape)
    return all((np.isin(values[run], allowed) | np.isnan(values[run])).all() for run in runs)


def _check_range(table: pd.DataFrame, path: Path, for_qc: bool) -> None:
    values = table.to_numpy()
    outside = (values < 0) | (values > 2)
    if outside.any() and (for_qc or _are_codes(values, outside)):
        row, column = np.unravel_index(outside.argmax(), outside.shape)
        raise InputError(
            f"{path}, sample {table.index[row]}, column '{table.columns[column]}': "
            f"{values[row, column]:g} is not an allele count from 0 to 2. If it means missing, "
            "declare it in `missing_codes`; if these are not genotypes, set `qc: false`."
        )


def _are_codes(values: Array, outside: Array) -> bool:
    """Whether all that is no count is one usual code. Without any 2, a -1 may be a homozygote."""
    first = values[np.unravel_index(outside.argmax(), outside.shape)]
    usual = first in (9, *resource("tables")["missing_codes"])
    return usual and bool((values[outside] == first).all() and (first != -1 or (values > 1).any()))


def _describe(names: list[str], markers: str | None, path: Path, raw: bool) -> pd.DataFrame:
    """Each column's place and alleles: chromosome 0, position 0 and '.' where unknown."""
    known = {"chrom": "0", "pos": 0, "counted_allele": ".", "other_allele": ".", "fault": ""}
    variants = pd.DataFrame({"variant": pd.Series(names, dtype="str"), **known})
    table = None if markers is None else _read_markers(markers)
    if raw and (table is None or not set(names) <= set(table.index)):
        variants = _with_alleles(variants)
        names = variants["variant"].tolist()
    if table is None:
        return variants
    if absent := [name for name in names if name not in table.index]:
        raise InputError(
            f"{markers}: lacks {len(absent):,} of the markers in {path} ({examples(absent)}). "
            "Give every marker a row."
        )
    counted = variants["counted_allele"]
    variants = variants.assign(**{key: own.loc[names].to_numpy() for key, own in table.items()})
    swapped = (counted != ".") & (counted == variants["other_allele"])
    return variants.assign(
        counted_allele=counted.where(counted != ".", variants["counted_allele"]),
        other_allele=variants["other_allele"].mask(swapped, variants["counted_allele"]),
    )


def _with_alleles(variants: pd.DataFrame) -> pd.DataFrame:
    """PLINK's .raw files name each column by a variant and its counted allele."""
    found = [_RAW_NAME.fullmatch(name) for name in variants["variant"]]
    if not (found and all(found)):
        return variants
    name, counted, other = zip(*(each.groups(".") for each in filter(None, found)), strict=True)
    counted = tuple("." if allele == "0" else allele for allele in counted)
    return variants.assign(variant=name, counted_allele=counted, other_allele=other)


def _positions(column: pd.Series, path: str) -> Array:
    """Base pairs. The midpoint of a probe may end in .5; other fractions suggest Mb or cM."""
    halves = column.astype("str").str.fullmatch(r"\d+\.50*")
    if halves.any():
        note(f"{path}: {halves.sum():,} positions end in .5, and are rounded down.")
    return whole_numbers(column.mask(halves, column.astype("str").str.split(".").str[0]), path)


def _read_markers(path: str) -> pd.DataFrame:
    table = read_records(path)
    found = {key: find_column(table.columns, *names) for key, names in _COLUMNS.items()}
    for key in VARIANT_COLUMNS[:3]:
        if found[key] is None:
            raise InputError(f"{path}: needs a column named {' or '.join(_COLUMNS[key])}.")
    markers = pd.DataFrame({key: table[name].fillna(".") for key, name in found.items() if name})
    markers["pos"] = _positions(table[found["pos"]], path)
    repeated = markers["variant"].duplicated()
    if repeated.any():
        line = repeated.idxmax()
        raise InputError(
            f"{path}, line {line}: the marker '{markers['variant'][line]}' is listed twice. "
            "Keep one row."
        )
    return markers.set_index("variant")
