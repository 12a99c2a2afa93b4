"""The group lasso with the maximum norm (Zhao, Rocha and Yu 2009)."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import Penalty, soft_threshold
from genvox.structure.types import Groups


class MaxNormGroups(Penalty):
    """l1 |w|_1 + the sum over disjoint groups of weight_g max |w_g|. No group may be empty."""

    def __init__(self, groups: Groups, l1: float = 0.0) -> None:
        self.groups, self.l1 = groups, l1

    def value(self, w: Array) -> float:
        largest = np.maximum.reduceat(np.abs(w[self.groups.indices]), self.groups.indptr[:-1])
        return float(self.l1 * np.abs(w).sum() + self.groups.weights @ largest)

    def prox(self, z: Array, step: float) -> Array:
        groups, w = self.groups, soft_threshold(z, step * self.l1)
        members = w[groups.indices]
        ceiling = _ceilings(np.abs(members), groups.indptr, step * groups.weights)[groups.owner]
        w[groups.indices] = np.clip(members, -ceiling, ceiling)
        return w

    def take(self, features: Indices) -> "MaxNormGroups":
        return MaxNormGroups(self.groups.take(features), self.l1)


@njit(cache=True)
def _ceilings(sizes: Array, indptr: Indices, radius: Array) -> Array:
    """For each group, the level above which its sizes sum to its radius; zero if they cannot."""
    ceiling = np.zeros(len(radius))
    for g in range(len(radius)):
        members = sizes[indptr[g] : indptr[g + 1]]
        if members.sum() > radius[g]:
            totals = np.cumsum(np.sort(members)[::-1])
            ceiling[g] = np.max((totals - radius[g]) / np.arange(1, len(members) + 1))
    return ceiling
