"""Groups, graphs and trees over `size` features, as plain arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from genvox.core.kinds import Array, Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Groups:
    """Sets of features that may overlap. Group g is `indices[indptr[g]:indptr[g + 1]]`."""

    indptr: Indices
    indices: Indices
    weights: Array
    size: int
    names: Sequence[str] = ()

    @classmethod
    def from_lists(
        cls,
        members: Iterable[Sequence[int] | Indices],
        size: int,
        weights: Array | None = None,
        names: Sequence[str] = (),
    ) -> "Groups":
        """Groups from their members. A weight defaults to the square root of the group's size."""
        lists = [np.asarray(each, dtype=np.int64) for each in members]
        counts = np.array([len(each) for each in lists], dtype=np.int64)
        indices = np.concatenate([np.empty(0, dtype=np.int64), *lists])
        weights = np.sqrt(counts) if weights is None else np.asarray(weights, dtype=float)
        return cls(np.r_[0, np.cumsum(counts)], indices, weights, size, names)

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def owner(self) -> Indices:
        """The group of each entry of `indices`."""
        return np.repeat(np.arange(len(self)), np.diff(self.indptr))

    @cached_property
    def disjoint(self) -> bool:
        return bool(np.bincount(self.indices, minlength=1).max() <= 1)

    def norms(self, w: Array) -> Array:
        """The Euclidean norm of `w` in each group."""
        return np.sqrt(np.bincount(self.owner, w[self.indices] ** 2, len(self)))

    def weighted(self, weights: Array) -> "Groups":
        return replace(self, weights=weights)

    def scaled(self, factor: float) -> "Groups":
        return self if factor == 1 else self.weighted(factor * self.weights)

    def take(self, features: Indices) -> "Groups":
        """What is left of the groups among some features."""
        members = _places(features, self.size)[self.indices]
        kept, counts = np.unique(self.owner[members >= 0], return_counts=True)
        indptr = np.r_[0, np.cumsum(counts)]
        return Groups(indptr, members[members >= 0], self.weights[kept], len(features))


@dataclass(frozen=True, eq=False)
class Graph:
    """Undirected edges, each listed once. A negative weight asks for opposite signs."""

    heads: Indices
    tails: Indices
    weights: Array
    size: int

    def __len__(self) -> int:
        return len(self.weights)

    def weighted(self, weights: Array) -> "Graph":
        return replace(self, weights=weights)

    def unsigned(self) -> "Graph":
        return self.weighted(np.abs(self.weights))

    def scaled(self, factor: float) -> "Graph":
        return self.weighted(factor * self.weights)

    def with_both_signs(self) -> "Graph":
        weights = np.r_[self.weights, -self.weights]
        return Graph(np.tile(self.heads, 2), np.tile(self.tails, 2), weights, self.size)

    def take(self, features: Indices) -> "Graph":
        """An edge to a zero costs |weight| |b_i|: a loop |b_i + b_i| at half the weight."""
        place, size = _places(features, self.size), len(features)
        heads, tails = place[self.heads], place[self.tails]
        inside, leaving = (heads >= 0) & (tails >= 0), (heads < 0) != (tails < 0)
        loose = np.bincount(np.maximum(heads, tails)[leaving], np.abs(self.weights[leaving]), size)
        loops = np.flatnonzero(loose)
        weights = np.r_[self.weights[inside], -loose[loops] / 2]
        return Graph(np.r_[heads[inside], loops], np.r_[tails[inside], loops], weights, size)

    def degrees(self) -> Array:
        """The absolute weight of the edges at each feature."""
        ends = np.concatenate([self.heads, self.tails])
        return np.bincount(ends, np.tile(np.abs(self.weights), 2), self.size).astype(float)

    def differences(self, w: Array) -> Array:
        """w_i - sign(weight) w_j along each edge."""
        return w[self.heads] - np.sign(self.weights) * w[self.tails]

    def laplacian(self) -> "csr_array":
        """L such that w'Lw sums |weight| (w_i - sign(weight) w_j)^2 over the edges."""
        from scipy.sparse import csr_array

        own = np.arange(self.size)
        rows = np.concatenate([self.heads, self.tails, own])
        columns = np.concatenate([self.tails, self.heads, own])
        values = np.concatenate([-self.weights, -self.weights, self.degrees()])
        return csr_array((values, (rows, columns)), shape=(self.size, self.size))


@dataclass(frozen=True, eq=False)
class Tree:
    """Nested groups: each node stands for all the features at or below it.

    Children come before their parents, and a root's `parent` is -1. `node_of` gives the lowest
    node above each feature.
    """

    parent: Indices
    node_of: Indices
    weights: Array

    @property
    def size(self) -> int:
        return len(self.node_of)

    def take(self, features: Indices) -> "Tree":
        """The nodes above some features."""
        used, nodes = np.zeros(len(self.parent), dtype=bool), self.node_of[features]
        while len(nodes):
            used[nodes] = True
            nodes = np.unique(self.parent[nodes])
            nodes = nodes[(nodes >= 0) & ~used[nodes]]
        number, parent = np.cumsum(used) - 1, self.parent[used]
        parent = np.where(parent < 0, -1, number[parent])
        return Tree(parent, number[self.node_of[features]], self.weights[used])

    def groups(self) -> Groups:
        """The nodes as overlapping groups."""
        features, nodes = [np.arange(self.size)], [self.node_of]
        while len(nodes[-1]):
            above = self.parent[nodes[-1]]
            features.append(features[-1][above >= 0])
            nodes.append(above[above >= 0])
        owner = np.concatenate(nodes)
        indptr = np.r_[0, np.cumsum(np.bincount(owner, minlength=len(self.parent)))]
        indices = np.concatenate(features)[np.argsort(owner, kind="stable")]
        return Groups(indptr, indices, self.weights, self.size)


def _places(features: Indices, size: int) -> Indices:
    place = np.full(size, -1)
    place[features] = np.arange(len(features))
    return place
