"""A cohort's genotypes, from any number of files, held on disk and read in blocks."""

import mmap
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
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
from genvox.core.notes import note, warn
from genvox.genetics import bits
from genvox.genetics.people import everyone
from genvox.genetics.sex import SEX_LINKED, Ploidy, counted_once, x_copies
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import chromosomes, genome_order, unique_labels
from genvox.io.genotypes.formats import open_all
from genvox.io.genotypes.source import Block, Source

_FEW_UNKNOWN = 0.05  # so many people of unknown sex raise a quality on X by at most 5%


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
    are the nearest whole numbers. A haploid call counts twice.

    `people` has `x_copies`, which is 0 where unknown. `variants` has the columns of a `Block`, a
    unique label in `variant`, and the ID as it stood in `file_id`.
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

    def overwrite(self, variants: Indices, values: Array) -> None:
        """Give some variants other values, for everyone."""
        packed, fractional = bits.nearest_calls(values)
        self._call_row[variants] = self._calls.append(bits.as_words(packed, len(self.people)))
        self._dosage_row[variants] = -1
        if fractional.any():
            self._dosage_row[variants[fractional]] = self._dosages.append(values[fractional])


def load_genotypes(
    spec: GeneticsSpec, scratch: Path, split: bool = False
) -> AbstractContextManager[Genotypes]:
    """A study's genotypes. `split` gives each ALT allele its own record, if the format allows."""
    sources = open_all(spec)
    if split:
        sources = [replace(each, blocks=each.split_blocks or each.blocks) for each in sources]
    return read_sources(sources, spec, scratch)


@contextmanager
def read_sources(sources: list[Source], spec: GeneticsSpec, scratch: Path) -> Iterator[Genotypes]:
    """Read sources once, into nameless files that vanish with the process. The list is emptied."""
    scratch.mkdir(parents=True, exist_ok=True)
    people, paths = everyone(sources, spec), [source.path for source in sources]
    rows = [pd.Index(source.people["sample"]).get_indexer(people["sample"]) for source in sources]
    n = len(people)
    with TemporaryFile(dir=scratch) as call_file, TemporaryFile(dir=scratch) as dosage_file:
        calls = _Rows(call_file, bits.n_words(n), np.uint64)
        dosages = _Rows(dosage_file, n, np.float32)
        tables, ends, haploid_calls = [], [], np.zeros(n, int)
        for path, own in zip(paths, rows, strict=True):
            for block in (source := sources.pop(0)).blocks():
                tables.append(_keep(block, own, calls, dosages, bool(spec.qc)))
                check_limit("variants", calls.count, path)
            if source.haploid_calls is not None:
                haploid_calls += np.where(own < 0, 0, source.haploid_calls[own])
            ends.append(calls.count)
        if not tables:
            raise InputError(f"{paths[0]}: holds no variants. Check the file.")
        variants = pd.concat(tables, ignore_index=True)
        del tables, block, source
        variants["chrom"] = chromosomes(variants["chrom"], spec.autosomes)
        order = genome_order(variants)
        if (np.diff(order) < 0).any():
            variants = variants.take(order).reset_index(drop=True)
        file = np.searchsorted(ends, order, "right") if len(paths) > 1 else order[:0]
        _doubt_repeats(variants, file, paths)
        gaps = [Gap(paths[k], file == k, own < 0) for k, own in enumerate(rows) if own.min() < 0]
        variants["file_id"], variants["variant"] = variants["variant"], unique_labels(variants)
        people["x_copies"] = x_copies(people["sex"].to_numpy(), haploid_calls)
        dosage_row, estimated = (np.array(variants.pop(k)) for k in ("dosage_row", "estimated"))
        genotypes = Genotypes(people, variants, gaps, calls, order, dosages, dosage_row)
        _double_males(genotypes)
        _rate_sex_linked(genotypes, estimated, spec)
        yield genotypes


def _double_males(genotypes: Genotypes) -> None:
    """Bring males' X and Y to the scale of 0 to 2, where the file has them from 0 to 1."""
    males = (genotypes.people["x_copies"] == 1).to_numpy()
    doubled = np.concatenate([np.empty(0, int), *counted_once(genotypes)])
    for run in block_slices(len(doubled), len(males)):
        values = genotypes.values(doubled[run], np.arange(len(males)))
        values[:, males] = np.minimum(2 * values[:, males], 2)
        genotypes.overwrite(doubled[run], values)
    if len(doubled):
        note(
            f"At {len(doubled):,} variants on X or Y no male has a count of 2, so theirs are read "
            "as haploid counts of 0 or 1."
        )


def _rate_sex_linked(genotypes: Genotypes, estimated: Mask, spec: GeneticsSpec) -> None:
    """Estimate the imputation quality anew where people may be haploid."""
    variants = genotypes.variants
    if not len(linked := np.flatnonzero(estimated & variants["chrom"].isin(SEX_LINKED))):
        return
    ploidy = Ploidy(genotypes, np.arange(len(genotypes.people)))
    variants.loc[linked, "info"] = ploidy.dosage_r2(linked).astype(np.float32)
    if ploidy.unknown.mean() > _FEW_UNKNOWN and spec.sex_chromosomes != "drop":
        warn(
            f"{spec.path[0]}: the imputation quality on X is not to be trusted, since the sex of "
            f"{ploidy.unknown.sum():,} people is unknown, and males make it seem higher. Name a "
            "table of it in `genetics.sex`."
        )


def _keep(block: Block, rows: Indices, calls: _Rows, dosages: _Rows, rate: bool) -> pd.DataFrame:
    """Put a block's values on disk, with people in the order of `rows`; give its variants.

    If `rate`, dosages that come without an imputation quality get an estimate.
    """
    variants, packed, dosage_row = block.variants, block.values, np.full(len(block.values), -1)
    absent, estimated = rows < 0, np.zeros(len(variants), bool)
    if block.values.dtype != np.uint8:
        packed, fractional = bits.nearest_calls(block.values)
        if fractional.any():
            values = block.values[fractional][:, rows]
            values[:, absent] = np.nan
            dosage_row[fractional] = dosages.append(values)
            if rate:
                info = np.array(variants.get("info", np.full(len(variants), np.nan)), np.float32)
                unrated = np.flatnonzero(fractional & np.isnan(info))
                info[unrated], estimated[unrated] = _dosage_r2(block.values, unrated), True
                variants = variants.assign(info=info)
    words = bits.as_words(packed, rows.max() + 1)
    if absent.any():
        words = bits.without_people(bits.select_people(words, rows.clip(0)), absent)
    elif (np.diff(rows) < 0).any():
        words = bits.select_people(words, rows)
    calls.append(words)
    ref_known = variants.get("ref_known", False)
    return variants.assign(dosage_row=dosage_row, estimated=estimated, ref_known=ref_known)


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
