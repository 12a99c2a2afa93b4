"""Genotypes as a table of people by markers, with an optional table of marker positions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import note
from genvox.io.genotypes.source import VARIANT_COLUMNS, Block, GenotypeFiles, Source, people_table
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
_RAW_COLUMNS = ["PAT", "MAT", "SEX", "PHENOTYPE"]  # written by `plink2 --export A`


def open_table(path: Path, spec: GenotypeFiles) -> Source:
    """Allele counts, dosages or, without QC, any numbers."""
    source = Table([path], spec)
    people = people_table(path, list(source.samples))
    names = [name for name in source.chosen(spec.columns) if name not in _RAW_COLUMNS]
    variants = _describe(names, spec.markers, path)

    def blocks() -> Iterator[Block]:
        table = source.numbers(names, screen=False)
        _check_range(table, path, bool(spec.qc))
        values = table.to_numpy().T
        scale = 1
        if _holds_only(values, [0, 1]):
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
    if outside.any() and (for_qc or _holds_only(values, [0, 1, 2, -9])):
        row, column = np.unravel_index(outside.argmax(), outside.shape)
        raise InputError(
            f"{path}, sample {table.index[row]}, column '{table.columns[column]}': "
            f"{values[row, column]:g} is not an allele count from 0 to 2. If it means missing, "
            "declare it in `missing_codes`; if these are not genotypes, set `qc: false`."
        )


def _describe(names: list[str], markers: str | None, path: Path) -> pd.DataFrame:
    """Each column's place and alleles: chromosome 0, position 0 and '.' where unknown."""
    known = {"chrom": "0", "pos": 0, "counted_allele": ".", "other_allele": ".", "fault": ""}
    variants = pd.DataFrame({"variant": pd.Series(names, dtype="str"), **known})
    if markers is None:
        return variants
    table = _read_markers(markers)
    if absent := [name for name in names if name not in table.index]:
        raise InputError(
            f"{markers}: lacks {len(absent):,} of the markers in {path} ({examples(absent)}). "
            "Give every marker a row."
        )
    for column in table:
        variants[column] = table[column].loc[names].to_numpy()
    return variants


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
