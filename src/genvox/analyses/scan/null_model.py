"""The traits as one chromosome's variants meet them. Mixed models refine what is here."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from genvox.analyses.scan.traits import Traits
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.population.model import Population
from genvox.population.sample_space import SampleSpace, unit_rows
from genvox.stats.adjust import residualise
from genvox.stats.association import linear_tests
from genvox.stats.incomplete import by_missing, trait_residuals
from genvox.stats.relationship import design_effect
from genvox.stats.transforms import rank_normal

Effects = Callable[[Array], dict[str, Array]]
"""Takes raw variants by people, and gives `n`, `beta`, `se` and `p`, each variants by traits."""
TILE = 2048
"""Traits that meet a block of variants at once, so that their products stay in the cache."""


class Correlations(NamedTuple):
    """Those of some variants with the traits."""

    joint: Array
    """Variants by uncorrelated combinations of the traits."""
    best: Array
    """The largest in size with a single trait."""
    trait: Indices
    """Which trait that is."""
    df: Array | int
    """Its degrees of freedom."""
    shared_scale: Array | int
    """What turns a variant's product with a shared pattern's scores into their correlation."""


class Gain(NamedTuple):
    """What a mixed model offers, on average over some traits."""

    chi_square: float
    """The share by which it raises that of a small effect, as more people would."""
    heritability_z: float
    """The heritability beside a shared home, over its standard error."""


class SharedPattern(NamedTuple):
    weights: Array
    """A unit vector of the `joint` combinations."""
    scores: Array
    """A unit vector of rows."""


class NullModel:
    """Traits with only their covariates taken out. Variants are unit vectors of rows."""

    def __init__(
        self, traits: Traits, space: SampleSpace, population: Population, robust: bool
    ) -> None:
        self.traits, self.space, self.population, self.robust = traits, space, population, robust

    def transfer(self, effects: Array) -> Array:
        """Where effects along the traits' components point, among the `joint` combinations."""
        return effects

    def correlate(self, x: Array) -> Correlations:
        joint = x @ self.traits.components.T
        if self.traits.pooled:
            values = self.traits.values
            best = largest_of(len(values), lambda run: x @ values[run].T)
        else:
            best = largest(joint @ self.traits.loadings)
        return Correlations(joint, *best, self.space.df, 1)

    def shared_pattern(self, pattern: Array) -> SharedPattern:
        """People's scores on a pattern too are rank-normalised."""
        weights = unit_rows(self.transfer(pattern)[None].copy())
        scores, kept = weights @ self.traits.components, self.space.residual_variance > 1e-3
        if self.robust:
            scores[:, kept] = rank_normal(scores[:, kept])
        return SharedPattern(weights[0], unit_rows(self.space.project(scores))[0])

    def correlate_shared(self, x: Array, pattern: SharedPattern) -> Array:
        return np.asarray(x @ pattern.scores)

    def beside(self, x: Array, others: Array) -> Array:
        """Variants less what some others explain of them."""
        return residualise(x, np.linalg.qr(others.T)[0])

    def effects(self, traits: Matrix) -> Effects:
        """Each pair's regression, for the raw values of the traits."""
        return lambda x: linear_effects(x, traits, self.population, self.robust)


def linear_effects(
    x: Array, traits: Matrix, population: Population, ranks: bool
) -> dict[str, Array]:
    """Least squares in the people who have both values, with errors that allow for relatives."""
    effects = no_effects(len(x), traits.n_features)
    for run in traits.slices():
        raw = traits.read(run)
        for numbers, people, basis in by_missing(raw, population.space.covariates):
            y = trait_residuals(raw[np.ix_(numbers, people)], basis, ranks)
            n, beta, se, df = linear_tests(x[:, people], basis, y.T)
            everyone = np.zeros((len(y), raw.shape[1]))
            everyone[:, people] = y
            se *= np.sqrt(design_effect(population.relationship, everyone))
            add_effects(effects, run.start + numbers, n, beta, se, df)
    return effects


def no_effects(variants: int, traits: int) -> dict[str, Array]:
    return {name: np.full((variants, traits), np.nan) for name in ("n", "beta", "se", "p")}


def add_effects(
    effects: dict[str, Array], traits: Indices, n: Array, beta: Array, se: Array, df: Array
) -> None:
    se = np.where(se > 0, se, np.nan)
    p = np.maximum(2 * special.stdtr(df, -np.abs(beta / se)), 1e-300)
    for name, values in zip(effects, (n, beta, se, p), strict=True):
        effects[name][:, traits] = values


def largest(r: Array) -> tuple[Array, Indices]:
    """Each row's largest size, and where it lies. `r` is overwritten."""
    at = np.abs(r, out=r).argmax(axis=1)
    return r[np.arange(len(r)), at], at


def largest_of(count: int, columns: Callable[[slice], Array]) -> tuple[Array, Indices]:
    """`largest` of a matrix whose columns are made tile by tile."""
    found = [largest(columns(slice(k, k + TILE))) for k in range(0, count, TILE)]
    size, tile = largest(np.column_stack([size for size, _ in found]))
    return size, tile * TILE + np.array([at for _, at in found])[tile, np.arange(len(size))]


def matrix_power(symmetric: Array, power: float) -> Array:
    values, vectors = np.linalg.eigh(symmetric.astype(float))
    return np.asarray(vectors * np.maximum(values, 1e-9 * values[-1]) ** power @ vectors.T)
