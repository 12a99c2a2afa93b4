"""A regression's penalty: a norm and a quadratic term, which can be cut down to a working set."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import Penalty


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
        return self.norm.excess(pull, b)

    def take(self, features: Indices) -> "Regulariser":
        """The penalty on some features, in the given order, while the others are zero."""
        laplacian = None if self.laplacian is None else self.laplacian[features][:, features]
        return replace(self, norm=self.norm.take(features), laplacian=laplacian)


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
