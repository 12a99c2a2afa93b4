"""The group lasso and the sparse group lasso (Yuan and Lin 2006; Friedman et al. 2010)."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import (
    LinearForm,
    Penalty,
    Surrogate,
    reciprocal,
    soft_threshold,
    with_l1,
)
from genvox.structure.types import Groups


class GroupNorm(Penalty):
    """l1 |w|_1 + the sum over groups of weight_g |w_g|_2."""

    def __init__(self, groups: Groups, l1: float = 0.0) -> None:
        self.groups, self.l1 = groups, l1

    def value(self, w: Array) -> float:
        return float(self.l1 * np.abs(w).sum() + self.groups.weights @ self.groups.norms(w))

    def curvature(self, w: Array) -> Array:
        groups = self.groups
        each = groups.weights * reciprocal(groups.norms(w))
        shared = np.bincount(groups.indices, each[groups.owner], groups.size)
        return shared + self.l1 * reciprocal(np.abs(w))

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        return Surrogate(self)

    def take(self, features: Indices) -> "GroupNorm":
        return type(self)(self.groups.take(features), self.l1)

    def linear_form(self) -> LinearForm:
        return group_form(self.groups, self.l1)


class GroupLasso(GroupNorm):
    """The group norm of disjoint groups, whose prox has a closed form."""

    def prox(self, z: Array, step: float) -> Array:
        groups, w = self.groups, soft_threshold(z, step * self.l1)
        norms = groups.norms(w)
        kept = np.maximum(norms - step * groups.weights, 0) * reciprocal(norms)
        w[groups.indices] *= kept[groups.owner]
        return w

    def blocks(self, size: int) -> tuple[Groups, float]:
        return self.groups, float(self.l1)

    def dual_norm(self, z: Array, tol: float = 1e-10) -> float:
        groups = self.groups
        if self.l1 > 0 or len(groups.indices) < groups.size or not groups.weights.all():
            return super().dual_norm(z, tol)
        return float(np.max(groups.norms(z) / groups.weights))


def group_form(groups: Groups, l1: float) -> LinearForm:
    """Chen et al.'s matrix C: one row for each member of each group."""
    from scipy.sparse import csr_array

    rows = len(groups.indices)
    entries = (groups.weights[groups.owner], groups.indices, np.arange(rows + 1))
    return with_l1(csr_array(entries, shape=(rows, groups.size)), groups.indptr, l1)
