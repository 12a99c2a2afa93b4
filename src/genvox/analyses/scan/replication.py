"""Each selected locus as a direction among the traits, and its test in another cohort."""

import numpy as np
import pandas as pd
from scipy import special

from genvox.analyses.scan.findings import trait_effects
from genvox.analyses.scan.model import Evidence, Prepared
from genvox.analyses.scan.people import Rows, Variants
from genvox.analyses.scan.traits import RIDGE, by_missing, residuals
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix
from genvox.stats.multiple import benjamini_hochberg

LEVEL = 0.05
_MOST_TRAITS = 500
"""Of pooled traits, a direction has weights for this many."""


def direction_of(
    variants: Variants, ready: Prepared, found: Evidence, lead: int, test: str
) -> tuple[Indices, Array]:
    """Traits and their weights: the score that the test found, rising with the counted allele."""
    traits, x = ready.traits, ready.rows.read(variants, np.array([lead]))[0]
    if test == "focal":
        best = np.abs(r := traits.values @ x).argmax(keepdims=True)
        return traits.used[best], np.sign(r[best]).astype(float)
    if test == "shared":
        score = found.directions[int(variants.chromosome[lead])]
    elif test == "conditional":
        score = traits.conditional[np.abs(traits.conditional @ x).argmax()]
    else:
        score = traits.components @ x @ traits.components
    r = traits.values @ (score * np.sign(score @ x))
    kept = np.sort(np.argsort(-np.abs(r))[: _MOST_TRAITS if traits.pooled else None])
    own = traits.values[kept].astype(float)
    weights = np.linalg.solve(own @ own.T + RIDGE * np.eye(len(kept)), r[kept])
    return traits.used[kept], weights / np.linalg.norm(weights @ own)


def standard_scores(raw: Array, rows: Rows, robust: bool) -> Array:
    """Traits on the scale of a direction's weights: at variance 1, and zero where missing."""
    scores = np.zeros(raw.shape)
    for numbers, people, basis in by_missing(raw, rows.covariates):
        left = residuals(raw[np.ix_(numbers, people)], basis, robust)
        scores[np.ix_(numbers, people)] = left / np.maximum(left.std(axis=1, keepdims=True), 1e-300)
    return scores


def replicate(leads: Array, scores: Array, rows: Rows, robust: bool) -> pd.DataFrame:
    """One-sided tests of each lead variant against its score. Both are loci by people."""
    tests = [
        trait_effects(x[None], DenseMatrix(y[None]), rows, robust)
        for x, y in zip(leads, scores, strict=True)
    ]
    table = pd.DataFrame({name: [each[name].item() for each in tests] for name in ("beta", "se")})
    table["p"] = np.maximum(special.stdtr(rows.df - 1, -table["beta"] / table["se"]), 1e-300)
    tested = table["p"].dropna()
    table["q"] = pd.Series(benjamini_hochberg(tested.to_numpy()), tested.index)
    return table.assign(replicated=table["p"] <= LEVEL)
