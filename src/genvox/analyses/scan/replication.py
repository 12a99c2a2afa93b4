"""Each selected locus as a direction among the traits, and its test in another cohort."""

import numpy as np
import pandas as pd
from scipy import special

from genvox.analyses.scan.model import Evidence, Prepared
from genvox.analyses.scan.null_model import linear_effects
from genvox.analyses.scan.traits import RIDGE
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix
from genvox.population.model import Population
from genvox.population.sample_space import unit_rows
from genvox.population.variants import Variants
from genvox.stats.multiple import benjamini_hochberg

LEVEL = 0.05
_MOST_TRAITS = 500
"""Of pooled traits, a direction has weights for this many."""


def direction_of(
    variants: Variants, ready: Prepared, found: Evidence, lead: int, test: str
) -> tuple[Indices, Array]:
    """Traits and their weights: the score that the test found, rising with the counted allele."""
    traits, null = ready.null.traits, ready.model_of(lead)
    x = ready.null.space.read(variants, np.array([lead]))
    correlations = null.correlate(x)
    # The variant's effect, and any score, along the traits' components.
    transfer = null.transfer(np.eye(len(traits.components), dtype=np.float32))
    joint = correlations.joint[0]
    if test == "focal":
        best = correlations.trait
        along = (
            traits.values[best] @ x[0]
            if traits.pooled
            else (np.linalg.solve(transfer, joint) @ traits.loadings[:, best])
        )
        return traits.used[best], np.sign(along).astype(float)
    if test == "shared":
        score = found.patterns[int(ready.group[lead])].scores
        score = score * np.sign(score @ x[0])
    elif test == "conditional":
        tested = unit_rows(null.transfer(traits.unique).T.copy()) @ joint
        score = traits.conditional[np.abs(tested).argmax()] * np.sign(
            tested[np.abs(tested).argmax()]
        )
    else:
        score = joint @ transfer @ traits.components
    r = traits.values @ score
    kept = np.sort(np.argsort(-np.abs(r))[: _MOST_TRAITS if traits.pooled else None])
    own = traits.values[kept].astype(float)
    weights = np.linalg.solve(own @ own.T + RIDGE * np.eye(len(kept)), r[kept])
    return traits.used[kept], weights / np.linalg.norm(weights @ own)


def replicate(leads: Array, scores: Array, population: Population, robust: bool) -> pd.DataFrame:
    """One-sided tests of each lead variant against its score. Both are loci by people."""
    tests = [
        linear_effects(x[None], DenseMatrix(y[None]), population, robust)
        for x, y in zip(leads, scores, strict=True)
    ]
    table = pd.DataFrame({name: [each[name].item() for each in tests] for name in ("beta", "se")})
    table["p"] = np.maximum(
        special.stdtr(population.space.df - 1, -table["beta"] / table["se"]), 1e-300
    )
    tested = table["p"].dropna()
    table["q"] = pd.Series(benjamini_hochberg(tested.to_numpy()), tested.index)
    return table.assign(replicated=table["p"] <= LEVEL)
