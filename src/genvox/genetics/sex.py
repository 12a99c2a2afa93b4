"""Who has one copy of which variants, and the measures that depend on it.

Values here are on the scale of 0 to 2 for everyone, so a haploid call counts as homozygous.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
import pandas as pd

from genvox.core.home import resource
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import block_slices
from genvox.core.notes import note
from genvox.io.genotypes.source import FEMALE, MALE

SEX_LINKED = ("X", "Y", "MT")
_DIPLOID = 0.4  # of the heterozygotes that two copies would give
_ENOUGH_HOMOZYGOTES = 10  # where so many are expected, chance gives none once in 22,000 times


class Calls(Protocol):
    """What this module needs of `Genotypes`."""

    @property
    def people(self) -> pd.DataFrame: ...

    @property
    def variants(self) -> pd.DataFrame: ...

    def count(self, variants: Indices, people: Mask) -> Array: ...

    def has_dosages(self, variants: Indices) -> Array: ...

    def values(self, variants: Indices, rows: Indices) -> Array: ...


def x_copies(sex: Array, haploid_calls: Array) -> Array:
    """Each person's copies of X, or 0 if unknown: by their sex, or else by their calls' ploidy."""
    most = haploid_calls.max()
    by_calls = np.where(2 * haploid_calls > most, 1, 2) if most else 0
    return np.select([sex == MALE, sex == FEMALE], [1, 2], by_calls)


def haploid_in_males(genotypes: Calls) -> Mask:
    """The variants on X and Y, but for pseudo-autosomal ones that the file has left on X.

    Nothing names the genome build, so each stretch that is pseudo-autosomal in some build counts
    if males are heterozygous in it, while they are not on the rest of X.
    """
    haploid = np.array(genotypes.variants["chrom"].isin(["X", "Y"]))
    males = (genotypes.people["x_copies"] == 1).to_numpy()
    middle, *ends = _stretches(genotypes.variants)
    if males.any() and len(middle) and not _heterozygous(genotypes, middle, males):
        for own in ends:
            haploid[own] = not _heterozygous(genotypes, own, males)
    if count := sum(np.count_nonzero(~haploid[own]) for own in ends):
        note(f"{count:,} variants at the ends of X are pseudo-autosomal, and diploid in males.")
    return haploid


def counted_once(genotypes: Calls) -> Iterator[Indices]:
    """Stretches of X and Y where the file counts a male's allele as 0 or 1, so that none has 2."""
    males, variants = (genotypes.people["x_copies"] == 1).to_numpy(), genotypes.variants
    others = (variants["chrom"] == "Y"), (variants["chrom"] == "X") & (variants["pos"] <= 0)
    for own in [*_stretches(variants), *map(np.flatnonzero, others)] if males.any() else ():
        none, one, two = genotypes.count(own, males).T.astype(float)
        if not two.any() and np.sum(one**2 / np.maximum(4 * (none + one), 1)) > _ENOUGH_HOMOZYGOTES:
            yield own


def _stretches(variants: pd.DataFrame) -> list[Indices]:
    """The variants of the middle of X, and then of each stretch that may be pseudo-autosomal."""
    pos, borders = variants["pos"].to_numpy(), resource("pseudoautosomal")
    on_x = np.flatnonzero((variants["chrom"] == "X").to_numpy() & (pos > 0))
    numbers = np.searchsorted(borders, pos[on_x])
    stretches = [on_x[numbers == number] for number in range(len(borders) + 1)]
    return [stretches.pop(len(borders) // 2), *stretches]


def _heterozygous(genotypes: Calls, variants: Indices, people: Mask) -> bool:
    none, one, two = genotypes.count(variants, people).T.astype(float)
    expected = (2 * none + one) * (2 * two + one) / np.maximum(2 * (none + one + two), 1)
    return bool(one.sum() > _DIPLOID * expected.sum())


class Ploidy:
    """How many copies of each variant some people have. Whoever is not known to be male has two."""

    def __init__(self, genotypes: Calls, rows: Indices) -> None:
        self._genotypes, self._rows = genotypes, rows
        self.haploid = haploid_in_males(genotypes)
        copies = genotypes.people["x_copies"].to_numpy()[rows]
        self.males, self.unknown = copies == 1, copies == 0
        chrom = genotypes.variants["chrom"]
        self._kind = np.select([chrom == "Y", chrom == "MT", self.haploid], [2, 3, 1], 0)
        on_x, on_y = 2 - self.males, copies != 2
        self._copies = np.array([np.full(len(rows), 2), on_x, on_y, np.ones(len(rows))], np.int8)

    def copies(self, variants: Indices) -> Array:
        """Variants by people."""
        return self._copies[self._kind[variants]]

    def frequencies(self, variants: Indices) -> tuple[Array, Array]:
        """The counted alleles' frequencies, as by `plink2 --freq`, and the variants' call rates."""
        sums = np.zeros((4, len(variants)))  # counted alleles, alleles, calls, people asked
        kinds, fractional = self._kind[variants], self._genotypes.has_dosages(variants)
        for kind in np.unique(kinds):
            own = np.flatnonzero(kinds == kind)
            for copies in np.setdiff1d(self._copies[kind], [0]):
                rows = self._rows[self._copies[kind] == copies]
                people = np.zeros(len(self._genotypes.people), bool)
                people[rows] = True
                counts = self._genotypes.count(variants[own], people)
                total, called = counts[:, 1] + 2.0 * counts[:, 2], counts.sum(axis=1)
                dosages = np.flatnonzero(fractional[own])
                for run in block_slices(len(dosages), len(people)):
                    values = self._genotypes.values(variants[own[dosages[run]]], rows)
                    total[dosages[run]] = np.nansum(values, axis=1)
                    called[dosages[run]] = np.count_nonzero(~np.isnan(values), axis=1)
                asked = np.full(len(own), len(rows))
                sums[:, own] += [total * copies / 2, called * copies, called, asked]
        return sums[0] / np.where(sums[1], sums[1], np.nan), sums[2] / np.maximum(sums[3], 1)

    def dosage_r2(self, variants: Indices) -> Array:
        """MaCH's imputation quality. A doubled haploid count has twice the variance of others."""
        r2 = np.empty(len(variants))
        for run in block_slices(len(variants), len(self._genotypes.people)):
            values = self._genotypes.values(variants[run], self._rows)
            copies, values = self.copies(variants[run]) * ~np.isnan(values), np.nan_to_num(values)
            with np.errstate(invalid="ignore", divide="ignore"):
                mean = np.sum(values * copies, axis=1) / copies.sum(axis=1)
                squares = np.sum((values - mean[:, None]) ** 2 * copies, axis=1)
                r2[run] = squares / np.count_nonzero(copies, axis=1) / (mean * (2 - mean))
        return np.minimum(r2, 1)
