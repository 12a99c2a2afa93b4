"""ComBat (Johnson et al., 2007; Fortin et al., 2018): fitted on some rows, applied to any."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix

LEAST_PEOPLE = 3
"""A site with fewer training people is left as it is. Where a larger site has fewer values of a
feature, they become missing: left beside harmonised ones, they would carry the site's effect."""
_LEAST_FEATURES = 3
"""With fewer, the features cannot lend each other strength, and each keeps its own estimates."""
_TOLERANCE, _MAX_STEPS = 1e-4, 200
"""The iteration stops where neuroCombat's does, so that the two give the same values."""
_ZERO = 1e-9


class Combat:
    """Each site's shift and spread in each feature, beside the effects of the covariates.

    Whatever of the covariates is constant within the sites counts as part of the site.
    """

    def __init__(self, matrix: Matrix, train: Indices, sites: Indices, covariates: Array) -> None:
        counts = np.bincount(sites[train], minlength=sites.max() + 1)
        known = np.flatnonzero(counts >= LEAST_PEOPLE)
        self._member = (sites[:, None] == known).astype(float)
        train = train[self._member[train].any(axis=1)]
        self._mean, self._sd = np.zeros((2, matrix.n_features))
        self._shift = np.zeros((matrix.n_features, len(known)))
        self._variance = np.ones_like(self._shift)
        self._too_few = np.zeros(self._shift.shape, bool)
        self._covariates = np.empty((len(sites), 0))
        self._slopes = np.empty((matrix.n_features, 0))
        if len(known) > 1:
            self._fit(matrix, train, covariates)

    def apply(self, values: Array, features: slice) -> Array:
        """Harmonise some features by all samples."""
        expected = self._mean[features, None] + self._slopes[features] @ self._covariates.T
        shift = (self._shift[features] * self._sd[features, None]) @ self._member.T
        spread = 1 + (np.sqrt(self._variance[features]) - 1) @ self._member.T
        untouched = (self._sd[features, None] == 0) | ~self._member.any(axis=1)
        result = np.where(untouched, values, expected + (values - expected - shift) / spread)
        if (too_few := self._too_few[features]).any():
            result[too_few @ self._member.T > 0] = np.nan
        return result

    def _fit(self, matrix: Matrix, train: Indices, covariates: Array) -> None:
        member = self._member[train]
        self._covariates = _varying_within(covariates, train, member)
        own = self._covariates[train]
        within = own - member @ (member.T @ own / member.sum(axis=0)[:, None])
        self._slopes = np.zeros((matrix.n_features, own.shape[1]))
        counts = np.zeros_like(self._shift)
        for run in matrix.slices():
            values = matrix.read(run, train)
            seen = ~np.isnan(values)
            values[~seen], counts[run] = 0, seen @ member
            per_person = 1 / np.maximum(counts[run], 1)
            centred = seen * (values - (values @ member * per_person) @ member.T)
            self._slopes[run] = _slopes(centred, seen, within, member)
            left = seen * (values - self._slopes[run] @ own.T)
            means, total = left @ member * per_person, np.maximum(seen.sum(axis=1), 1)
            squares = (seen * (left - means @ member.T) ** 2) @ member
            sd = np.sqrt(squares.sum(axis=1) / total)
            sd[sd <= _ZERO * np.abs(values).max(axis=1)] = 0
            self._mean[run], self._sd[run] = left.sum(axis=1) / total, sd
            unit = np.where(sd > 0, sd, 1)[:, None]
            self._shift[run] = (means - self._mean[run, None]) / unit
            self._variance[run] = squares / unit**2 / np.maximum(counts[run] - 1, 1)
        few = counts < LEAST_PEOPLE
        self._too_few = few & ~few.all(axis=1, keepdims=True) & (self._sd[:, None] > 0)
        for shift, variance, count in zip(self._shift.T, self._variance.T, counts.T, strict=True):
            usable = (self._sd > 0) & (count >= LEAST_PEOPLE)
            shift[usable], variance[usable] = _pooled(
                shift[usable], variance[usable], count[usable]
            )
            shift[~usable], variance[~usable | (variance < _ZERO)] = 0, 1


def _varying_within(covariates: Array, train: Indices, member: Array) -> Array:
    """Combinations of the covariates that, within the training sites, are orthonormal."""
    centred = covariates - covariates[train].mean(axis=0)
    lengths = np.linalg.norm(centred[train], axis=0)
    varies = lengths > _ZERO * np.linalg.norm(covariates[train], axis=0)
    scaled = centred[:, varies] / lengths[varies]
    means = member.T @ scaled[train] / member.sum(axis=0)[:, None]
    _, singular, right = np.linalg.svd(scaled[train] - member @ means, full_matrices=False)
    return scaled @ right[singular > 1e-8].T / singular[singular > 1e-8]


def _slopes(centred: Array, seen: Array, within: Array, member: Array) -> Array:
    """Least squares within sites. A feature with missing values is fitted on those it has."""
    slopes = centred @ within
    for j in np.flatnonzero(~seen.all(axis=1)):
        own, sites = within[seen[j]], member[seen[j]]
        own = own - sites @ (sites.T @ own / np.maximum(sites.sum(axis=0), 1)[:, None])
        slopes[j] = np.linalg.pinv(own.T @ own, 1e-10, hermitian=True) @ slopes[j]
    return slopes


def _pooled(shift: Array, variance: Array, count: Array) -> tuple[Array, Array]:
    """One site's estimates, drawn towards those of its other features by empirical Bayes."""
    if len(shift) < _LEAST_FEATURES or min(shift.var(), variance.var()) < _ZERO**2:
        return shift, variance
    centre, width, mean = shift.mean(), shift.var(ddof=1), variance.mean()
    shape = 2 + mean**2 / variance.var(ddof=1)
    moved, spread = shift, variance
    for _ in range(_MAX_STEPS):
        before = np.r_[moved, spread]
        moved = (width * count * shift + spread * centre) / (width * count + spread)
        squares = (count - 1) * variance + count * (shift - moved) ** 2
        spread = (squares / 2 + mean * (shape - 1)) / (count / 2 + shape - 1)
        if (np.abs(np.r_[moved, spread] - before) <= _TOLERANCE * before)[before >= 0].all():
            break
    return moved, spread
