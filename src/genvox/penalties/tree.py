"""The tree-structured group lasso (Jenatton et al. 2010), whose prox takes two passes."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import LinearForm, Penalty, soft_threshold
from genvox.penalties.group import group_form
from genvox.structure.types import Tree


class TreeLasso(Penalty):
    """l1 |w|_1 + the sum over nodes of weight_g |w_g|_2, where g is all that lies below a node."""

    def __init__(self, tree: Tree, l1: float = 0.0) -> None:
        self.tree, self.l1 = tree, l1

    def value(self, w: Array) -> float:
        norms = _node_norms(self.tree.parent, self._own_squares(w))
        return float(self.l1 * np.abs(w).sum() + self.tree.weights @ norms)

    def prox(self, z: Array, step: float) -> Array:
        tree, w = self.tree, soft_threshold(z, step * self.l1)
        return w * _shrinkage(tree.parent, self._own_squares(w), step * tree.weights)[tree.node_of]

    def take(self, features: Indices) -> "TreeLasso":
        return TreeLasso(self.tree.take(features), self.l1)

    def linear_form(self) -> LinearForm:
        return group_form(self.tree.groups(), self.l1)

    def _own_squares(self, w: Array) -> Array:
        return np.bincount(self.tree.node_of, w * w, len(self.tree.parent))


@njit(cache=True)
def _node_norms(parent: Indices, squares: Array) -> Array:
    for node in range(len(parent)):
        if parent[node] >= 0:
            squares[parent[node]] += squares[node]
    return np.sqrt(squares)


@njit(cache=True)
def _shrinkage(parent: Indices, squares: Array, radius: Array) -> Array:
    """Shrink each node's norm from the leaves up, then multiply the factors from the root down."""
    factor = np.zeros(len(parent))
    for node in range(len(parent)):
        norm = np.sqrt(squares[node])
        if norm > radius[node]:
            factor[node] = 1 - radius[node] / norm
            if parent[node] >= 0:
                squares[parent[node]] += (norm - radius[node]) ** 2
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            factor[node] *= factor[parent[node]]
    return factor
