"""PLINK's text files: .ped with .map, .tped with .tfam, and .traw."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import limited
from genvox.core.matrix import BLOCK_VALUES, block_slices
from genvox.io.genotypes.plink import pedigree, read_people
from genvox.io.genotypes.source import (
    VARIANT_COLUMNS,
    Block,
    GenotypeFiles,
    Source,
    people_table,
    record_faults,
    undoubled,
)
from genvox.io.tables.conventions import FAM_COLUMNS
from genvox.io.tables.header import MISSING
from genvox.io.tables.numbers import to_floats
from genvox.io.text import read_lines

_UNKNOWN = list(b"0.N")
_DASH = ord("-")
_TRAW = ["CHR", "SNP", "(C)M", "POS", "COUNTED", "ALT"]

_Line = tuple[int, list[str]]


def open_ped(path: Path, map_file: Path, spec: GenotypeFiles) -> Source:
    """Counts of each variant's rarer allele. A person's line holds all their calls."""
    sites = _sites(list(_lines(map_file)), map_file)
    lines = limited(_lines(path, 6, least=7), "people", path)
    rows = [dict(zip(FAM_COLUMNS, cells, strict=False)) for _, cells in lines]
    people = pedigree(path, rows, spec)

    def blocks() -> Iterator[Block]:
        alleles = _Alleles(path, 2 * len(sites), f"variants in {map_file.name}")
        codes = [alleles.encode(cells[6], number) for number, cells in _lines(path, 6)]
        for run in block_slices(len(sites), 2 * len(people)):
            pairs = np.stack([row.reshape(-1, 2)[run] for row in codes], axis=1)
            yield alleles.count(sites.iloc[run], pairs)

    return Source(path, people, len(sites), blocks)


def open_tped(path: Path, tfam: Path, spec: GenotypeFiles) -> Source:
    """Counts of each variant's rarer allele. A variant's line holds all its calls."""
    people = read_people(tfam, spec)
    alleles = _Alleles(path, 2 * len(people), f"people in {tfam.name}")

    def block(lines: list[_Line]) -> Block:
        codes = np.array([alleles.encode(cells[4], number) for number, cells in lines])
        sites = _sites([(number, cells[:4]) for number, cells in lines], path)
        return alleles.count(sites, codes.reshape(len(lines), -1, 2))

    return Source(path, people, None, lambda: _blocks(_lines(path, 4, least=5), people, block))


def open_traw(path: Path, spec: GenotypeFiles) -> Source:
    """Counts or dosages of the allele that each line names."""
    header = next(_lines(path), (0, []))[1]
    if [name.upper() for name in header[:6]] != _TRAW:
        raise InputError(f"{path}: a .traw file starts with {' '.join(_TRAW)}. Export it again.")
    samples = undoubled(path, header[6:])
    if all(sample.startswith("0_") for sample in samples):  # PLINK 2's mark for no family
        samples = [sample[2:] for sample in samples]
    people = people_table(path, samples)

    def counts(number: int, cells: list[str]) -> Array:
        place = f"{path}, line {number}"
        if len(cells) != len(header):
            raise InputError(f"{place}: lacks a column for each sample, as in a truncated file.")
        values = to_floats(cells[6:], MISSING, samples, place)
        if ((values < 0) | (values > 2)).any():
            raise InputError(f"{place}: has a count that is not from 0 to 2. Export it again.")
        return values

    def block(lines: list[_Line]) -> Block:
        values = np.array([counts(*line) for line in lines], np.float32)
        sites = _sites([(number, cells[:4]) for number, cells in lines], path)
        counted, other = ([cells[k] for _, cells in lines] for k in (4, 5))
        # PLINK 2 counts REF, so it is among the other alleles that several may stand.
        variants = record_faults(sites.assign(counted_allele=other, other_allele=counted))
        return Block(variants.assign(counted_allele=counted, other_allele=other), values)

    return Source(path, people, None, lambda: _blocks(islice(_lines(path), 1, None), people, block))


def _lines(path: Path, most_splits: int = -1, least: int = 0) -> Iterator[_Line]:
    for number, line in enumerate(read_lines(path), 1):
        if (cells := line.split(None, most_splits)) and not line.startswith("#"):
            if len(cells) < least:
                raise InputError(f"{path}, line {number}: holds no genotypes. Export it again.")
            yield number, cells


def _blocks(
    lines: Iterator[_Line], people: pd.DataFrame, block: Callable[[list[_Line]], Block]
) -> Iterator[Block]:
    while some := list(islice(lines, 1 + BLOCK_VALUES // (8 * len(people)))):
        yield block(some)


def _sites(lines: list[_Line], path: Path) -> pd.DataFrame:
    """Chromosome, ID, perhaps centimorgans, and position."""
    for number, cells in lines:
        digits = cells[-1].removeprefix("-")
        if len(cells) not in (3, 4) or not digits.isdecimal() or len(digits) > 18:
            raise InputError(
                f"{path}, line {number}: should start with a chromosome, an ID, centimorgans and a "
                "position. Restore the file."
            )
    if not lines:
        raise InputError(f"{path}: lists no variants. Restore the file.")
    rows = [(cells[1], cells[0], int(cells[-1])) for _, cells in lines]
    return pd.DataFrame(rows, columns=VARIANT_COLUMNS[:3])


class _Alleles:
    """Alleles as numbers: a single character by its code, and longer ones from 128 on."""

    def __init__(self, path: Path, per_line: int, unit: str) -> None:
        self._path, self._per_line, self._unit = path, per_line, unit
        self._codes = {chr(code): code for code in range(128)}

    def encode(self, text: str, number: int) -> Array:
        letters = text.encode().translate(None, b" \t\n")
        if len(letters) == self._per_line and text.isascii():
            return np.frombuffer(letters, np.uint8)
        if len(cells := text.split()) != self._per_line:
            raise InputError(
                f"{self._path}, line {number}: does not have two alleles for each of the "
                f"{self._per_line // 2:,} {self._unit}. The file is truncated, or the two do not "
                "belong together. Copy them again."
            )
        codes = np.array([self._codes.setdefault(cell, len(self._codes)) for cell in cells])
        return codes.astype(np.min_scalar_type(codes.max()))

    def count(self, sites: pd.DataFrame, pairs: Array) -> Block:
        """From variants by people by 2."""
        unknown = np.isin(pairs, _UNKNOWN)
        low, high = _ends(pairs, unknown | (pairs == _DASH))
        unknown |= (pairs == _DASH) & (low < high)  # a deletion, unless there are two other alleles
        if (half := (unknown[..., 0] != unknown[..., 1]).any(axis=1)).any():
            raise InputError(
                f"{self._path}: {sites['variant'].iloc[half.argmax()]} has a call with one missing "
                "allele. If 0 is an allele, as after `--recode 01`, export the file with letters."
            )
        low, high = _ends(pairs, unknown)
        several = (~unknown & (pairs != low) & (pairs != high)).any(axis=(1, 2))
        values = np.where(unknown[..., 0], np.nan, (pairs == low).sum(axis=2)).astype(np.float32)
        swap = np.nansum(values - 1, axis=1) > 0
        values[swap] = 2 - values[swap]
        names, low, high = np.array(list(self._codes), object), low.ravel(), high.ravel()
        counted = np.where(low < high, names.take(np.where(swap, high, low), mode="clip"), ".")
        other = np.where(low <= high, names.take(np.where(swap, low, high), mode="clip"), ".")
        variants = record_faults(sites.assign(counted_allele=counted, other_allele=other))
        variants.loc[several & (variants["fault"] == ""), "fault"] = "multiallelic"
        return Block(variants, values)


def _ends(pairs: Array, unknown: Array) -> tuple[Array, Array]:
    """Each variant's lowest and highest known allele. The lowest is higher where none is known."""
    most = np.iinfo(pairs.dtype).max
    low = pairs.min(axis=(1, 2), where=~unknown, initial=most, keepdims=True)
    return low, pairs.max(axis=(1, 2), where=~unknown, initial=0, keepdims=True)
