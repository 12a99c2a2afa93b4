"""Truncated penalties (Shen et al. 2012; Du et al. 2018), which leave large weights unshrunk.

Each is concave in the sizes of the weights, so its tangent there is a convex surrogate: the
plain penalty on what lies below tau, and none on the rest. With `relative`, tau is a share of
the largest size.
"""

import numpy as np

from genvox.core.kinds import Array, Mask
from genvox.penalties.base import Surrogate
from genvox.penalties.lasso import L1
from genvox.penalties.overlap import group_norm
from genvox.structure.types import Groups


class TruncatedL1:
    """The sum of min(|w_j|, tau)."""

    def __init__(self, tau: float, relative: bool = False) -> None:
        self.tau, self.relative = tau, relative

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        return Surrogate(L1(_below(np.abs(w), self.tau, self.relative).astype(float)))


class TruncatedGroupLasso:
    """The sum over groups of weight_g min(|w_g|_2, tau)."""

    def __init__(self, groups: Groups, tau: float, relative: bool = False) -> None:
        self.groups, self.tau, self.relative = groups, tau, relative
        self._tangent = group_norm(groups)

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        weights = self.groups.weights * _below(self.groups.norms(w), self.tau, self.relative)
        if not np.array_equal(weights, self._tangent.groups.weights):
            self._tangent = group_norm(self.groups.weighted(weights))
        return Surrogate(self._tangent)


def _below(sizes: Array, tau: float, relative: bool) -> Mask:
    return sizes <= (tau * sizes.max() if relative else tau)
