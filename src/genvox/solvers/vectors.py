"""Compiled sums and updates of vectors, which the solvers' loops share."""

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices

FEW_VECTORS = 32
"""BLAS first copies a matrix into its own layout, which pays only for more vectors than this."""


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
    """out <- z[rows] @ x, in the precision of `out`. Four rows at a time share each read of x."""
    last = len(rows) - 1
    for k in range(0, len(rows), 4):
        k1, k2, k3 = min(k + 1, last), min(k + 2, last), min(k + 3, last)
        j0, j1, j2, j3 = rows[k], rows[k1], rows[k2], rows[k3]
        s0 = s1 = s2 = s3 = out.dtype.type(0)
        for i in range(len(x)):
            s0, s1 = s0 + z[j0, i] * x[i], s1 + z[j1, i] * x[i]
            s2, s3 = s2 + z[j2, i] * x[i], s3 + z[j3, i] * x[i]
        out[k], out[k1], out[k2], out[k3] = s0, s1, s2, s3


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


@kernel
def inner_products(vectors: Array, values: Array) -> Array:
    """vectors @ values.T. Three meet four at a time; at the ends, the last of each is repeated."""
    if len(vectors) > FEW_VECTORS:
        return np.dot(vectors, values.T)
    count, (p, n) = len(vectors), values.shape
    product = np.empty((count, p), values.dtype)
    for j0 in range(0, p, 4):
        j1, j2, j3 = min(j0 + 1, p - 1), min(j0 + 2, p - 1), min(j0 + 3, p - 1)
        for r in range(0, count, 3):
            s, t = min(r + 1, count - 1), min(r + 2, count - 1)
            r0 = r1 = r2 = r3 = s0 = s1 = s2 = s3 = t0 = t1 = t2 = t3 = values.dtype.type(0)
            for i in range(n):
                x0, x1, x2, x3 = values[j0, i], values[j1, i], values[j2, i], values[j3, i]
                a, b, c = vectors[r, i], vectors[s, i], vectors[t, i]
                r0, r1, r2, r3 = r0 + a * x0, r1 + a * x1, r2 + a * x2, r3 + a * x3
                s0, s1, s2, s3 = s0 + b * x0, s1 + b * x1, s2 + b * x2, s3 + b * x3
                t0, t1, t2, t3 = t0 + c * x0, t1 + c * x1, t2 + c * x2, t3 + c * x3
            product[r, j0], product[r, j1], product[r, j2], product[r, j3] = r0, r1, r2, r3
            product[s, j0], product[s, j1], product[s, j2], product[s, j3] = s0, s1, s2, s3
            product[t, j0], product[t, j1], product[t, j2], product[t, j3] = t0, t1, t2, t3
    return product
