"""Block updates in the covariance geometry, |Xw| = 1, by reweighted least squares.

Du et al. (2016, 2018) replace the penalty by the quadratic that touches it at the current w,
solve (X'X + rho D(w) + L) b = c, and rescale to w = b / |Xb|. At a fixed point, b minimises

    |Xb|^2 / 2 - c'b + lambda norm(b) + b'Lb / 2,    with lambda = rho |Xb|,

where `norm` and L are the penalty's convex surrogate at w.
"""

import numpy as np
from scipy.sparse import csr_array

from genvox.core.design import Design
from genvox.core.kinds import Array
from genvox.penalties.base import Majorisable, Surrogate, reciprocal
from genvox.solvers.cca.update import Strength, Update
from genvox.solvers.cca.woodbury import ShiftedGram

System = tuple[Array, csr_array | None]
"""What is added to X'X: a diagonal, and perhaps a Laplacian."""

_VANISHED = 1e-10
"""The published iteration drops a weight that has fallen to this share of the largest."""
_WARM = 0.01
"""A relative fit truncates its penalty only once the weights move less than this."""


class Reweighted(Update):
    """The papers' step on the non-zero weights, then one proximal gradient step on all.

    Reweighting alone moves small weights slowly, and never to zero or back from it. The second
    step does all three, and leaves the fixed points as they were. An absolute `strength` is rho;
    a relative one sets lambda. `ridge` adds to the diagonal of X'X.
    """

    def __init__(
        self, design: Design, penalty: Majorisable, strength: Strength, ridge: float = 0.0
    ) -> None:
        self.design, self.penalty, self.strength, self.ridge = design, penalty, strength, ridge
        self.settled = not strength.relative
        self._plain = penalty.surrogate(*np.zeros((2, design.p))).norm
        self._pull, self._step = np.zeros(design.p), 1 / design.n
        self._grams: dict[bytes, ShiftedGram] = {}  # of the last support, if it was small

    def __call__(self, c: Array, previous: Array) -> Array:
        level = self.strength.at(c, self._plain)
        if not (w := previous).any():
            w, self._pull = self._first_weights(c, level), c
        if not w.any():
            return self(c, w) if self.strength.renew(c, self._plain) else w
        surrogate = self.penalty.surrogate(w, self._pull)
        if not self.settled:
            surrogate = surrogate._replace(norm=self._plain)
        if (rho := self._rho(c, w, level, surrogate)) is None:
            return self(c, 0 * w) if previous.any() else 0 * w
        w = self._advance(c, w, rho, surrogate)
        if not self.settled and np.linalg.norm(w - previous) <= _WARM * np.linalg.norm(w):
            self.settled = True
            return self(c, w)
        return w

    def loading(self, w: Array) -> Array:
        return self.design.tdot(self.design.dot(w))

    def solve(self, c: Array, w: Array, rho: float, surrogate: Surrogate) -> Array:
        """The papers' b, zero wherever w is."""
        support, (diagonal, laplacian) = np.flatnonzero(w), self._system(w, rho, surrogate)
        if laplacian is not None:
            laplacian = laplacian[support][:, support]
        if (gram := self._grams.get(support.tobytes())) is None:
            gram = ShiftedGram(self.design.read(support))
            self._grams = {support.tobytes(): gram} if len(support) <= self.design.n else {}
        b = np.zeros_like(w)
        b[support] = gram.solve(diagonal[support], c[support], laplacian)
        return b

    def _system(self, w: Array, rho: float, surrogate: Surrogate) -> System:
        return self.ridge + rho * surrogate.norm.curvature(w), surrogate.laplacian

    def _first_weights(self, c: Array, level: float) -> Array:
        return self._rescaled(self._plain.prox(c, level) if self.strength.relative else c)

    def _rho(self, c: Array, w: Array, level: float, surrogate: Surrogate) -> float | None:
        """lambda / |Xb| for the best multiple b of w, or None if that is zero."""
        if not self.strength.relative:
            return level
        gain = c @ w - level * surrogate.norm.value(w)
        return level * (1 + w @ self._quadratic(w, surrogate)) / gain if gain > 0 else None

    def _advance(self, c: Array, w: Array, rho: float, surrogate: Surrogate) -> Array:
        b = self.solve(c, w, rho, surrogate)
        variate = self.design.dot(b)
        level = rho * float(np.linalg.norm(variate))
        self._pull = c - self.design.tdot(variate)
        descent = self._pull - self._quadratic(b, surrogate)
        self._step = min(2 * self._step, 1 / self.design.n)
        while True:
            move = surrogate.norm.prox(b + self._step * descent, self._step * level) - b
            bend = np.sum(self.design.dot(move) ** 2) + move @ self._quadratic(move, surrogate)
            if self._step * bend <= 1.5 * (move @ move):
                return self._rescaled(b + move)
            self._step /= 2

    def _quadratic(self, w: Array, surrogate: Surrogate) -> Array:
        """(ridge + L) w."""
        laplacian = surrogate.laplacian
        return self.ridge * w if laplacian is None else self.ridge * w + laplacian @ w

    def _rescaled(self, b: Array) -> Array:
        length = np.linalg.norm(self.design.dot(b))
        return b / length if length > 0 else 0 * b


class PublishedReweighted(Reweighted):
    """The papers' iteration alone, from dense weights. One that vanishes is dropped for good.

    AGN's graph enters as the diagonal (L|w|)_k / |w_k|, which can be negative. That has the same
    fixed points as the full L, but oscillates when the smoothing is strong.
    """

    _length = 0.0

    def _system(self, w: Array, rho: float, surrogate: Surrogate) -> System:
        diagonal, laplacian = super()._system(w, rho, surrogate)
        if laplacian is None or not surrogate.on_magnitudes:
            return diagonal, laplacian
        return diagonal + (laplacian @ w) * reciprocal(w), None

    def _first_weights(self, c: Array, level: float) -> Array:
        vanishes = self.strength.relative and not self._plain.prox(c, level).any()
        return 0 * c if vanishes else self._rescaled(c)

    def _rho(self, c: Array, w: Array, level: float, surrogate: Surrogate) -> float:
        return level / (self._length or c @ w) if self.strength.relative else level

    def _advance(self, c: Array, w: Array, rho: float, surrogate: Surrogate) -> Array:
        b = self.solve(c, w, rho, surrogate)
        b[np.abs(b) <= _VANISHED * np.abs(b).max()] = 0
        self._length = float(np.linalg.norm(self.design.dot(b)))
        return b / (self._length or 1)
