"""What the compiled loops of regression share."""

import numpy as np
from numba import njit

from genvox.kinds import Array, Indices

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


@kernel
def dot_rows(z: Array, rows: Indices, x: Array, out: Array) -> None:
    """out <- z[rows] @ x. Four rows at a time share each read of x."""
    whole = len(rows) // 4 * 4
    for k in range(0, whole, 4):
        j0, j1, j2, j3 = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        s0 = s1 = s2 = s3 = 0.0
        for i in range(len(x)):
            s0, s1 = s0 + z[j0, i] * x[i], s1 + z[j1, i] * x[i]
            s2, s3 = s2 + z[j2, i] * x[i], s3 + z[j3, i] * x[i]
        out[k], out[k + 1], out[k + 2], out[k + 3] = s0, s1, s2, s3
    for k in range(whole, len(rows)):
        out[k] = dot(z[rows[k]], x)


@kernel
def subtract_rows(out: Array, weights: Array, z: Array, rows: Indices) -> None:
    """out <- out - weights @ z[rows]. Four rows at a time share each write."""
    whole = len(rows) // 4 * 4
    for k in range(0, whole, 4):
        j0, j1, j2, j3 = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        w0, w1, w2, w3 = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        if w0 or w1 or w2 or w3:
            for i in range(len(out)):
                out[i] -= w0 * z[j0, i] + w1 * z[j1, i] + w2 * z[j2, i] + w3 * z[j3, i]
    for k in range(whole, len(rows)):
        if weights[k]:
            subtract(out, weights[k], z[rows[k]])
