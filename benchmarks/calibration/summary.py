"""Means over simulation runs, with their standard errors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Estimate(NamedTuple):
    mean: float
    error: float

    @classmethod
    def of(cls, values: ArrayLike) -> "Estimate":
        runs = np.asarray(values, dtype=float)
        return cls(runs.mean(), runs.std(ddof=1) / np.sqrt(len(runs)))

    def __str__(self) -> str:
        return f"{self.mean:.3f} ({self.error:.3f})"
