"""Whitening a side, so that its strong shared factors no longer drown a pattern across features.

With R the features' correlations, the whitened design is Y (R + ridge)^-1/2, z-scored again. Of
all whitenings this one stays nearest to Y, so a column still stands for its feature, and groups
and graphs keep their meaning.
"""

import numpy as np

from genvox.core.design import DenseDesign, Design, fits_in_memory
from genvox.core.kinds import Array, Indices

_LEAST_RIDGE = 0.02
_MOST_EXACT = 3000
"""With more samples and more features than this, only the leading factors are found."""
_LEADING_FACTORS = 500


def is_narrow(y: Design) -> bool:
    """Whether a design is whitened in the space of its features, which costs little."""
    return y.p <= min(y.n, _MOST_EXACT) and fits_in_memory(y.n, y.p)


class Whitening:
    """The whitened `design`, and the way from its weights back to those of the features."""

    def __init__(self, y: Design) -> None:
        self._y = y
        self.matrix: Array | None = None
        """What Y is multiplied by, where its features are few enough to have it."""
        if is_narrow(y):
            values = y.read(slice(None))
            variances, axes = np.linalg.eigh(values @ values.T / (y.n - 1))
            matrix = axes * _shrinkage(variances, y) @ axes.T
            whitened = matrix @ values
            varies = np.vecdot(values, values) > 0
            scale = _unit_variance(whitened) * varies
            self.matrix = matrix * np.outer(varies, scale)
            self.design: Design = DenseDesign(whitened * scale[:, None])
        else:
            variances, factors, self._mixing = _factors(y)
            self._damped = Damped(y, factors, 1 - _shrinkage(variances, y))
            self.design = self._damped.design

    def weights(self, whitened: Array) -> Array:
        """Features by vectors: the weights that give the same variates from the features."""
        if self.matrix is not None:
            return self.matrix @ whitened
        scaled, damped = whitened * self._damped.scale[:, None], self._damped
        along = (self._y.dot(scaled).T @ damped.factors * damped.shares).T
        return scaled - self._y.tdot(self._mixing @ along)


class Damped(Design):
    """A design less a share of each of some orthonormal factors, samples by factors; z-scored."""

    def __init__(self, design: Design, factors: Array, shares: Array | float = 1.0) -> None:
        self._design, self.factors, self.shares = design, factors, shares
        self.n, self.p = design.n, design.p
        self._operator = None
        if 2 * factors.shape[1] > self.n:  # one product is then cheaper than two
            self._operator = self._damp(np.eye(self.n))
        held = np.empty((self.p, self.n)) if fits_in_memory(self.n, self.p) else None
        self.scale = np.empty(self.p)
        for run, block in design.blocks():
            self.scale[run] = _unit_variance(damped := self._damp(block))
            if held is not None:
                held[run] = damped * self.scale[run, None]
        self._held = None if held is None else DenseDesign(held)

    @property
    def design(self) -> Design:
        """The same values, held in memory if they fit."""
        return self._held or self

    def read(self, features: slice | Indices) -> Array:
        return self._damp(self._design.read(features)) * self.scale[features, None]

    def dot(self, weights: Array) -> Array:
        return self._damp(self._design.dot((weights.T * self.scale).T).T).T

    def tdot(self, scores: Array) -> Array:
        return (self._design.tdot(self._damp(scores.T).T).T * self.scale).T

    def _damp(self, rows: Array) -> Array:
        if self._operator is not None:
            return rows @ self._operator
        return rows - rows @ self.factors * self.shares @ self.factors.T


def _shrinkage(variances: Array, y: Design) -> Array:
    """What is left of each factor. The fewer samples a feature has, the larger is the ridge."""
    real = variances[variances > 1e-9]
    typical = np.median(real) if len(real) else 0.0
    ridge = _LEAST_RIDGE + min(y.p / y.n / 2, 1) * typical
    if min(y.n, y.p) > len(variances) == _LEADING_FACTORS:
        ridge = max(ridge, variances.min())
    return np.sqrt(ridge / (np.maximum(variances, 0) + ridge))


def _factors(y: Design) -> tuple[Array, Array, Array]:
    """Y's principal components: their variances, their scores U at unit length, and M: U = YY'M."""
    if y.n <= _MOST_EXACT:
        squares, factors = np.linalg.eigh(y.gram)
        real = squares > 1e-9 * y.n
        return squares[real] / (y.n - 1), factors[:, real], factors[:, real] / squares[real]
    sketch = y.dot(np.random.default_rng(0).standard_normal((y.p, min(y.p, _LEADING_FACTORS))))
    basis = np.linalg.qr(sketch)[0]
    loadings = y.tdot(basis)
    squares, turn = np.linalg.eigh(loadings.T @ loadings)
    turn = turn[:, squares > 1e-9 * y.n] / np.sqrt(squares[squares > 1e-9 * y.n])
    factors, lengths, right = np.linalg.svd(y.dot(loadings @ turn), full_matrices=False)
    return lengths**2 / (y.n - 1), factors, basis @ turn @ right.T / lengths


def _unit_variance(rows: Array) -> Array:
    """What scales each centred row to variance 1, or 0 where only rounding error is left."""
    sd = np.sqrt(np.vecdot(rows, rows) / (rows.shape[1] - 1))
    return np.divide(1, sd, out=np.zeros_like(sd), where=sd > 1e-7)
