"""The traits as the tests see them. Nothing here looks at a tested variant."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import Matrix, block_slices
from genvox.core.notes import note
from genvox.population.sample_space import SampleSpace, unit_rows
from genvox.stats.incomplete import LEAST_DF, by_missing, is_lopsided, trait_residuals
from genvox.stats.tails import BestOf

Allocate = Callable[[str, tuple[int, int], type], Array]
"""Gives a named array of a shape and type, which may lie on disk."""

_MOST_JOINT = 2000
RIDGE = 0.01
"""Added to the traits' correlations where they are inverted to find a direction."""
_TAIL_DF = 3


@dataclass(frozen=True)
class Traits:
    """The joint tests see the traits or, where those are too many, means of correlated ones."""

    used: Indices
    values: Array
    """The used traits by rows, as unit vectors."""
    missing: Mask
    """Like `values`, or empty if nothing is missing."""
    components: Array
    """An orthonormal basis of what the joint tests see, one vector to a row."""
    loadings: Array
    """Components by those traits: each trait in that basis."""
    unique: Array
    """The same shape: where an effect on one trait alone points."""
    conditional: Array
    """Those directions by rows, as unit vectors."""
    leverage: Array
    """Each row's share of the components, over that of an average row."""
    best_trait: Array
    best_conditional: Array
    """The fields of a `BestOf`."""
    lopsided: int
    """How many traits are too skewed for tests of rare variants, before any ties are broken."""

    @property
    def pooled(self) -> bool:
        return self.loadings.shape[1] < len(self.values)


def too_skewed(count: int) -> str:
    return (
        f"{count:,} of the traits are strongly skewed, as a rare binary trait is, and their "
        "p-values at rare variants are too small."
    )


def check_size(space: SampleSpace) -> None:
    if space.df < LEAST_DF:
        raise InputError(
            f"{len(space.covariates)} people are too few to scan beside "
            f"{space.basis.shape[1] - 1} covariates."
        )


