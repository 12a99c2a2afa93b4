"""What the compiled loops of regression share."""

import numpy as np
from numba import njit

from genvox.arrays import Array

# Sums may be reordered, which lets them use vector instructions; NaN keeps its meaning.
kernel = njit(cache=True, nogil=True, fastmath={"reassoc", "contract", "nsz"}, error_model="numpy")


@kernel
def dot(a: Array, b: Array) -> float:
    """a'b, summed in double precision whatever their types."""
    total = 0.0
    for i in range(len(a)):
        total += np.float64(a[i]) * b[i]
    return total


@kernel
def subtract(out: Array, factor: float, x: Array) -> None:
    """out <- out - factor x."""
    for i in range(len(out)):
        out[i] -= factor * x[i]
