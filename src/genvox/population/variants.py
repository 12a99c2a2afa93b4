"""Genetic features with their places in the genome."""

from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.io.store import Store

_MOST_LEFT_OUT = 40
"""More than most species' chromosomes, so that only the scaffolds of a draft genome are joined."""


class Variants(NamedTuple):
    """Genetic features, and where each lies."""

    matrix: Matrix
    rows: Indices
    """Each person's sample in the matrix."""
    chromosome: Indices
    """Codes from 0, or -1 where it is not known."""
    position: Array
    """Zero where it is not known."""

    @classmethod
    def unplaced(cls, matrix: Matrix) -> "Variants":
        p = matrix.n_features
        return cls(matrix, np.arange(matrix.n_samples), np.full(p, -1), np.zeros(p, int))

    @classmethod
    def stored(cls, store: Store, rows: Indices, names: list[str]) -> "Variants":
        """A store's features. `names` gives the chromosomes their codes, and grows by new ones."""
        table = store.features().reindex(columns=["chrom", "pos"])
        chromosome = chromosome_codes(table["chrom"].astype("str").fillna("0").to_numpy(str), names)
        position = table["pos"].fillna(0).clip(lower=0).to_numpy(np.int64)
        return cls(store.matrix(), rows, chromosome, position)

    def z_scores(self, which: Indices) -> Array:
        """Some variants by the people, with zeros for missing calls."""
        return self.matrix.z_scores(which, self.rows)[0]


def chromosome_codes(names: Array, known: list[str] | None = None) -> Indices:
    """Codes in order of first appearance. The ends of X are linked to it, and 0 is unplaced."""
    distinct, first, number = np.unique(names, return_index=True, return_inverse=True)
    plain = [name.upper().removeprefix("CHR") for name in distinct.tolist()]
    plain = ["X" if name in ("XY", "PAR1", "PAR2") else name for name in plain]
    known = [] if known is None else known
    known[:] = dict.fromkeys([*known, *(plain[k] for k in np.argsort(first))])
    codes = {name: code for code, name in enumerate(known)} | {"0": -1}
    return np.array([codes[name] for name in plain], int)[number]


def leave_out_groups(chromosome: Indices) -> Indices:
    """For each chromosome code, the group that is left out with it. The last entry is for -1."""
    sizes = np.bincount(chromosome[chromosome >= 0])
    if np.count_nonzero(sizes) <= _MOST_LEFT_OUT:
        return np.r_[np.arange(len(sizes)), -1]
    return np.r_[(np.cumsum(sizes) - sizes) * (_MOST_LEFT_OUT // 2) // sizes.sum(), -1]
