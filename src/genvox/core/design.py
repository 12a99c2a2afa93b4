"""A standardised matrix as solvers see it: through products, never as a file."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cache, cached_property

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices, tile_slices

MAX_DENSE_BYTES = 2**30
"""A design larger than this is streamed from its store."""


class Design(ABC):
    """`n` samples by `p` features, each at mean 0 and variance 1 (divisor n - 1) or all zero."""

    n: int
    p: int

    @abstractmethod
    def read(self, features: slice | Indices) -> Array:
        """The given features by all samples. Do not write to it."""

    def blocks(self) -> Iterator[tuple[slice, Array]]:
        """Every feature once, as pairs of a run of features and its `read`."""
        for features in block_slices(self.p, self.n):
            yield features, self.read(features)

    def columns(self, features: slice | Indices) -> Array:
        """X[:, features]."""
        return self.read(features).T

    def dot(self, weights: Array) -> Array:
        """X @ weights, reading only the features that have a weight."""
        used = np.flatnonzero(weights.reshape(self.p, -1).any(axis=1))
        product = np.zeros((self.n, *weights.shape[1:]))
        for run in block_slices(len(used), self.n):
            product += self.columns(used[run]) @ weights[used[run]]
        return product

    def tdot(self, scores: Array) -> Array:
        """X' @ scores."""
        return np.concatenate([block @ scores for _, block in self.blocks()])

    @cached_property
    def gram(self) -> Array:
        """X X', samples by samples."""
        gram = np.zeros((self.n, self.n))
        for _, block in self.blocks():
            gram += block.T @ block
        return gram


class DenseDesign(Design):
    """A design held in memory. `values` is features by samples."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.p, self.n = values.shape

    def read(self, features: slice | Indices) -> Array:
        return self.values[features]

    def dot(self, weights: Array) -> Array:
        # Gathering the features in use pays only while they are few.
        if np.count_nonzero(weights.reshape(self.p, -1).any(axis=1)) < self.p // 4:
            return super().dot(weights)
        return self.values.T @ weights

    def tdot(self, scores: Array) -> Array:
        return self.values @ scores


class LaterDesign(Design):
    """A design that is made only once its values are read. Some users need just its shape."""

    def __init__(self, make: Callable[[], Design], n: int, p: int) -> None:
        self._made, self.n, self.p = cache(make), n, p

    def read(self, features: slice | Indices) -> Array:
        return self._made().read(features)


def fits_in_memory(n: int, p: int) -> bool:
    return 8 * n * p <= MAX_DENSE_BYTES


def held_if_small(design: Design) -> Design:
    """A streamed design's values in memory, or the design itself if they are too many."""
    if not fits_in_memory(design.n, design.p):
        return design
    values = np.empty((design.p, design.n))
    for features in tile_slices(design.p, design.n):
        values[features] = design.read(features)
    return DenseDesign(values)


def paired_correlations(a: Array, b: Array) -> Array:
    """The correlation of each column of `a` with the same column of `b`; 0 if one is constant."""
    a, b = a - a.mean(axis=0), b - b.mean(axis=0)
    norms = np.linalg.norm(a, axis=0) * np.linalg.norm(b, axis=0)
    return (a * b).sum(axis=0) / np.where(norms > 1e-12, norms, np.inf)
