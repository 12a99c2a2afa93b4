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
    from scipy.special import ndtri

    order = np.argsort(values, axis=1)
    ranked, place = np.take_along_axis(values, order, axis=1), np.arange(values.shape[1])
    tied = ranked[:, 1:] == ranked[:, :-1]
    ranks = np.broadcast_to(place.astype(float), values.shape).copy()
    if len(rows := np.flatnonzero(tied.any(axis=1))):
        first = np.maximum.accumulate(np.where(tied[rows], 0, place[1:]), axis=1)
        last = np.minimum.accumulate(np.where(tied[rows], place[-1], place[:-1])[:, ::-1], axis=1)
        ranks[rows, 1:] = first
        ranks[rows, :-1] += last[:, ::-1]
        ranks[rows, -1] += place[-1]
        ranks[rows] /= 2
    known = np.count_nonzero(~np.isnan(values), axis=1)[:, None]
    normal = np.empty(values.shape)
    np.put_along_axis(normal, order, ndtri((ranks + 0.5) / np.maximum(known, 1)), axis=1)
    return np.where(np.isnan(values), np.nan, normal)
