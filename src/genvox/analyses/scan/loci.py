"""Loci, fixed from the genotypes alone: stretches of a chromosome with little LD between them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import product_slices
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants
from genvox.stats.folds import members_of
from genvox.structure.correlation import chance_level, crossing_strength, cut_into_blocks

_SHORTEST = 1_000_000
"""Base pairs: the least length of a locus, unless a gap as long sets it apart."""
_SPACING, _WINDOW, _PEOPLE = 10_000, 100, 2000
"""LD is measured between variants this far apart, over this many, and in this many people."""
_LINKED = 0.2**0.5
"""No cut is made where two variants on its two sides correlate more than this."""


@dataclass(frozen=True)
class Loci:
    order: Indices
    """The variants along the genome."""
    bounds: Indices
    """Locus k is `order[bounds[k]:bounds[k + 1]]`."""

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def members(self, locus: int) -> Indices:
        return self.order[self.bounds[locus] : self.bounds[locus + 1]]

    @property
    def of_variant(self) -> Indices:
        locus = np.empty(len(self.order), int)
        locus[self.order] = np.repeat(np.arange(len(self)), np.diff(self.bounds))
        return locus

    def pieces(self, n: int) -> list[range]:
        """Runs of whole loci, each a block of work. They are the same however jobs share them."""
        size = next(product_slices(len(self.order), n)).stop
        firsts = np.unique(self.bounds[:-1] // size, return_index=True)[1]
        return [range(*pair) for pair in pairwise([*firsts, len(self)])]


class _Sparse(Design):
    """Some variants of some people, beside their covariates."""

    def __init__(self, variants: Variants, which: Indices, space: SampleSpace) -> None:
        self._variants, self._which, self._space = variants, which, space
        self.n, self.p = len(variants.rows), len(which)

    def read(self, features: slice | Indices) -> Array:
        return self._space.read(self._variants, self._which[features]) * (self.n - 1) ** 0.5


def find_loci(variants: Variants, covariates: Array) -> Loci:
    people = np.unique(np.linspace(0, len(variants.rows) - 1, _PEOPLE).astype(int))
    some, space = variants._replace(rows=variants.rows[people]), SampleSpace(covariates[people])
    order, bounds = [], [0]
    for own in members_of(variants.chromosome):
        own = own[np.argsort(variants.position[own], kind="stable")]
        position, placed = variants.position[own], variants.position[own].any()
        seen = (
            np.unique(position // _SPACING, return_index=True)[1] if placed else np.arange(len(own))
        )
        design = _Sparse(some, own[seen], space)
        strength = crossing_strength(design, _WINDOW)
        free = strength < max(_LINKED, chance_level(design))
        cuts = (
            _cuts(position[seen], np.where(free, strength, np.inf))
            if placed
            else 1 + np.flatnonzero(free)
        )
        order.append(own)
        bounds += (bounds[-1] + np.r_[seen[cuts], len(own)]).tolist()
    return Loci(np.concatenate(order), np.array(bounds))


def _cuts(position: Array, strength: Array) -> Indices:
    """Cut at wide gaps, and then each run again and again where the least LD crosses."""

    def weakest_gap(start: int, stop: int) -> int | None:
        place = position[start:stop]
        roomy = (place[:-1] - place[0] >= _SHORTEST) & (place[-1] - place[1:] >= _SHORTEST)
        crossing = np.where(roomy, strength[start : stop - 1].round(5), np.inf)
        return start + 1 + int(crossing.argmin()) if np.isfinite(crossing).any() else None

    wide = 1 + np.flatnonzero((np.diff(position) >= _SHORTEST) & (strength < np.inf))
    return cut_into_blocks(len(position), wide, weakest_gap)
