"""Turning people into rows that can be shuffled without changing the null distribution.

People cannot be shuffled as they are. Relatives resemble each other on both sides, and both
sides' residuals from k regressors lie in the same n - k dimensions. Either makes the real data
look special beside permuted data. Two orthogonal maps remove both:

1. A family becomes its mean and the contrasts between its members. Means of families of one size
   are alike and uncorrelated, and so are contrasts: each of these is a *kind* of row.
2. Within a kind, Theil's residuals replace the ordinary ones. They are k fewer and uncorrelated,
   and each stays close to one row, so that it keeps that row's block.
"""

import numpy as np
from scipy.linalg import helmert, qr
from scipy.sparse import block_diag

from genvox.core.design import DenseDesign, Design, fits_in_memory
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import tile_slices
from genvox.stats.adjust import CovariateBasis
from genvox.stats.folds import MIN_FOLD_SIZE, members_of

_CONTRAST = 0


class Exchange:
    """The map from people to `n` exchangeable rows, and permutations within kinds and blocks."""

    def __init__(self, covariates: Array, family: Indices, blocks: Indices) -> None:
        families = members_of(family)
        self._people = np.concatenate(families)
        sizes = [len(members) for members in families]
        rotations = {size: helmert(size, full=True) for size in set(sizes)}
        self._rotation = block_diag([rotations[size] for size in sizes], format="csr")
        kind = np.concatenate([[size] + [_CONTRAST] * (size - 1) for size in sizes])
        block = np.repeat([blocks[members].min() for members in families], sizes)

        # Block means count as regressors: the other regressors would smear them into every row.
        regressors = np.hstack([covariates, blocks[:, None] == np.unique(blocks)[1:]])
        regressors = self._rotate((regressors - regressors.mean(axis=0)).T).T
        regressors[np.abs(regressors) < 1e-10 * np.abs(regressors).max(axis=0)] = 0
        self._kinds = [_Theil(regressors, rows) for rows in members_of(kind)]
        kept = np.concatenate([each.kept for each in self._kinds])
        self._groups = members_of(kind[kept] * (blocks.max() + 1) + block[kept])
        self.n = len(kept)
        if self.n < MIN_FOLD_SIZE:
            raise InputError(
                f"{len(family)} people are too few to permute beside {regressors.shape[1]} "
                "regressors. Use fewer covariates, or set `permutations: 0`."
            )

    def apply(self, values: Array) -> Array:
        """Features by people, to features by exchangeable rows."""
        rotated = self._rotate(values)
        return np.hstack([kind.residuals(rotated) for kind in self._kinds])

    def adjoint(self, values: Array) -> Array:
        """The transpose of `apply`: vectors by exchangeable rows, to vectors by people."""
        rotated, people = np.zeros((2, len(values), len(self._people)))
        ends = np.cumsum([len(kind.kept) for kind in self._kinds])
        for kind, own in zip(self._kinds, np.split(values, ends[:-1], axis=1), strict=True):
            rotated[:, kind.rows] = kind.adjoint(own)
        people[:, self._people] = rotated @ self._rotation
        return people

    def design(self, design: Design) -> Design:
        """A design's exchangeable rows, z-scored; streamed if they are too many to hold."""
        held = np.empty((design.p, self.n)) if fits_in_memory(self.n, design.p) else None
        scale = np.zeros(design.p)
        for run in tile_slices(design.p, self.n):
            block = _centred(self.apply(design.read(run)))
            sd = np.sqrt(np.vecdot(block, block) / (self.n - 1))
            # A z-scored feature that the regressors explain leaves only rounding error.
            np.divide(1, sd, out=scale[run], where=sd > 1e-8)
            if held is not None:
                np.multiply(block, scale[run, None], out=held[run])
        return _Exchanged(design, self, scale) if held is None else DenseDesign(held)

    def draw(self, rng: np.random.Generator) -> Indices:
        order = np.arange(self.n)
        for rows in self._groups:
            order[rows] = rng.permutation(rows)
        return order

    def _rotate(self, values: Array) -> Array:
        ordered = values.take(self._people, axis=1)
        return ordered @ self._rotation.T if self._rotation.nnz > len(self._people) else ordered


class _Theil:
    """The uncorrelated residuals that are nearest to the ordinary ones of the `kept` rows."""

    def __init__(self, regressors: Array, rows: Indices) -> None:
        self.rows, self._basis = rows, CovariateBasis(regressors[rows]).vectors
        k = self._basis.shape[1]
        if k == 1:  # centred rows are exchangeable as they are
            self._kept, self._mixing = np.arange(len(rows)), np.zeros((1, 1))
        else:
            pivots = qr(self._basis.T, mode="r", pivoting=True)[1]
            _, d, right = np.linalg.svd(self._basis[pivots[:k]])
            self._kept, self._mixing = np.sort(pivots[k:]), right.T / (d * (1 + d)) @ right
        self.kept = rows[self._kept]

    def residuals(self, values: Array) -> Array:
        own, basis = values.take(self.rows, axis=1), self._basis[self._kept]
        kept, slopes = own.take(self._kept, axis=1), own @ self._basis
        slopes -= (kept @ basis - slopes @ (basis.T @ basis)) @ self._mixing
        kept -= np.dot(slopes, basis.T)
        return kept

    def adjoint(self, values: Array) -> Array:
        basis = self._basis[self._kept]
        mixed = values + values @ basis @ self._mixing @ basis.T
        own = -mixed @ basis @ self._basis.T
        own[:, self._kept] += mixed
        return own


class _Exchanged(Design):
    """Products take their few vectors through the exchange, and not the features."""

    def __init__(self, design: Design, exchange: Exchange, scale: Array) -> None:
        self._design, self._exchange, self._scale = design, exchange, scale
        self.n, self.p = exchange.n, design.p

    def read(self, features: slice | Indices) -> Array:
        block = _centred(self._exchange.apply(self._design.read(features)))
        return block * self._scale[features, None]

    def dot(self, weights: Array) -> Array:
        variates = self._design.dot(weights.reshape(self.p, -1) * self._scale[:, None])
        return _centred(self._exchange.apply(variates.T)).T.reshape(self.n, *weights.shape[1:])

    def tdot(self, scores: Array) -> Array:
        vectors = self._exchange.adjoint(_centred(scores.reshape(self.n, -1).T))
        products = self._design.tdot(vectors.T) * self._scale[:, None]
        return products.reshape(self.p, *scores.shape[1:])


def _centred(rows: Array) -> Array:
    return rows - rows.mean(axis=1, keepdims=True)
