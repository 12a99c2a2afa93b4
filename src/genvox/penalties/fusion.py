"""Fused lassos: L1 on the weights, and L1 on their differences along a chain or a graph.

In both, `l1` is one number or one for each feature. The positive weights of the prox are those
that fusing z - step l1 without an L1 term leaves positive, and likewise for -z.
"""

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import LinearForm, Penalty, with_l1
from genvox.penalties.flow import mirrored_network, positive_part
from genvox.structure.types import Graph


class ChainFusion(Penalty):
    """l1 |w|_1 + the sum of links_j |w_j - w_(j+1)|. A link of zero breaks the chain."""

    def __init__(self, links: Array, l1: float | Array = 1.0) -> None:
        self.links, self.l1 = links, l1

    def value(self, w: Array) -> float:
        return float(np.sum(self.l1 * np.abs(w)) + self.links @ np.abs(np.diff(w)))

    def prox(self, z: Array, step: float) -> Array:
        above, below = (_fuse_chain(s * z - step * self.l1, step * self.links) for s in (1.0, -1.0))
        return np.maximum(above, 0) - np.maximum(below, 0)

    def take(self, features: Indices) -> "GraphFusion":
        return GraphFusion(self._graph(np.flatnonzero(self.links)).take(features), self.l1)

    def linear_form(self) -> LinearForm:
        return _edge_form(self._graph(np.arange(len(self.links))), self.l1)

    def _graph(self, heads: Indices) -> Graph:
        return Graph(heads, heads + 1, self.links[heads], len(self.links) + 1)


class GraphFusion(Penalty):
    """l1 |w|_1 + the sum over edges of |weight| |w_i - sign(weight) w_j|.

    The prox is exact, so fused weights are equal. A pair of features may have several edges.
    """

    def __init__(self, graph: Graph, l1: float | Array = 1.0) -> None:
        self.graph, self.l1 = graph, l1
        self._network = mirrored_network(graph.heads, graph.tails, graph.weights, graph.size)
        self._flow = np.zeros(4 * len(graph))

    def value(self, w: Array) -> float:
        fusion = np.abs(self.graph.weights) @ np.abs(self.graph.differences(w))
        return float(np.sum(self.l1 * np.abs(w)) + fusion)

    def prox(self, z: Array, step: float) -> Array:
        if step == 0:
            return z.copy()
        lowered = np.concatenate([z / step - self.l1, -z / step - self.l1])
        above = positive_part(self._network, self._flow, lowered)
        return step * (above[: len(z)] - above[len(z) :])

    def take(self, features: Indices) -> "GraphFusion":
        return GraphFusion(self.graph.take(features), self.l1)

    def linear_form(self) -> LinearForm:
        return _edge_form(self.graph, self.l1)


def _edge_form(graph: Graph, l1: float | Array) -> LinearForm:
    from scipy.sparse import csr_array

    values = np.concatenate([np.abs(graph.weights), -graph.weights])
    places = (np.tile(np.arange(len(graph)), 2), np.concatenate([graph.heads, graph.tails]))
    matrix = csr_array((values, places), shape=(len(graph), graph.size))
    return with_l1(matrix, np.arange(len(graph) + 1), l1)


@njit(cache=True)
def _fuse_chain(z: Array, links: Array) -> Array:
    """Johnson's (2013) dynamic programme, in linear time.

    The derivative of the best cost so far, as a function of the last weight, is piecewise
    linear. Its knots lie in `knot[left:right]`, each with the slope and offset that it adds.
    Each link clips that derivative, between `low` and `high`.
    """
    p = len(z)
    knot, slope, offset = np.empty(2 * p), np.empty(2 * p), np.empty(2 * p)
    low, high = np.empty(p), np.empty(p)
    left, right, before = p, p, 0.0
    for j in range(p):
        link = links[j] if j < p - 1 else 0.0
        a, b = 1.0, -z[j] - before
        while left < right and a * knot[left] + b <= -link:
            a, b, left = a + slope[left], b + offset[left], left + 1
        low[j] = high[j] = (-link - b) / a
        if link == 0:
            left, right, before = p, p, 0.0
            continue
        left -= 1
        knot[left], slope[left], offset[left] = low[j], a, b + link

        a, b = 1.0, -z[j] + before
        while left + 1 < right and a * knot[right - 1] + b >= link:
            a, b, right = a - slope[right - 1], b - offset[right - 1], right - 1
        high[j] = (link - b) / a
        knot[right], slope[right], offset[right] = high[j], -a, link - b
        right, before = right + 1, link

    for j in range(p - 2, -1, -1):
        low[j] = min(max(low[j + 1], low[j]), high[j])
    return low
