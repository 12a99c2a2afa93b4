"""Imputation, covariate regression and scaling: fitted on some rows, applied to any."""

from dataclasses import dataclass

import numpy as np

from genvox.core.design import DenseDesign, Design, fits_in_memory, held_if_small
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix, Matrix, SomeFeatures, tile_slices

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


def residualise(values: Array, basis: Array) -> Array:
    """Variables by samples, less their part in the orthonormal columns of `basis`."""
    return np.asarray(values - values @ basis @ basis.T)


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
        self.fill, self.scale = np.full(p, np.nan), np.zeros(p)
        self._slopes = np.zeros((p, self.basis.rank))
        self._values = np.empty((p, len(train))) if fits_in_memory(len(train), p) else None
        self._fit(fitted)

    def design(self, rows: Indices | None = None) -> Design:
        """The adjusted features of the given rows, by default the training rows."""
        if rows is None and self._values is not None:
            return DenseDesign(self._values)
        return held_if_small(self._streamed(self._train if rows is None else rows))

    def scores(self, weights: Array, rows: Indices) -> Array:
        """`design(rows).dot(weights)`, without reading the features that have no weight."""
        return self._streamed(rows).dot(weights)

    def read(self, features: slice | Indices, rows: Indices) -> Array:
        """Some adjusted features by some rows."""
        return self._streamed(rows).read(features)

    def _streamed(self, rows: Indices) -> "_Adjusted":
        regressors = self.basis.extend(self._covariates[rows])
        return _Adjusted(self._matrix, rows, regressors, self.fill, self._slopes, self.scale)

    def _fit(self, fitted: Indices) -> None:
        n, on_train = len(self._train), self.basis.extend(self._covariates[self._train])
        for features in tile_slices(self._matrix.n_features, self._matrix.n_samples):
            fill, slopes = self.fill[features], self._slopes[features]
            block = self._matrix.centred(features, fitted, fill)
            size = np.sqrt(np.vecdot(block, block) + len(fitted) * fill**2)
            slopes[:] = block @ self.basis.vectors
            if fitted is not self._train:
                block = self._matrix.centred(features, self._train, fill)
                # The intercept moves, so that the residuals have mean 0 on the training rows.
                left = block.mean(axis=1) - slopes @ on_train.mean(axis=0)
                slopes[:, 0] += left / on_train[0, 0]
            block -= slopes @ on_train.T
            norms = np.sqrt(np.vecdot(block, block))
            varies = norms > _RELATIVE_ZERO * size
            self.scale[features] = varies * np.sqrt(n - 1) / np.where(varies, norms, 1)
            if self._values is not None:
                np.multiply(block, self.scale[features, None], out=self._values[features])


@dataclass
class _Adjusted(Design):
    """scale (centred features - slopes regressors'), streamed from the store.

    A product applies the regression and the scale to its few vectors, and not to the features.
    """

    matrix: Matrix
    rows: Indices
    regressors: Array
    fill: Array
    slopes: Array
    scale: Array

    def __post_init__(self) -> None:
        self.n, self.p = len(self.rows), self.matrix.n_features

    def read(self, features: slice | Indices) -> Array:
        block = self._centred(features)
        block -= self.slopes[features] @ self.regressors.T
        block *= self.scale[features, None]
        return block

    def dot(self, weights: Array) -> Array:
        used = np.flatnonzero(weights.reshape(self.p, -1).any(axis=1))
        scaled = weights[used].T * self.scale[used]
        product = -scaled @ self.slopes[used] @ self.regressors.T
        for run in tile_slices(len(used), self.n):
            product += scaled[..., run] @ self._centred(used[run])
        return product.T

    def tdot(self, scores: Array) -> Array:
        product = self.slopes @ -(self.regressors.T @ scores)
        for run in tile_slices(self.p, self.n):
            product[run] += self._centred(run) @ scores
        return (product.T * self.scale).T

    def _centred(self, features: slice | Indices) -> Array:
        return self.matrix.centred(features, self.rows, self.fill[features])


def design_of(values: Array, covariates: Array | None = None) -> Design:
    """The design of a samples-by-features array, adjusted on all its rows."""
    return Adjustment(DenseMatrix(values.T), np.arange(len(values)), covariates).design()


def residuals(matrix: Matrix, features: Indices, covariates: Array | None = None) -> Array:
    """A few features by all samples: imputed, less their covariates, and z-scored."""
    own = Adjustment(SomeFeatures(matrix, features), np.arange(matrix.n_samples), covariates)
    return own.design().read(slice(None))
