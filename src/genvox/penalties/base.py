"""What solvers ask of a penalty."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from genvox.core.kinds import Array, Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from genvox.structure.types import Groups

_MAX_NEWTON_STEPS = 100
_TRIAL_SHARES = (0.0, 0.25, 0.5, 0.75)


class LinearForm(NamedTuple):
    """A norm written as the sum over blocks of |(Cw)_block|. `blocks` bounds runs of C's rows."""

    matrix: "csr_array"
    blocks: Indices


class Penalty(ABC):
    """A convex function of one weight vector.

    An iterative `prox` starts from its last answer, so each fit needs its own instance.
    """

    converged = True
    """Whether the last call of `prox` met its tolerance."""
    homogeneous = True
    """Whether value(t w) = t value(w) for t > 0, as for any norm."""
    elementwise = False
    """Whether it is a sum over single features, which cannot tell copies apart."""

    @abstractmethod
    def value(self, w: Array) -> float:
        """The penalty at w."""

    @abstractmethod
    def prox(self, z: Array, step: float) -> Array:
        """argmin over w of |w - z|^2 / 2 + step value(w), with exact zeros."""

    def dual_norm(self, z: Array, tol: float = 1e-10) -> float:
        """The least step at which `prox(z, step)` is zero.

        For a norm that is the largest z'w / value(w). Newton's method on |prox(z, step)| rises
        to it from below, and stops at a relative change of `tol`.
        """
        if not z.any():
            return 0.0
        # A high start spares the dense proxes, which are the dear ones.
        trials = [soft_threshold(z, share * np.abs(z).max()) for share in _TRIAL_SHARES]
        step, w = 0.0, max(trials, key=lambda w: -self.value(w) / float(z @ w))
        for _ in range(_MAX_NEWTON_STEPS):
            if not w.any():
                break
            if (value := self.value(w)) == 0:
                return np.inf
            previous, step = step, max(step, float(z @ w) / value)
            if step - previous <= tol * step:
                break
            w = self.prox(z, step)
        return step

    def excess(self, pull: Array, b: Array) -> float:
        """A factor of at least 1 that shrinks the pull at b into the dual ball."""
        return max(1.0, self.dual_norm(pull))

    def take(self, features: Indices) -> "Penalty":
        """The penalty on some features, in the given order, while the others are zero."""
        raise NotImplementedError(f"{type(self).__name__} cannot be cut down to a working set.")

    def linear_form(self) -> LinearForm | None:
        """Its form for the excessive gap method, if it has one."""
        return None

    def blocks(self, size: int) -> "tuple[Groups, float] | None":
        """Disjoint groups and an L1 weight, if the penalty is their sparse group lasso."""
        return None


class Norm(Protocol):
    """A sum of weighted Euclidean norms, which reweighted least squares can minimise."""

    converged: bool

    def value(self, w: Array) -> float: ...

    def prox(self, z: Array, step: float) -> Array: ...

    def dual_norm(self, z: Array, tol: float = ...) -> float: ...

    def curvature(self, w: Array) -> Array:
        """d such that d * w is the gradient at w's non-zero entries."""


class Surrogate(NamedTuple):
    """norm(w) + w' laplacian w / 2: convex, above a penalty, and touching it at one point."""

    norm: Norm
    laplacian: "csr_array | None" = None
    on_magnitudes: bool = False
    """Whether the Laplacian stands for one on |w|."""


class Majorisable(Protocol):
    """A penalty, convex or not, that the covariance geometry can use."""

    def surrogate(self, w: Array, signs: Array) -> Surrogate:
        """The surrogate that touches at w. Where w is zero, `signs` says which way it may go."""


def soft_threshold(z: Array, threshold: float | Array) -> Array:
    """The prox of the L1 norm."""
    return z - np.clip(z, -threshold, threshold)


def reciprocal(values: Array) -> Array:
    """1 / values, and 0 where a value is 0."""
    return np.divide(1.0, values, out=np.zeros(values.shape), where=values != 0)


def with_l1(matrix: "csr_array", blocks: Indices, l1: float | Array) -> LinearForm:
    """The linear form of l1 |w|_1 plus the norm that `matrix` and `blocks` describe."""
    from scipy import sparse

    if not np.any(l1):
        return LinearForm(matrix, blocks)
    size = matrix.shape[1]
    stacked = sparse.vstack([matrix, sparse.diags_array(l1 * np.ones(size))], format="csr")
    return LinearForm(stacked, np.r_[blocks, blocks[-1] + 1 + np.arange(size)])
