"""A regression's penalty: a norm and a quadratic term, which can be cut down to a working set."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from genvox.kinds import Array, Indices
from genvox.penalties.base import Penalty
from genvox.penalties.fusion import ChainFusion, GraphFusion
from genvox.penalties.group import GroupNorm
from genvox.penalties.lasso import L1
from genvox.penalties.max_norm import MaxNormGroups
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.penalties.tree import TreeLasso
from genvox.structure.types import Graph, Groups, Tree


@dataclass(frozen=True)
class Regulariser:
    """norm(b) + ridge |b|^2 + b' laplacian b."""

    norm: Penalty
    ridge: float = 0.0
    laplacian: sparse.csr_array | None = None

    convex = True

    def value(self, b: Array) -> float:
        return self.norm.value(b) + float(b @ self.slope(b)) / 2

    def slope(self, b: Array) -> Array:
        """The gradient of the quadratic terms."""
        slope = 2 * self.ridge * b
        return slope if self.laplacian is None else slope + 2 * (self.laplacian @ b)

    def prox(self, z: Array, step: float) -> Array:
        """The prox of the norm alone."""
        return self.norm.prox(z, step)

    def pull(self, scores: Array, b: Array) -> Array:
        """What the norm has to balance, given Z'r / lambda. At a solution its dual norm is 1."""
        return scores - self.slope(b) if self.ridge or self.laplacian is not None else scores

    def excess(self, pull: Array, b: Array) -> float:
        """A factor of at least 1 that shrinks the pull at b into the norm's dual ball."""
        if isinstance(self.norm, OverlappingGroupLasso):
            return _overlapping_excess(self.norm, pull, b)
        return max(1.0, self.norm.dual_norm(pull))

    def take(self, features: Indices, p: int) -> "Regulariser":
        """The penalty on some of p features, in the given order, while the others are zero."""
        place = np.full(p, -1)
        place[features] = np.arange(len(features))
        laplacian = None if self.laplacian is None else self.laplacian[features][:, features]
        return replace(self, norm=_take_norm(self.norm, features, place), laplacian=laplacian)


class MagnitudeRegulariser(Regulariser):
    """norm(|b|), which for a fusion penalty is not convex.

    Its prox is still exact, because the best signs are those of the input. A point is stationary
    when it solves the convex problem with its signs fixed, so that problem's gap is the measure.
    """

    convex = False

    def value(self, b: Array) -> float:
        return self.norm.value(np.abs(b))

    def prox(self, z: Array, step: float) -> Array:
        return np.where(z < 0, -1.0, 1.0) * self.norm.prox(np.abs(z), step)

    def pull(self, scores: Array, b: Array) -> Array:
        return np.where(b == 0, np.abs(scores), np.sign(b) * scores)


def _overlapping_excess(norm: OverlappingGroupLasso, pull: Array, b: Array) -> float:
    """This dual norm has no closed form, so bound it by what a subgradient at b leaves over.

    The groups in use fix the subgradient where b is not zero. The others take up what they can
    of the remaining pull.
    """
    groups = norm.groups
    unused = OverlappingGroupLasso(
        groups.weighted(groups.weights * (groups.norms(b) == 0)), norm.l1
    )
    left = np.where(b == 0, unused.prox(pull * (b == 0), 1.0), pull - norm.curvature(b) * b)
    return 1 + float(np.max(groups.norms(left) / (groups.weights + norm.l1), initial=0))


def _take_norm(norm: Penalty, features: Indices, place: Indices) -> Penalty:
    match norm:
        case L1():
            return norm
        case GroupNorm() | MaxNormGroups():
            return type(norm)(_take_groups(norm.groups, place, len(features)), norm.l1)
        case TreeLasso():
            return TreeLasso(_take_tree(norm.tree, features), norm.l1)
        case GraphFusion():
            return GraphFusion(_take_graph(norm.graph, place, len(features)), norm.l1)
        case ChainFusion():
            heads = np.flatnonzero(norm.links)
            chain = Graph(heads, heads + 1, norm.links[heads], len(place))
            return GraphFusion(_take_graph(chain, place, len(features)), norm.l1)
    raise TypeError(f"{type(norm).__name__} cannot be restricted to a working set.")


def _take_groups(groups: Groups, place: Indices, size: int) -> Groups:
    members = place[groups.indices]
    kept, counts = np.unique(groups.owner[members >= 0], return_counts=True)
    return Groups(np.r_[0, np.cumsum(counts)], members[members >= 0], groups.weights[kept], size)


def _take_tree(tree: Tree, features: Indices) -> Tree:
    used, nodes = np.zeros(len(tree.parent), dtype=bool), tree.node_of[features]
    while len(nodes):
        used[nodes] = True
        nodes = np.unique(tree.parent[nodes])
        nodes = nodes[(nodes >= 0) & ~used[nodes]]
    number, parent = np.cumsum(used) - 1, tree.parent[used]
    parent = np.where(parent < 0, -1, number[parent])
    return Tree(parent, number[tree.node_of[features]], tree.weights[used])


def _take_graph(graph: Graph, place: Indices, size: int) -> Graph:
    """An edge to a zero costs |weight| |b_i|, which is a loop |b_i + b_i| at half the weight."""
    heads, tails = place[graph.heads], place[graph.tails]
    inside, leaving = (heads >= 0) & (tails >= 0), (heads < 0) != (tails < 0)
    loose = np.bincount(np.maximum(heads, tails)[leaving], np.abs(graph.weights[leaving]), size)
    loops = np.flatnonzero(loose)
    weights = np.r_[graph.weights[inside], -loose[loops] / 2]
    return Graph(np.r_[heads[inside], loops], np.r_[tails[inside], loops], weights, size)
