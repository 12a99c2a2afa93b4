"""Transforms of features, one to a row."""

import numpy as np

from genvox.core.kinds import Array

_ZERO = 1e-6


def standardised(values: Array) -> Array:
    """Z-score each row in place. Missing values take the mean; a constant row becomes zeros."""
    standardise(values)
    return values


def standardise(values: Array) -> tuple[Array, Array]:
    """Z-score rows in place; give what was subtracted from each, and what it was multiplied by."""
    missing = np.isnan(values)
    values[missing] = 0
    called = np.maximum(values.shape[1] - missing.sum(axis=1), 1)
    mean = values.sum(axis=1) / called
    values -= mean[:, None]
    values[missing] = 0
    sd = np.sqrt(np.einsum("ij,ij->i", values, values) / max(values.shape[1] - 1, 1))
    scale = np.divide(1, sd, out=np.zeros_like(sd), where=sd > _ZERO * np.abs(mean))
    values *= scale[:, None]
    return mean, scale


def rank_normal(values: Array) -> Array:
    """Each row as the normal quantiles of its ranks. Ties share a value, and NaN stays NaN."""
    from genvox.stats.ranks import normal_scores

    return normal_scores(values, np.arange(values.shape[1]))


def largest_signs(columns: Array) -> Array:
    """The sign of each column's largest entry; of its first, where rounding alone would decide."""
    size = np.abs(columns)
    first = (size >= (1 - _ZERO) * size.max(axis=0, initial=0)).argmax(axis=0)
    return np.sign(columns[first, np.arange(columns.shape[1])])
