"""Turning people into rows that can be shuffled without changing the null distribution.

People cannot be shuffled as they are. Relatives resemble each other on both sides, and both
sides' residuals from k regressors lie in the same n - k dimensions. Either makes the real data
look special beside permuted data. Two orthogonal maps remove both:

1. A family becomes its mean and the contrasts between its members. Means of families of one size
   are alike and uncorrelated, and so are contrasts: each of these is a *kind* of row.
2. Within a kind, Theil's residuals replace the ordinary ones. They are k fewer and uncorrelated,
   and each stays close to one row, so that it keeps that row's block.

Where the relatives' genotypes have been measured, the first map decorrelates them instead. Rows of
the genetic side are then alike, in identical twins too, however the traits resemble each other.

A pedigree is not decorrelated: its matrix would be fitted so closely to the genotypes that a
search over all of them notices. There only the contrasts between siblings are used, which differ
by Mendel's laws alone, as in the within-family tests of Abecasis et al. (2000).
"""

from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, helmert, qr

from genvox.core.design import Design, held_if_small
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import tile_slices
from genvox.stats.adjust import CovariateBasis
from genvox.stats.folds import MIN_FOLD_SIZE, members_of
from genvox.stats.relationship import Decorrelation, Relationship

_CONTRAST = 0


class _FamilyContrasts:
    """Each family's mean, and Helmert's contrasts between its members."""

    def __init__(self, family: Indices, within: bool) -> None:
        families = members_of(family)
        people, sizes = np.concatenate(families), [len(members) for members in families]
        rotations = {size: helmert(size, full=True) for size in set(sizes)}
        rotation = sparse.block_diag([rotations[size] for size in sizes], format="csr")
        self._rotation = rotation[:, np.argsort(people)]
        self._is_unrotated = max(sizes) == 1 and bool((np.diff(people) == 1).all())
        self.kind = np.concatenate([[size] + [_CONTRAST] * (size - 1) for size in sizes])
        self.family = family[people]
        if within:
            kept = np.flatnonzero(self.kind == _CONTRAST)
            self._rotation, self.kind, self.family = (
                self._rotation[kept],
                self.kind[kept],
                self.family[kept],
            )
        self.level = np.zeros(len(self.kind), int)

    def to_rows(self, values: Array, genetic: bool) -> Array:
        return values if self._is_unrotated else values @ self._rotation.T

    def to_people(self, rows: Array, genetic: bool) -> Array:
        return rows @ self._rotation


class _Decorrelated:
    """Rows in which genotypes are white. The traits are turned with them, but not scaled."""

    def __init__(self, relationship: Relationship, n: int) -> None:
        self._relatives, self._kept = Decorrelation.of(relationship), np.ones(n, bool)
        self._kept[self._relatives.dropped] = False
        self.kind, self.family = np.zeros(self._kept.sum(), int), relationship.labels(n)[self._kept]
        # Whitening makes rows alike in their variance, but not in their LD. So only rows whose
        # variances were within a factor of the root of 2 change places.
        scale = np.ones(n)
        scale[self._relatives.eigenvectors.members] = self._relatives.scale
        self.level = np.unique(np.rint(4 * np.log2(scale[self._kept])), return_inverse=True)[1]

    def to_rows(self, values: Array, genetic: bool) -> Array:
        return self._relatives.to_rows(np.array(values), int(genetic))[:, self._kept]

    def to_people(self, rows: Array, genetic: bool) -> Array:
        values = np.zeros((len(rows), len(self._kept)))
        values[:, self._kept] = rows
        return self._relatives.to_people(values, int(genetic))


