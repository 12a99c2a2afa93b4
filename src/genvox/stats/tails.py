"""Tail probabilities as evidence, -log p, which stays finite where p itself would be zero."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.stats.adjust import residualise

_DRAWS = 1000
_BULK = (0.9, 0.7, 0.5, 0.3)
_TAIL = (0.3, 0.03, 1e-3, 1e-5, 1e-8, 1e-12)


def share_evidence(share: Array, k: int, df: Array | int) -> Array:
    """Against a random direction, in df dimensions, having this share of its square in k of them.

    This is the F test of a multiple correlation, and for k = 1 the two-sided t test.
    """
    a, b, left = (df - k) / 2, k / 2, np.clip(1 - np.asarray(share, float), 1e-12, 1)
    p = special.betainc(a, b, left)
    evidence, far = -np.log(np.maximum(p, 1e-290)), p < 1e-290
    if far.any():  # the first term of the continued fraction
        x, a = left[far], np.broadcast_to(a, left.shape)[far]
        evidence[far] = special.betaln(a, b) + np.log(a * (1 - x * (a + b) / (a + 1)))
        evidence[far] -= a * np.log(x) + b * np.log1p(-x)
    return evidence


def share_at(p: Array | float, df: int) -> Array:
    """The squared correlation whose t test gives p."""
    return np.asarray(1 - special.betaincinv((df - 1) / 2, 0.5, p))


def cauchy(evidence: Array, weights: Sequence[float]) -> Array:
    """Combine dependent tests, one to a row (Liu and Xie 2020). NaN is a test that was not made."""
    weight = np.where(np.isnan(evidence), 0, np.array(weights)[:, None])
    weight /= np.maximum(weight.sum(axis=0), 1e-300)
    known = np.nan_to_num(evidence)
    # A p-value at 1 would cancel any evidence.
    total = (weight / np.tan(np.pi * np.exp(-np.clip(known, 1e-3, 40)))).sum(axis=0)
    combined, far = -np.log(np.arctan2(1, total) / np.pi), known.max(axis=0) > 40
    combined[far] = special.logsumexp(known[:, far], axis=0, b=weight[:, far])
    return np.where(weight.any(axis=0), combined, 0)


def inflation(evidence: Array) -> float:
    """The genomic inflation factor: the median chi-square over its expected value."""
    if not len(known := evidence[~np.isnan(evidence)]):
        return np.nan
    return float(special.chdtri(1, np.exp(-np.median(known))) / special.chdtri(1, 0.5))


def least_inflation(evidence: Array, locus: Indices, errors: float) -> float:
    """The inflation that runs through all loci alike, less some standard errors; at least 1.

    True effects inflate only the loci that hold them, which widens the standard error.
    """
    known = ~np.isnan(evidence)
    counts, above = (
        np.bincount(locus[known]),
        np.bincount(locus[known], evidence[known] > np.log(2)),
    )
    if np.count_nonzero(counts) < 3:
        return 1.0
    share = above.sum() / counts.sum()
    error = np.linalg.norm(above - share * counts) / counts.sum()
    least = np.clip(share - errors * error, 0.5, 1 - 1 / counts.sum())
    return float(special.chdtri(1, 0.5) / special.chdtri(1, least))


class BestOf(NamedTuple):
    """How many independent tests the best of many correlated ones is worth, at each evidence."""

    levels: Array
    tests: Array

    def evidence(self, best: Array) -> Array:
        """Sidak's correction, for that many tests."""
        tests = np.interp(best, self.levels, self.tests)
        with np.errstate(divide="ignore"):
            corrected = -np.log(-np.expm1(tests * np.log1p(-np.exp(-np.minimum(best, 600)))))
        return np.where(best < 600, corrected, best - np.log(tests))

    @classmethod
    def simulate(cls, vectors: Array, basis: Array, df: int, rng: np.random.Generator) -> "BestOf":
        """For a random direction beside `basis`, against each unit row of `vectors`.

        Plain draws give the bulk. For the tail, each draw is made to exceed the level with one
        vector, and counts as 1 over the number that it exceeds it with (Owen et al. 2019).
        `basis` may leave more than df dimensions, if the vectors are zero in the others.
        """
        m, n = vectors.shape
        noise = rng.standard_normal((_DRAWS, n), np.float32) * vectors.any(axis=0)
        noise = residualise(noise, basis)
        noise /= np.linalg.norm(noise, axis=1, keepdims=True)
        chosen = np.asarray(vectors[rng.integers(m, size=_DRAWS)])
        along = np.vecdot(noise, chosen)
        tail = np.array(_TAIL) / m
        forced = np.sqrt(share_at(tail[:, None] * rng.random(_DRAWS), df))
        rest = np.sqrt((1 - forced**2) / (1 - along**2))
        mixing = np.array([forced - rest * along, rest], np.float32).swapaxes(0, 1)[..., None]
        largest, exceeded = np.zeros(_DRAWS), np.zeros((len(tail), _DRAWS))
        for run in block_slices(m, 8 * _DRAWS):
            own, plain = chosen @ vectors[run].T, noise @ vectors[run].T
            largest = np.maximum(largest, np.abs(plain).max(axis=1))
            for k, level in enumerate(np.sqrt(share_at(tail, df)).tolist()):
                r = mixing[k, 0] * own + mixing[k, 1] * plain
                exceeded[k] += np.count_nonzero(np.abs(r) >= level, axis=1)
        bulk = np.exp(-share_evidence(np.quantile(largest**2, 1 - np.array(_BULK)), 1, df))
        single = np.r_[bulk, tail]
        any_of = np.r_[_BULK, m * tail * (1 / np.maximum(exceeded, 1)).mean(axis=1)]
        tests, order = np.clip(np.log1p(-any_of) / np.log1p(-single), 1, m), np.argsort(-single)
        return cls(-np.log(single[order]), np.maximum.accumulate(tests[order]))
