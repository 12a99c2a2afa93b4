"""A cohort's genotypes, from any number of files, held on disk and read in blocks."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import numpy as np
import pandas as pd
from numba import njit

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.limits import check_limit
from genvox.core.matrix import PackedMatrix, block_slices
from genvox.core.notes import warn
from genvox.genetics import bits
from genvox.genetics.people import everyone
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import chromosomes, genome_order, unique_labels
from genvox.io.genotypes.formats import open_all
from genvox.io.genotypes.source import Block


class _Rows:
    """Rows of one width in a scratch file. Only the rows being read take memory."""

    def __init__(self, file: IO[bytes], width: int, dtype: type) -> None:
        self._file, self._width, self.dtype, self.count = file, width, np.dtype(dtype), 0

    def append(self, rows: Array) -> Indices:
        """Add rows, and give their numbers. The first rows set the precision."""
        if not self.count:
            self.dtype = rows.dtype
        self._file.write(np.ascontiguousarray(rows, self.dtype).data)
        self._file.flush()
        self.count += len(rows)
        return np.arange(self.count - len(rows), self.count)

    def take(self, rows: Indices) -> Array:
        mapped = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return np.frombuffer(mapped, self.dtype).reshape(-1, self._width).take(rows, axis=0)


class Gap(NamedTuple):
    """A file that lacks some of the people, whose calls are missing at its variants."""

    path: Path
    variants: Mask
    absent: Mask


@dataclass(frozen=True)
class Genotypes:
    """Variants in genome order by people in the order of the first file.

    Every variant has hard calls. One with fractional dosages has those too, and its hard calls
    are the nearest whole numbers.
    """

    people: pd.DataFrame
    variants: pd.DataFrame
    gaps: list[Gap]
    _calls: _Rows
    _call_row: Indices
    _dosages: _Rows
    _dosage_row: Indices

    def words(self, variants: Indices) -> Array:
        """Some variants' hard calls, as `bits` describes them."""
        return self._calls.take(self._call_row[variants])

    def runs(self, variants: Indices) -> Iterator[Indices]:
        """Consecutive shares of `variants`, each with a few megabytes of hard calls."""
        return (variants[run] for run in block_slices(len(variants), len(self.people) // 4))

    def count(self, variants: Indices, people: Mask) -> Array:
        """For each variant, how many of `people` have 0, 1 and 2 copies."""
        chosen = bits.people_bits(people)
        counts = [bits.count_calls(self.words(run), chosen) for run in self.runs(variants)]
        return np.concatenate(counts) if counts else np.empty((0, 3), np.int32)

    def packed(self, variants: Indices, rows: Indices) -> Array:
        """The hard calls of the people in `rows`, as a `PackedMatrix` holds them."""
        return bits.as_bytes(bits.select_people(self.words(variants), rows), len(rows))

    def has_dosages(self, variants: Indices) -> Array:
        return self._dosage_row[variants] >= 0

    @property
    def dosage_type(self) -> np.dtype:
        return self._dosages.dtype

    def values(self, variants: Indices, rows: Indices) -> Array:
        """Dosages or allele counts, variants by rows, with NaN for missing."""
        calls = PackedMatrix(self.words(variants).view(np.uint8), len(self.people))
        values = calls.read(rows=rows)
        if (fractional := self.has_dosages(variants)).any():
            values[fractional] = self._dosages.take(self._dosage_row[variants[fractional]])[:, rows]
        return values


@contextmanager
def load_genotypes(spec: GeneticsSpec, scratch: Path) -> Iterator[Genotypes]:
    """Read a study's genotype files once, into nameless files that vanish with the process."""
    scratch.mkdir(parents=True, exist_ok=True)
    sources = open_all(spec)
    people, paths = everyone(sources, spec), [source.path for source in sources]
    rows = [pd.Index(source.people["sample"]).get_indexer(people["sample"]) for source in sources]
    n = len(people)
    with TemporaryFile(dir=scratch) as call_file, TemporaryFile(dir=scratch) as dosage_file:
        calls = _Rows(call_file, bits.n_words(n), np.uint64)
        dosages = _Rows(dosage_file, n, np.float32)
        tables, ends = [], []
        for path, own in zip(paths, rows, strict=True):
            for block in sources.pop(0).blocks():
                tables.append(_keep(block, own, calls, dosages, bool(spec.qc)))
                check_limit("variants", calls.count, path)
            ends.append(calls.count)
        if not tables:
            raise InputError(f"{paths[0]}: holds no variants. Check the file.")
        variants = pd.concat(tables, ignore_index=True)
        del tables, block
        variants["chrom"] = chromosomes(variants["chrom"], spec.autosomes)
        order = genome_order(variants)
        if (np.diff(order) < 0).any():
            variants = variants.take(order).reset_index(drop=True)
        file = np.searchsorted(ends, order, "right") if len(paths) > 1 else order[:0]
        _doubt_repeats(variants, file, paths)
        gaps = [Gap(paths[k], file == k, own < 0) for k, own in enumerate(rows) if own.min() < 0]
        variants["variant"] = unique_labels(variants)
        dosage_row = variants.pop("dosage_row").to_numpy()
        yield Genotypes(people, variants, gaps, calls, order, dosages, dosage_row)


def _keep(block: Block, rows: Indices, calls: _Rows, dosages: _Rows, rate: bool) -> pd.DataFrame:
    """Put a block's values on disk, with people in the order of `rows`; give its variants.

    If `rate`, dosages that come without an imputation quality get an estimate.
    """
    variants, packed, dosage_row = block.variants, block.values, np.full(len(block.values), -1)
    absent = rows < 0
    if block.values.dtype != np.uint8:
        packed, fractional = bits.nearest_calls(block.values)
        if fractional.any():
            values = block.values[fractional][:, rows]
            values[:, absent] = np.nan
            dosage_row[fractional] = dosages.append(values)
            if rate:
                info = np.array(variants.get("info", np.full(len(variants), np.nan)), np.float32)
                unrated = np.flatnonzero(fractional & np.isnan(info))
                info[unrated] = _dosage_r2(block.values, unrated)
                variants = variants.assign(info=info)
    words = bits.as_words(packed, rows.max() + 1)
    if absent.any():
        words = bits.without_people(bits.select_people(words, rows.clip(0)), absent)
    elif (np.diff(rows) < 0).any():
        words = bits.select_people(words, rows)
    calls.append(words)
    return variants.assign(dosage_row=dosage_row)


@njit(cache=True, nogil=True, error_model="numpy")
def _dosage_r2(values: Array, variants: Indices) -> Array:
    """MaCH's imputation quality: the variance of the dosages over that of true counts."""
    r2 = np.empty(len(variants))
    for k, variant in enumerate(variants):
        n = total = squares = 0.0
        for x in values[variant]:
            if x == x:
                n, total, squares = n + 1, total + x, squares + np.float64(x) * x
        mean = total / n
        r2[k] = min((squares / n - mean**2) / (mean * (1 - mean / 2)), 1)
    return r2


def _doubt_repeats(variants: pd.DataFrame, file: Indices, paths: list[Path]) -> None:
    """Warn of a variant that stands in two files. In genome order, the two are neighbours."""
    keys = variants[["chrom", "pos", "variant", "counted_allele"]]
    changes = np.flatnonzero(np.diff(file))
    same = (keys.take(changes).to_numpy() == keys.take(changes + 1).to_numpy()).all(axis=1)
    if len(twice := changes[same]):
        warn(
            f"{len(twice):,} variants stand in two files, and count twice, as in "
            f"{paths[file[twice[0]]]} and {paths[file[twice[0] + 1]]} "
            f"({examples(variants['variant'].take(twice))}). Narrow `genetics.path`, or merge them."
        )
