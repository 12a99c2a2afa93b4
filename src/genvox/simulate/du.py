"""The synthetic data of Du et al. (2016, 2018): one latent variable behind blocks of features."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from genvox.core.kinds import Array

GENERATORS = {"published": 0.0, "full_rank": 0.5}
"""The share of each feature's noise variance that is its own."""


class Planted(NamedTuple):
    """X and Y, and each feature's true loading on the variable that they share."""

    x: Array
    y: Array
    u: Array
    v: Array


def runs(pattern: Sequence[Sequence[float]]) -> Array:
    """A vector from pairs of a length and a value."""
    return np.concatenate([np.full(int(length), float(value)) for length, value in pattern])


def level_noise(rng: np.random.Generator, n: int, w: Array, own: float = 0.0) -> Array:
    """Rows with covariance (1 - own) exp(-|w_j - w_k|) + own I.

    With `own` at 0, as published, features of equal weight are equal columns.
    """
    levels, level_of = np.unique(w, return_inverse=True)
    root = np.linalg.cholesky(np.exp(-np.abs(levels[:, None] - levels)))
    shared = (rng.standard_normal((n, len(levels))) @ root.T)[:, level_of]
    return np.sqrt(1 - own) * shared + np.sqrt(own) * rng.standard_normal((n, len(w)))


def latent_design(
    rng: np.random.Generator,
    n: int,
    u: Array,
    v: Array,
    correlation: float,
    own: float,
    flip: bool = False,
) -> Planted:
    """x = z u + noise and y = z v + noise, with z scaled so that corr(x'u, y'v) is as given.

    With `flip`, half of each side's first non-zero block changes sign, in weights and in data.
    """
    z = _latent_sd(u, v, correlation, own) * rng.standard_normal((n, 1))
    x, y = (z * w + level_noise(rng, n, w, own) for w in (u, v))
    s, t = (_flips(w) if flip else np.ones(len(w)) for w in (u, v))
    return Planted(x * s, y * t, u * s, v * t)


def _latent_sd(u: Array, v: Array, correlation: float, own: float) -> float:
    def noise_to_signal(w: Array) -> float:
        shared = w @ np.exp(-np.abs(w[:, None] - w)) @ w
        return float(((1 - own) * shared + own * w @ w) / (w @ w) ** 2)

    a, b = noise_to_signal(u), noise_to_signal(v)
    return float(np.sqrt(brentq(lambda s: s / np.sqrt((s + a) * (s + b)) - correlation, 0, 1e9)))


def _flips(w: Array) -> Array:
    first = np.flatnonzero(w)[0]
    length = np.argmax(np.r_[w[first:], 0] != w[first])
    signs = np.ones(len(w))
    signs[first : first + length // 2] = -1
    return signs
