"""The lasso, with a weight for each feature."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import Penalty, Surrogate, reciprocal, soft_threshold
from genvox.structure.types import Groups


class L1(Penalty):
    """The sum of weights_j |w_j|."""

    elementwise = True

    def __init__(self, weights: float | Array = 1.0) -> None:
        self.weights = weights

    def value(self, w: Array) -> float:
        return float(np.sum(self.weights * np.abs(w)))

    def prox(self, z: Array, step: float) -> Array:
        return soft_threshold(z, step * self.weights)

    def dual_norm(self, z: Array, tol: float = 0.0) -> float:
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.max(np.abs(z) / self.weights, initial=0.0, where=z != 0))

    def take(self, features: Indices) -> "L1":
        return L1(self.weights[features]) if isinstance(self.weights, np.ndarray) else self

    def blocks(self, size: int) -> tuple[Groups, float]:
        return Groups(np.arange(size + 1), np.arange(size), np.zeros(size), size), self.value(
            np.ones(1)
        )

    def curvature(self, w: Array) -> Array:
        return self.weights * reciprocal(np.abs(w))

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        return Surrogate(self)
