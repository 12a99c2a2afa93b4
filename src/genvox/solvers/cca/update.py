"""One side's half of an alternating fit, and the strength of its penalty."""

from abc import ABC, abstractmethod

import numpy as np

from genvox.core.kinds import Array
from genvox.penalties.base import Norm, Penalty

DRIFT = 0.01
_MAX_CALIBRATIONS = 20


class Update(ABC):
    """Gives one side's weights for its covariances c with the other side's variate.

    An update may remember its last call, so each fit needs its own instance.
    """

    settled = True
    """Whether the fit may stop after the last call, if the weights did not move."""

    @abstractmethod
    def __call__(self, c: Array, previous: Array) -> Array:
        """The new weights. `previous` is all zero at the first call."""

    def cost(self, w: Array) -> float | None:
        """What the penalty takes from the objective at w, if the update depends on c alone."""
        return None

    def loading(self, w: Array) -> Array:
        """The direction a, with a'w = 1, that later components have removed from c."""
        return w / (w @ w)


class Strength:
    """A penalty's lambda: `value` times the least lambda that would zero every weight.

    That limit depends on c. It is measured anew while c drifts by more than 1%, at most 20
    times, so a fit ends on one fixed objective. If not `relative`, lambda is `value` itself.
    """

    def __init__(self, value: float, relative: bool = True) -> None:
        self.value, self.relative = value, relative
        self.level, self._measured_at = value, np.zeros(1)
        self._calibrations = _MAX_CALIBRATIONS if relative else 0

    def at(self, c: Array, penalty: Penalty | Norm) -> float:
        if self._calibrations and (
            np.linalg.norm(c - self._measured_at) > DRIFT * np.linalg.norm(c)
        ):
            self._measure(c, penalty)
            self._calibrations -= 1
        return self.level

    def renew(self, c: Array, penalty: Penalty | Norm) -> bool:
        """After a lambda that was fixed earlier has zeroed every weight, measure it once more."""
        if not self.relative or self.value >= 1 or np.array_equal(c, self._measured_at):
            return False
        self._measure(c, penalty)
        return True

    def _measure(self, c: Array, penalty: Penalty | Norm) -> None:
        # The limit is found from below, and a value of 1 must be sure to reach it.
        limit = penalty.dual_norm(c, 1e-3) * (1 if self.value < 1 else 2)
        self.level, self._measured_at = self.value * limit, c.copy()
