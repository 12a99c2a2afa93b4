"""Imputation, covariate regression and scaling: fitted on some rows, applied to any."""

import numpy as np

from genvox.design import DenseDesign, Design, StreamedDesign
from genvox.kinds import Array, Indices
from genvox.matrix import DenseMatrix, Matrix

MAX_DENSE_BYTES = 2**30
"""A design larger than this is streamed from its store."""

_RELATIVE_ZERO = 1e-10


class CovariateBasis:
    """An orthonormal basis of the intercept and covariates on the rows it was fitted to.

    Collinear covariates, and levels absent from those rows, add no direction to it.
    """

    def __init__(self, covariates: Array) -> None:
        self._n = len(covariates)
        self._mean = covariates.mean(axis=0)
        centred = covariates - self._mean
        norms = np.linalg.norm(centred, axis=0)
        varies = norms > _RELATIVE_ZERO * np.linalg.norm(covariates, axis=0)
        scale = np.divide(1, norms, out=np.zeros_like(norms), where=varies)
        _, singular, right = np.linalg.svd(centred * scale, full_matrices=False)
        kept = singular > 1e-8
        self._whiten = scale[:, None] * right[kept].T / singular[kept]
        self.vectors = self.extend(covariates)
        self.rank = self.vectors.shape[1]

    def extend(self, covariates: Array) -> Array:
        """The basis evaluated at any rows' covariates: rows by `rank`."""
        intercept = np.full((len(covariates), 1), self._n**-0.5)
        return np.hstack([intercept, (covariates - self._mean) @ self._whiten])


class Adjustment:
    """Turns a matrix's raw features into z-scored residuals, as learned from the `train` rows.

    A missing value becomes the training mean. A feature that is constant in training, or that
    the covariates explain entirely, becomes zero in every row.

    `covariates` has one row per sample of `matrix`. The regression on them uses the rows in
    `regress_on`, by default the training rows.
    """

    def __init__(
        self,
        matrix: Matrix,
        train: Indices,
        covariates: Array | None = None,
        regress_on: Indices | None = None,
    ) -> None:
        self._matrix, self._train = matrix, train
        self._covariates = np.empty((matrix.n_samples, 0)) if covariates is None else covariates
        fitted = train if regress_on is None else regress_on
        self.basis = CovariateBasis(self._covariates[fitted])

        p = matrix.n_features
        self.fill, self._shift, self.scale = np.zeros(p), np.zeros(p), np.zeros(p)
        self._slopes = np.zeros((p, self.basis.rank))
        self._values = np.empty((p, len(train))) if self._fits_in_memory(train) else None
        for features in matrix.slices():
            self._fit_block(features, fitted)

    def design(self, rows: Indices | None = None) -> Design:
        """The adjusted features of the given rows, by default the training rows."""
        if rows is None and self._values is not None:
            return DenseDesign(self._values)
        chosen = self._train if rows is None else rows
        p = self._matrix.n_features
        if not self._fits_in_memory(chosen):
            return StreamedDesign(lambda features: self.read(features, chosen), len(chosen), p)
        values = np.empty((p, len(chosen)))
        for features in self._matrix.slices():
            values[features] = self.read(features, chosen)
        return DenseDesign(values)

    def scores(self, weights: Array, rows: Indices) -> Array:
        """`design(rows).dot(weights)`, without reading the features that have no weight."""
        n, p = len(rows), self._matrix.n_features
        return StreamedDesign(lambda features: self.read(features, rows), n, p).dot(weights)

    def read(self, features: slice | Indices, rows: Indices) -> Array:
        """Some adjusted features by some rows."""
        block = self._residuals(features, rows)
        block -= self._shift[features, None]
        block *= self.scale[features, None]
        return block

    def _fits_in_memory(self, rows: Indices) -> bool:
        return 8 * self._matrix.n_features * len(rows) <= MAX_DENSE_BYTES

    def _residuals(self, features: slice | Indices, rows: Indices) -> Array:
        block = self._matrix.read(features, rows)
        block -= self.fill[features, None]
        block[np.isnan(block)] = 0
        block -= self._slopes[features] @ self.basis.extend(self._covariates[rows]).T
        return block

    def _fit_block(self, features: slice, fitted: Indices) -> None:
        block = self._matrix.read(features, fitted)
        missing = np.isnan(block)
        block[missing] = 0
        size = np.sqrt(np.einsum("ij,ij->i", block, block))
        self.fill[features] = block.sum(axis=1) / np.maximum(len(fitted) - missing.sum(axis=1), 1)
        block -= self.fill[features, None]
        block[missing] = 0
        self._slopes[features] = block @ self.basis.vectors

        if fitted is self._train:
            block -= self._slopes[features] @ self.basis.vectors.T
        else:
            block = self._residuals(features, self._train)
            self._shift[features] = block.mean(axis=1)
            block -= self._shift[features, None]
        norms = np.sqrt(np.einsum("ij,ij->i", block, block))
        varies = norms > _RELATIVE_ZERO * size
        self.scale[features] = varies * np.sqrt(len(self._train) - 1) / np.where(varies, norms, 1)
        if self._values is not None:
            np.multiply(block, self.scale[features, None], out=self._values[features])


def standardise(values: Array, covariates: Array | None = None) -> Design:
    """The design of a samples-by-features array, adjusted on all its rows."""
    return Adjustment(DenseMatrix(values.T), np.arange(len(values)), covariates).design()


def residuals(matrix: Matrix, features: Indices, covariates: Array | None = None) -> Array:
    """A few features by all samples: imputed, less their covariates, and z-scored."""
    return standardise(matrix.read(features).T, covariates).read(slice(None))