def prepare_traits(
    matrix: Matrix, space: SampleSpace, robust: bool, seed: int, allocate: Allocate
) -> Traits:
    n, rng = matrix.n_samples, np.random.default_rng(seed)
    values, missing, used, lopsided = _residual_traits(
        matrix, space.covariates, robust, seed, allocate
    )
    m = len(used)
    pooled = m > min(space.df // 2, _MOST_JOINT)
    if len(missing) and not pooled:
        values[:] = _impute(values.astype(float), missing)
    for run in block_slices(m, n):
        values[run] = unit_rows(space.project(space.rotate(np.array(values[run]))))
    joint = _pool(values, min(space.df // 3, _MOST_JOINT // 2)) if pooled else values.astype(float)

    if robust:
        known = joint.shape[0] * (1 - missing.mean(axis=0)) if len(missing) else joint.shape[0]
        weights = _row_weights(joint, space, known)
        joint = unit_rows(space.project(joint * weights))
        for run in block_slices(m, n):
            values[run] = unit_rows(space.project(values[run] * weights.astype(np.float32)))
    components, sizes, axes = _decompose(joint)
    unique = (sizes / (sizes**2 + RIDGE))[:, None] * axes
    conditional = unit_rows(unique.T @ components).astype(np.float32)
    leverage = np.vecdot(components.T, components.T) / np.maximum(space.residual_variance, 1e-3)
    return Traits(
        used,
        values,
        missing,
        components.astype(np.float32),
        (sizes[:, None] * axes).astype(np.float32),
        unique.astype(np.float32),
        conditional,
        (leverage * space.df / len(components)).astype(np.float32),
        np.array(BestOf.simulate(values, space.basis, space.df, rng)),
        np.array(BestOf.simulate(conditional, space.basis, space.df, rng)),
        lopsided,
    )


def _residual_traits(
    matrix: Matrix, covariates: Array, robust: bool, seed: int, allocate: Allocate
) -> tuple[Array, Mask, Indices, int]:
    """The usable traits at variance 1, with zeros where they are missing; and `lopsided`."""
    shape = matrix.n_features, matrix.n_samples
    values, missing = allocate("values", shape, np.float32), allocate("missing", shape, bool)
    used: list[int] = []
    lopsided, rng = 0, np.random.default_rng([seed, 1])
    for run in matrix.slices():
        raw = matrix.read(run)
        block = np.zeros(raw.shape)
        for numbers, people, basis in by_missing(raw, covariates):
            left = trait_residuals(raw[np.ix_(numbers, people)], basis, robust)
            lopsided += (tied := is_lopsided(left)).sum()
            if robust and tied.any():
                jitter = 1e-4 * left[tied].std() * rng.standard_normal(left[tied].shape)
                left[tied] = trait_residuals(left[tied] + jitter, basis, True)
            left = _equal_variance(left, basis) if robust else left
            block[np.ix_(numbers, people)] = unit_rows(left, 1e-300) * np.sqrt(len(people))
        kept = np.flatnonzero(block.any(axis=1))
        place = slice(len(used), len(used) + len(kept))
        values[place], missing[place] = block[kept], np.isnan(raw[kept])
        used += (run.start + kept).tolist()
    if not used:
        raise InputError(
            "No trait can be scanned: each is constant, follows from the covariates, or is known "
            "in too few people."
        )
    if dropped := shape[0] - len(used):
        note(
            f"{dropped:,} of {shape[0]:,} traits are left out: they are constant, follow from the "
            "covariates, or are known in too few people."
        )
    missing = missing[: len(used)]
    return (
        values[: len(used)],
        missing if missing.any() else missing[:0],
        np.array(used),
        int(lopsided),
    )


def _equal_variance(left: Array, basis: Array) -> Array:
    """Divide by the spread that the covariates predict, as far as that prediction is not noise.

    A variant that is common only at a noisy site would otherwise be tested too boldly.
    """
    (n, k), size = basis.shape, np.abs(left)
    mean = size.mean(axis=1, keepdims=True)
    size -= mean
    slopes = size @ basis
    explained = np.vecdot(slopes, slopes)
    chance = (np.vecdot(size, size) - explained) * (k - 1) / (n - k)
    trust = np.maximum(0, 1 - chance / np.maximum(explained, 1e-300))[:, None]
    return left / np.maximum(1 + trust * slopes @ basis.T / np.maximum(mean, 1e-300), 0.3)


def _impute(values: Array, missing: Mask, steps: int = 8) -> Array:
    """Fill in what a person's other traits predict, by expectation-maximisation."""
    m, n = values.shape
    patterns, kind = np.unique(missing.T, axis=0, return_inverse=True)
    groups = [(np.flatnonzero(lost), np.flatnonzero(kind == k)) for k, lost in enumerate(patterns)]
    unseen = np.diag(missing.sum(axis=1).astype(float))
    for _ in range(steps):
        # A few imagined people, in whom all traits are independent, keep this from overfitting.
        precision = np.linalg.inv(
            (values @ values.T + unseen + 0.2 * m * np.eye(m)) / (n + 0.2 * m)
        )
        pull, unseen = precision @ values, np.zeros((m, m))
        for lost, people in groups:
            spread = np.linalg.inv(precision[np.ix_(lost, lost)])
            values[np.ix_(lost, people)] -= spread @ pull[np.ix_(lost, people)]
            unseen[np.ix_(lost, lost)] += len(people) * spread
    return values


def _pool(values: Array, count: int, steps: int = 3) -> Array:
    """The means of `count` clusters of correlated traits, whatever their signs, by k-means."""
    centres = np.array(values[np.linspace(0, len(values) - 1, count).astype(int)])
    for _ in range(steps):
        sums = np.zeros(centres.shape)
        for run in block_slices(*values.shape):
            r = values[run] @ centres.T
            nearest = np.arange(len(r)), np.abs(r).argmax(axis=1)
            signs = np.zeros_like(r)
            signs[nearest] = np.sign(r[nearest])
            sums += signs.T @ values[run]
        centres = unit_rows(sums[sums.any(axis=1)]).astype(np.float32)
    return centres.astype(float)


def _decompose(joint: Array) -> tuple[Array, Array, Array]:
    """The singular value decomposition of traits by rows, without its empty directions."""
    variances, axes = np.linalg.eigh(joint @ joint.T)
    kept = variances > 1e-8 * variances[-1]
    sizes, axes = np.sqrt(variances[kept]), axes[:, kept].T
    return axes @ joint / sizes[:, None], sizes, axes


def _row_weights(joint: Array, space: SampleSpace, known: Array | int, steps: int = 4) -> Array:
    """Weigh down the people who lie far from the rest, as a multivariate t distribution would.

    A failed scan, or a noisy site, then has no more say than anyone else. `known` is how many of
    the traits each person has.
    """
    weights = np.ones(joint.shape[1])
    for _ in range(steps):
        components = _decompose(space.project(joint * weights))[0]
        distance = (
            np.vecdot(components.T, components.T)
            * space.df
            / np.maximum(space.residual_variance, 1e-3)
        )
        weights = np.sqrt((_TAIL_DF + known) / (_TAIL_DF + distance / weights**2))
    return weights
