"""Heritability on arrays."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from genvox.analyses.common.arrays import as_variants
from genvox.analyses.heritability.model import estimate
from genvox.analyses.heritability.spec import HeritabilitySpec
from genvox.core.arrays import as_columns, as_covariates, as_groupings, check_same_order
from genvox.core.matrix import DenseMatrix
from genvox.core.notes import collect
from genvox.core.schema import checked, load_schema
from genvox.population.model import find_population


@dataclass(frozen=True)
class Heritability:
    """The result of `heritability`. Traits have the names of Y's columns, or else their indices."""

    traits: pd.DataFrame
    """Each column of Y in its order, as in heritability.tsv."""
    mean: float
    """The mean heritability over the traits."""
    mean_se: float
    """Its standard error, which allows for the traits' correlations."""
    correlations: pd.DataFrame
    """The genetic correlation of each two traits, as in correlations.tsv."""
    ancestry_components: int
    """How many were added to the covariates."""
    notes: list[str]
    """What was left out, assumed or warned of."""


def heritability(
    X: ArrayLike,
    Y: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    ancestry: int | None = None,
    families: ArrayLike | None = None,
    home: bool | None = None,
    chromosomes: ArrayLike | None = None,
    positions: ArrayLike | None = None,
    transform: str | None = None,
    q: float = 0.05,
    seed: int = 0,
) -> Heritability:
    """Estimate the share of each trait's variance that the variants explain together.

    This is GREML (Yang et al., 2010), with the relationship matrix of all z-scored columns of X.
    Without a term for homes it agrees with GEMMA, but that an estimate may fall outside 0 to 1.

    Args:
        X: Samples by variants, as for `scan`.
        Y: Samples by traits, with NaN for missing. There may be more traits than samples.
        covariates: Numbers, samples by covariates.
        ancestry: How many ancestry components to add; by default as many as X calls for.
        families: A label per sample, which says who shares a home. By default those do whom X
            shows to be first-degree relatives.
        home: Whether what a home shares has its own term; by default where the data allow.
        chromosomes: Each variant's chromosome, which helps to tell ancestry from a locus.
        positions: Each variant's position in base pairs.
        transform: "rank_normal" or "none"; by default only traits with outliers are ranked.
        q: The false discovery rate at which traits are `selected` as heritable.
        seed: Seeds the search for ancestry.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.5, (800, 600))
        >>> Y = X @ rng.normal(0, 300**-0.5, (600, 20)) + rng.standard_normal((800, 20))
        >>> found = genvox.heritability(X, Y)
        >>> round(found.mean, 1), bool(found.traits["selected"].all())
        (0.5, True)
    """
    settings = {"ancestry": ancestry, "home": home, "transform": transform, "q": q}
    settings = checked(settings, load_schema("heritability"), "heritability")
    spec = HeritabilitySpec.of(settings | {"method": "heritability", "seed": seed})
    check_same_order(X, Y)
    variants = as_variants(X, chromosomes, positions)
    traits = DenseMatrix(as_columns(Y, "Y", n := len(variants.rows)).T)
    given, declared = as_covariates(covariates, n), as_groupings(families, None, n)[0]
    with collect() as notes:
        population = find_population(variants, given, declared, spec.ancestry, True, seed)
        table, mean, pairs = estimate(spec, variants, traits, population, declared)
    for text in notes.warnings:
        warnings.warn(text, stacklevel=2)
    names = np.asarray(getattr(Y, "columns", np.arange(traits.n_features)))
    return Heritability(
        table.assign(feature=names),
        float(mean["h2"][0]),
        float(mean["se"][0]),
        pairs.assign(**{end: names[pairs[end]] for end in ("feature_a", "feature_b")}),
        population.fixed_effects(spec.ancestry).shape[1] - given.shape[1],
        notes.remarks + notes.warnings,
    )
