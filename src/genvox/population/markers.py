"""The choice of markers that stand for the whole genome."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import thinned
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants

CANDIDATES, MARKERS, MARKER_R2 = 100_000, 50_000, 0.2
"""Ancestry settles by 50,000 markers. Under this r², no region's LD makes a component."""
_WINDOW, _PEOPLE = 256, 2000
_MOST_KURTOSIS = 12
"""A marker's is about 11 at an allele frequency of 0.05. Beyond that a few people dominate it."""
_PARTS = 5
_UNLINKED = 20e6
"""Base pairs. A chromosome that is alone counts as several parts if each can be this long."""


def select_markers(variants: Variants, covariates: Array) -> Indices:
    """Variants in little LD beside the covariates, without those that a few people dominate."""
    order = thinned(np.lexsort((variants.position, variants.chromosome)), CANDIDATES)
    people = thinned(np.arange(len(variants.rows)), _PEOPLE)
    some, space = variants._replace(rows=variants.rows[people]), SampleSpace(covariates[people])
    kept, before = [], np.empty((0, len(people)), np.float32)
    for run in np.split(order, range(_WINDOW, len(order), _WINDOW)):
        x = space.read(some, run)
        kurtosis = len(people) * np.vecdot(x * x, x * x)
        free = (kurtosis > 0) & (kurtosis < _MOST_KURTOSIS)
        free &= ~((x @ before.T) ** 2 > MARKER_R2).any(axis=1)
        run, x = run[free], x[free]
        linked, free = np.triu((x @ x.T) ** 2 > MARKER_R2, 1), np.ones(len(run), bool)
        for k in np.flatnonzero(linked.any(axis=1)):
            free &= ~(linked[k] & free[k])
        kept.append(run[free])
        before = np.vstack([before, x[free]])[-_WINDOW:]
    return thinned(np.concatenate(kept), MARKERS)


def unlinked_parts(chromosome: Indices, position: Array) -> Indices:
    """Up to five runs of markers, of about equal size, that are not in LD with each other."""
    if len(np.unique(chromosome)) > 1:
        unit = chromosome
    elif position.any():
        unit = (position - position.min()) // _UNLINKED
    else:
        unit = np.arange(len(position)) // _WINDOW
    _, first, number = np.unique(unit, return_index=True, return_inverse=True)
    return np.unique(first * _PARTS // max(len(unit), 1), return_inverse=True)[1][number]
