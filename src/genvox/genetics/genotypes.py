"""A cohort's genotypes, from any number of files, held on disk and read in blocks."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.limits import check_limit
from genvox.core.matrix import PackedMatrix, block_slices
from genvox.genetics import bits
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import chromosomes, genome_order, unique_labels
from genvox.io.genotypes.formats import genotype_paths, open_genotypes, same_people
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


@dataclass(frozen=True)
class Genotypes:
    """Variants in genome order by people in the order of the first file.

    Every variant has hard calls. One with fractional dosages has those too, and its hard calls
    are the nearest whole numbers.
    """

    people: pd.DataFrame
    variants: pd.DataFrame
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
    paths = genotype_paths(spec)
    first = open_genotypes(paths[0], spec)
    people, n = first.people, len(first.people)
    with TemporaryFile(dir=scratch) as call_file, TemporaryFile(dir=scratch) as dosage_file:
        calls = _Rows(call_file, bits.n_words(n), np.uint64)
        dosages = _Rows(dosage_file, n, np.float32)
        tables = []
        for k, path in enumerate(paths):
            source = open_genotypes(path, spec) if k else first
            rows = same_people(first, source)
            for block in source.blocks():
                tables.append(_keep(block, rows, calls, dosages))
                check_limit("variants", calls.count, path)
        if not tables:
            raise InputError(f"{paths[0]}: holds no variants. Check the file.")
        variants = pd.concat(tables, ignore_index=True)
        del first, source, tables, block
        variants["chrom"] = chromosomes(variants["chrom"], spec.autosomes)
        order = genome_order(variants)
        if (np.diff(order) < 0).any():
            variants = variants.take(order).reset_index(drop=True)
        variants["variant"] = unique_labels(variants)
        dosage_row = variants.pop("dosage_row").to_numpy()
        yield Genotypes(people, variants, calls, order, dosages, dosage_row)


def _keep(block: Block, rows: Indices, calls: _Rows, dosages: _Rows) -> pd.DataFrame:
    """Put a block's values on disk, with people in the order of `rows`; give its variants."""
    packed, dosage_row = block.values, np.full(len(block.values), -1)
    if block.values.dtype != np.uint8:
        packed, fractional = bits.nearest_calls(block.values)
        if fractional.any():
            dosage_row[fractional] = dosages.append(block.values[fractional][:, rows])
    words = bits.as_words(packed, len(rows))
    calls.append(bits.select_people(words, rows) if (np.diff(rows) < 0).any() else words)
    return block.variants.assign(dosage_row=dosage_row)
