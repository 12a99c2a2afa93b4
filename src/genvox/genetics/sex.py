"""Where males are haploid."""

import numpy as np

from genvox.core.home import resource
from genvox.core.kinds import Indices, Mask
from genvox.core.notes import note
from genvox.genetics.genotypes import Genotypes
from genvox.io.genotypes.source import MALE

_DIPLOID = 0.4  # of the heterozygotes that two copies would give


def haploid_in_males(genotypes: Genotypes) -> Mask:
    """The variants on X and Y, but for pseudo-autosomal ones that the file has left on X.

    Nothing names the genome build, so each stretch that is pseudo-autosomal in some build counts
    if males are heterozygous in it, while they are not on the rest of X.
    """
    chrom, pos = genotypes.variants["chrom"], genotypes.variants["pos"].to_numpy()
    haploid = np.array(chrom.isin(["X", "Y"]))
    on_x = np.flatnonzero((chrom == "X").to_numpy() & (pos > 0))
    males = (genotypes.people["sex"] == MALE).to_numpy()
    borders = resource("pseudoautosomal")
    stretch = np.searchsorted(borders, pos[on_x])
    middle = stretch == len(borders) // 2
    if males.any() and middle.any() and not _heterozygous(genotypes, on_x[middle], males):
        for number in np.unique(stretch[~middle]):
            own = on_x[stretch == number]
            haploid[own] = not _heterozygous(genotypes, own, males)
    if count := np.count_nonzero(~haploid[on_x]):
        note(f"{count:,} variants at the ends of X are pseudo-autosomal, and diploid in males.")
    return haploid


def _heterozygous(genotypes: Genotypes, variants: Indices, people: Mask) -> bool:
    none, one, two = genotypes.count(variants, people).T.astype(float)
    expected = (2 * none + one) * (2 * two + one) / np.maximum(2 * (none + one + two), 1)
    return bool(one.sum() > _DIPLOID * expected.sum())