class Exchange:
    """The map from people to `n` exchangeable rows, and permutations within kinds and blocks.

    It is that of the traits. The genotypes take `genetic`. `within` keeps only the contrasts
    within families.
    """

    def __init__(
        self,
        covariates: Array,
        family: Indices,
        blocks: Indices,
        relationship: Relationship | None = None,
        within: bool = False,
    ) -> None:
        # Block means count as regressors: the other regressors would smear them into every row.
        regressors = np.hstack([covariates, blocks[:, None] == np.unique(blocks)[1:]])
        regressors = regressors - regressors.mean(axis=0)
        self._rows: _FamilyContrasts | _Decorrelated
        if relationship:
            self._rows, family = (
                _Decorrelated(relationship, len(family)),
                relationship.labels(len(family)),
            )
            regressors = np.column_stack([regressors, np.ones(len(family))])
        else:
            self._rows = _FamilyContrasts(family, within)
        self._is_genetic, kind = False, self._rows.kind
        first_block = np.full(family.max() + 1, blocks.max())
        np.minimum.at(first_block, family, blocks)
        block, regressors = first_block[self._rows.family], self._rows.to_rows(regressors.T, True).T
        regressors[np.abs(regressors) < 1e-10 * np.abs(regressors).max(axis=0)] = 0
        rows, slopes, bases = zip(
            *(_theil(regressors, own) for own in members_of(kind)), strict=True
        )
        self._kept = kept = np.concatenate(rows)
        self._slopes, self._basis = np.hstack(slopes), block_diag(*bases)
        kind = kind + self._rows.level  # one of the two is zero throughout
        self._groups = members_of(kind[kept] * (blocks.max() + 1) + block[kept])
        self.n = len(kept)
        if self.n < MIN_FOLD_SIZE:
            raise InputError(
                f"{len(family)} people are too few to permute beside {regressors.shape[1]} "
                "regressors. Use fewer covariates, or set `permutations: 0`."
            )

    @property
    def genetic(self) -> "Exchange":
        other = copy(self)
        other._is_genetic = True
        return other

    def apply(self, values: Array) -> Array:
        """Features by people, to features by exchangeable rows."""
        rotated = self._rows.to_rows(values, self._is_genetic)
        rows = rotated.take(self._kept, axis=1)
        rows -= np.dot(rotated @ self._slopes, self._basis.T)
        return rows

    def adjoint(self, values: Array) -> Array:
        """The transpose of `apply`: vectors by exchangeable rows, to vectors by people."""
        rotated = -values @ self._basis @ self._slopes.T
        rotated[:, self._kept] += values
        return self._rows.to_people(rotated, self._is_genetic)

    def design(self, design: Design) -> Design:
        """A design's exchangeable rows, z-scored; streamed if they are too many to hold."""
        return held_if_small(self.streamed(design))

    def streamed(self, design: Design) -> Design:
        """The same, always made as it is read."""
        return _Exchanged(design, self)

    def draw(self, rng: np.random.Generator) -> Indices:
        order = np.arange(self.n)
        for rows in self._groups:
            order[rows] = rng.permutation(rows)
        return order


def _theil(regressors: Array, rows: Indices) -> tuple[Indices, Array, Array]:
    """The uncorrelated residuals of some rows that are nearest to the ordinary ones.

    They are `values[kept] - values @ slopes @ basis.T`. This gives `kept`, `slopes` and `basis`.
    """
    basis = CovariateBasis(regressors[rows]).vectors
    k = basis.shape[1]
    if k == 1:  # centred rows are exchangeable as they are
        kept, mixing = np.arange(len(rows)), np.zeros((1, 1))
    else:
        pivots = qr(basis.T, mode="r", pivoting=True)[1]
        _, d, right = np.linalg.svd(basis[pivots[:k]])
        kept, mixing = np.sort(pivots[k:]), right.T / (d * (1 + d)) @ right
    slopes = np.zeros((len(regressors), k))
    slopes[rows] = basis + basis @ (basis[kept].T @ basis[kept]) @ mixing
    slopes[rows[kept]] -= basis[kept] @ mixing
    return rows[kept], slopes, basis[kept]


class _Exchanged(Design):
    """Products take their few vectors through the exchange, and not the features."""

    def __init__(self, design: Design, exchange: Exchange) -> None:
        self._design, self._exchange = design, exchange
        self.n, self.p = exchange.n, design.p

    def read(self, features: slice | Indices) -> Array:
        block, scale = self._unscaled(features)
        return np.multiply(block, scale[:, None], out=block)

    def dot(self, weights: Array) -> Array:
        variates = self._design.dot(weights.reshape(self.p, -1) * self._scale[:, None])
        return _centred(self._exchange.apply(variates.T)).T.reshape(self.n, *weights.shape[1:])

    def tdot(self, scores: Array) -> Array:
        vectors = self._exchange.adjoint(_centred(scores.reshape(self.n, -1).T))
        products = self._design.tdot(vectors.T) * self._scale[:, None]
        return products.reshape(self.p, *scores.shape[1:])

    @cached_property
    def _scale(self) -> Array:
        return np.concatenate([self._unscaled(run)[1] for run in tile_slices(self.p, self.n)])

    def _unscaled(self, features: slice | Indices) -> tuple[Array, Array]:
        block = self._exchange.apply(self._design.read(features))
        block -= block.mean(axis=1, keepdims=True)
        sd = np.sqrt(np.vecdot(block, block) / (self.n - 1))
        # A z-scored feature that the regressors explain leaves only rounding error.
        return block, np.divide(1, sd, out=np.zeros_like(sd), where=sd > 1e-8)


def _centred(rows: Array) -> Array:
    return rows - rows.mean(axis=1, keepdims=True)
