"""Solving (X'X + D + L) b = c for a diagonal D and a sparse L, in the smaller of n and p."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.sparse import csr_array

from genvox.core.kinds import Array

_FLOOR = 1e-9
"""The least diagonal, as a share of n. Where columns are collinear it picks the shortest b."""


class ShiftedGram:
    """X'X for the k features in `rows` (k x n). It is formed only if k <= n."""

    def __init__(self, rows: Array) -> None:
        self.rows = rows
        self._gram = rows @ rows.T if len(rows) <= rows.shape[1] else None

    def solve(self, diagonal: Array, c: Array, laplacian: csr_array | None = None) -> Array:
        """b. Entries of `diagonal` may be zero or negative."""
        floor = _FLOOR * self.rows.shape[1]
        diagonal = np.where(np.abs(diagonal) < floor, floor, diagonal)
        if self._gram is not None:
            system = self._gram.copy() if laplacian is None else self._gram + laplacian.toarray()
            system.flat[:: len(c) + 1] += diagonal
            return np.linalg.solve(system, c)

        def product(b: Array) -> Array:
            own = self.rows @ (b @ self.rows) + diagonal * b
            return own if laplacian is None else own + laplacian @ b

        if laplacian is None:
            inverse = self._inverse(diagonal)
            b = inverse(c)
            return b + inverse(c - product(b))  # small diagonals cost digits; this wins them back
        return _conjugate_gradients(product, self._inverse(diagonal + laplacian.diagonal()), c)

    def _inverse(self, diagonal: Array) -> Callable[[Array], Array]:
        """Woodbury: (X'X + D)^-1 = D^-1 - D^-1 X' (I + X D^-1 X')^-1 X D^-1."""
        rows, negative = self.rows, diagonal < 0
        scaled = rows / np.sqrt(np.abs(diagonal))[:, None]
        inner = scaled.T @ scaled
        if negative.any():
            inner -= 2 * scaled[negative].T @ scaled[negative]
        inner.flat[:: len(inner) + 1] += 1
        factors = lu_factor(inner, overwrite_a=True, check_finite=False)

        def inverse(c: Array) -> Array:
            through = lu_solve(factors, (c / diagonal) @ rows, check_finite=False)
            return (c - rows @ through) / diagonal

        return inverse


def _conjugate_gradients(
    product: Callable[[Array], Array], inverse: Callable[[Array], Array], c: Array
) -> Array:
    from scipy.sparse.linalg import LinearOperator, cg

    system, guess = (LinearOperator((len(c),) * 2, f, dtype=float) for f in (product, inverse))
    return cg(system, c, rtol=1e-10, M=guess)[0]
