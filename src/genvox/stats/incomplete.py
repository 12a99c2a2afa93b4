"""Traits with missing values, beside their covariates: each in the people who have it."""

from collections.abc import Iterator

import numpy as np

from genvox.core.kinds import Array, Indices, Mask
from genvox.stats.adjust import CovariateBasis, residualise
from genvox.stats.transforms import rank_normal

LEAST_DF = 10
"""With fewer degrees of freedom, a test's far tail rests on the exact shape of the data."""


def missing_patterns(missing: Mask) -> Iterator[tuple[Indices, Mask]]:
    """The numbers of the traits that the same people lack, and those people."""
    alike: dict[bytes, list[int]] = {}
    for number, pattern in enumerate(np.packbits(missing, axis=1)):
        alike.setdefault(pattern.tobytes(), []).append(number)
    return ((np.array(numbers), missing[numbers[0]]) for numbers in alike.values())


def by_missing(values: Array, covariates: Array) -> Iterator[tuple[Indices, Indices, Array]]:
    """Traits that enough of the same people have: their numbers, the people, and a basis."""
    for numbers, lacking in missing_patterns(np.isnan(values)):
        if len(people := np.flatnonzero(~lacking)) > LEAST_DF:
            basis = CovariateBasis(covariates[people]).vectors
            if len(people) - basis.shape[1] >= LEAST_DF:
                yield numbers, people, basis


def trait_residuals(values: Array, basis: Array, ranks: bool) -> Array:
    """Traits less their covariates; with `ranks`, as normal scores and then less them again.

    That is the fully adjusted two-stage transform of Sofer et al. (2019).
    """
    left = residualise(values, basis)
    left[np.vecdot(left, left) <= 1e-20 * np.vecdot(values, values)] = 0
    if not ranks:
        return left
    # Rounding error must not break ties.
    scores = rank_normal((left / np.maximum(left.std(axis=1, keepdims=True), 1e-300)).round(9))
    return residualise(scores, basis)


def standard_residuals(raw: Array, covariates: Array, ranks: bool) -> tuple[Array, Array]:
    """`trait_residuals` at variance 1 and zero where missing, and the SDs that they had.

    A trait that is constant, or that too few people have, is all zeros and has an SD of 0.
    """
    scores, sd = np.zeros(raw.shape), np.zeros(len(raw))
    for numbers, people, basis in by_missing(raw, covariates):
        is_whole = (len(numbers), len(people)) == raw.shape
        place = np.s_[:] if is_whole else np.ix_(numbers, people)
        left = trait_residuals(raw[place], basis, ranks)
        sd[numbers] = np.sqrt(np.vecdot(left, left) / len(people))
        scores[place] = left / np.maximum(sd[numbers, None], 1e-300)
    return scores, sd


def is_lopsided(residuals: Array) -> Mask:
    """Whether a trait is too skewed for the far tail of its tests at rare variants.

    By Edgeworth's expansion, a p-value near 5e-8 is too small by a factor of about
    exp(28 skewness / sqrt(copies of the rare allele)). The bar is a factor of 100 at a frequency
    of 0.01, and is never so low that chance alone would reach it.
    """
    n, squares = residuals.shape[1], np.vecdot(residuals, residuals)
    skewness = np.sqrt(n) * np.vecdot(residuals**2, residuals) / np.maximum(squares, 1e-100) ** 1.5
    return np.abs(skewness) > max(np.log(100) * np.sqrt(0.02 * n) / 28, 0.8, 4 * np.sqrt(6 / n))
