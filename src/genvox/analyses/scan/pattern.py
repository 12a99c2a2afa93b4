"""The pattern of effects that loci share, learned for each chromosome from all the others.

It is sparse CCA on z-scores: each locus offers one variant, and the effects lie in few traits.
Given the traits, a chromosome is independent of the others, so its tests against that pattern are
exact and use everyone.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from genvox.analyses.scan.traits import Traits
from genvox.core.kinds import Array, Indices, Mask
from genvox.population.sample_space import unit_rows

CANDIDATES = 20_000
"""About how many variants the search sees. Each locus has its share of them."""
_STARTS, _FOLLOWED, _STEPS = 1000, 24, 4
_FEW, _SEARCHED = 12, 3
"""A variant's priority rests on its best few traits, and the search on one in so many."""
_WIDEST = 64
_SIZES = (2, 4, 8, 16, 32, 64, 128)
_BY_CHANCE = 50
"""A variant joins a pattern at a level that this many null candidates reach."""
_MOST_SAY = 4
"""In multiples of that level: the most that one locus counts for, however strong."""


class Candidates(NamedTuple):
    """Variants by locus, and within a locus by their priority."""

    locus: Indices
    chromosome: Indices
    z: Array
    """Their z-scores along the traits' components."""


def priority(z: Array, traits: Traits) -> Array:
    """How far variants stand out, over all traits and in their best few."""
    squares = (z @ traits.loadings) ** 2
    few = min(_FEW, squares.shape[1])
    best = np.partition(squares, -few, axis=1)[:, -few:].sum(axis=1)
    return np.vecdot(z, z) / np.sqrt(z.shape[1]) + best / (2 * np.sqrt(few))


def shared_directions(candidates: Candidates, traits: Traits, n_variants: int) -> dict[int, Array]:
    """For each chromosome that has others beside it: a unit vector of the traits' components."""
    names = np.unique(candidates.chromosome)
    if len(names) < 2 or len(traits.components) < 2:
        return {}
    search = _Search(candidates, traits, min(n_variants, CANDIDATES))
    rank = np.arange(len(candidates.locus)) - search.first[search.locus]
    share = np.diff([*search.first, len(rank)])[search.locus] * _STARTS / search.size
    starts = np.flatnonzero(rank < share)
    # A first step does not depend on which chromosome is left out, so all share it.
    scores, leads = search.leads(search.fit(candidates.z[starts], search.width))
    say = search.say(scores)
    say[np.arange(len(starts)), search.locus[starts]] = 0
    directions = {}
    for name in names.tolist():
        others = candidates.chromosome[search.first] != name
        allowed = np.flatnonzero(candidates.chromosome[starts] != name)
        best = allowed[np.argsort(-say[allowed][:, others].sum(axis=1), kind="stable")[:_FOLLOWED]]
        directions[name] = search.follow(scores[best], leads[best], others)
    return directions


class _Search:
    def __init__(self, candidates: Candidates, traits: Traits, size: int) -> None:
        self._z, self._traits, self.size = candidates.z, traits, size
        _, self.first, self.locus = np.unique(
            candidates.locus, return_index=True, return_inverse=True
        )
        self._floor = float(chdtri(1, min(0.05, _BY_CHANCE / size)))
        self.width = max(_FEW, min(traits.unique.shape[1] // _SEARCHED, _WIDEST))
        self._gram = traits.unique.T @ traits.unique
        # Loci with equally many candidates are searched together.
        sizes = np.diff([*self.first, len(self._z)])
        self._alike = [(np.flatnonzero(sizes == each), each) for each in np.unique(sizes)]

    def leads(self, patterns: Array) -> tuple[Array, Indices]:
        """Patterns by loci: the z-score of the variant that fits best, and that variant."""
        scores = patterns @ self._z.T
        sizes, leads = np.abs(scores), np.empty((len(patterns), len(self.first)), int)
        for loci, count in self._alike:
            first = self.first[loci]
            own = (
                sizes[:, None, first[0] : first[0] + count]
                if len(loci) == 1
                else sizes[:, first[:, None] + np.arange(count)]
            )
            leads[:, loci] = first + own.argmax(axis=2)
        return np.take_along_axis(scores, leads, axis=1), leads

    def say(self, scores: Array) -> Array:
        return np.clip(scores**2 - self._floor, 0, _MOST_SAY * self._floor)

    def fit(self, pull: Array, size: int) -> Array:
        """The nearest patterns that touch only `size` traits.

        The traits are chosen by their own z-scores, not given the others: a shared effect inflates
        the very covariance that would whiten it.
        """
        unique = self._traits.unique
        if size >= unique.shape[1]:
            return unit_rows(pull.copy())
        kept = np.argpartition(-np.abs(pull @ self._traits.loadings), size, axis=1)[:, :size]
        gram = self._gram[kept[:, :, None], kept[:, None, :]] + 1e-4 * np.eye(size)
        target = np.take_along_axis(pull @ unique, kept, axis=1)[..., None]
        effects = np.zeros((len(pull), unique.shape[1]), np.float32)
        np.put_along_axis(effects, kept, np.linalg.solve(gram, target)[..., 0], axis=1)
        return unit_rows(effects @ unique.T)

    def follow(self, scores: Array, leads: Indices, loci: Mask) -> Array:
        """Alternate between patterns and lead variants, among some loci; then choose a size."""
        for _ in range(_STEPS):
            scores, leads = self.leads(self.fit(self._pull(scores, leads, loci), self.width))
        best = [self.say(scores)[:, loci].sum(axis=1).argmax()]
        m = self._traits.unique.shape[1]
        sizes = np.array([*(size for size in _SIZES if size < m), m])
        scores, leads = scores[best * len(sizes)], leads[best * len(sizes)]
        for _ in range(2):
            pulls = self._pull(scores, leads, loci)
            patterns = np.vstack([self.fit(pulls[[k]], size) for k, size in enumerate(sizes)])
            scores, leads = self.leads(patterns)
        overfit = sizes * (2 + 2 * np.log(m / sizes))
        merit = (scores**2 - self._floor).clip(0)[:, loci].sum(axis=1) - overfit
        return patterns[merit.argmax()]

    def _pull(self, scores: Array, leads: Indices, loci: Mask) -> Array:
        """The lead variants' z-scores, summed by their say. The best locus always has some."""
        scores = np.where(loci, scores, 0)
        joined = (scores**2 > self._floor) | (
            np.abs(scores) == np.abs(scores).max(axis=1, keepdims=True)
        )
        most = np.sqrt((1 + _MOST_SAY) * self._floor)
        weights = np.where(np.abs(scores) > most, most**2 / np.where(joined, scores, 1), scores)
        return np.array(
            [
                w[own] @ self._z[lead[own]]
                for w, lead, own in zip(weights, leads, joined, strict=True)
            ],
            np.float32,
        )
