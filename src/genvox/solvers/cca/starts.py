"""The leading singular pairs of X'Y, without forming it, for many orders of Y's rows at once.

With Y Y' = B B' and P a permutation, the singular values of X'PY are the square roots of the
eigenvalues of B'P' X X' PB. Lanczos iterations find those, for all orders in the same products.
Where a side has few samples and more features, its n x n Gram matrix stands in for it.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.linalg.lapack import dpstrf

from genvox.core.design import DenseDesign, Design
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.skinny import covariances, variates

_MAX_GRAM_SAMPLES = 2000
_CACHED_VALUES = 2**21
_MAX_ORDERS, _ORDER_VALUES = 64, 2**17
_TOLERANCE = 1e-6
_MAX_STEPS = 300
_CHECK_EVERY = 3


def leading_pairs(x: Design, y: Design, k: int) -> tuple[Array, Array]:
    """The top k singular vectors of X'Y: p x k and q x k, with zeros beyond its rank."""
    v = Starts(x, y, permuted=False).right_vectors(k, None)[0]
    return _unit_rows(covariances(x, variates(y, v))).T, v.T


class Starts:
    """Keeps the factorisations that all orders of Y's rows share."""

    def __init__(self, x: Design, y: Design, permuted: bool) -> None:
        self._x, self._y = x, y
        self._x_gram = x.gram if _gram_pays(x, permuted) else None
        self._root = _gram_root(y) if _gram_pays(y, permuted) else y
        self.most_orders = max(1, min(_MAX_ORDERS, _ORDER_VALUES // self._root.p))
        """How many orders one call should take, for its Lanczos vectors to stay small."""

    def right_vectors(self, k: int, orders: Indices | None) -> Array:
        """Orders x k x q. Each row of `orders` is an order; None is the data as they are."""
        orders = np.arange(self._y.n)[None] if orders is None else orders
        undo = np.argsort(orders, axis=1)

        def to_samples(vectors: Array, lanes: Indices) -> Array:
            rows = np.arange(len(lanes))[:, None]
            scores = variates(self._root, vectors)[rows, orders[lanes]]
            return self._times_gram(scores)[rows, undo[lanes]]

        def operator(vectors: Array, lanes: Indices) -> Array:
            return covariances(self._root, to_samples(vectors, lanes))

        found = _lanczos(operator, len(orders), self._root.p, k).reshape(-1, self._root.p)
        v = covariances(self._y, to_samples(found, np.repeat(np.arange(len(orders)), k)))
        return _unit_rows(v).reshape(len(orders), k, -1)

    def _times_gram(self, scores: Array) -> Array:
        if self._x_gram is not None:
            return scores @ self._x_gram
        return variates(self._x, covariances(self._x, scores))


def _gram_pays(design: Design, permuted: bool) -> bool:
    """One order on a design that fits in the processor's cache is quicker by products alone."""
    is_wide = design.n <= min(design.p, _MAX_GRAM_SAMPLES)
    return is_wide and (permuted or design.n * design.p > _CACHED_VALUES)


def _gram_root(design: Design) -> Design:
    """B with B B' = X X', by Cholesky's method with pivoting, since X X' is singular."""
    upper, pivots, rank, _ = dpstrf(design.gram)
    root = np.triu(upper[:rank]) if rank else np.zeros((1, design.n))
    return DenseDesign(root.take(np.argsort(pivots), axis=1))


def _unit_rows(rows: Array) -> Array:
    norms = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.where(norms > 0, norms, 1)


def _lanczos(operator: Callable[[Array, Indices], Array], n_lanes: int, size: int, k: int) -> Array:
    """The top k eigenvectors of several semidefinite operators: lanes x k x size.

    `operator(rows, lanes)` applies each lane's operator to its row. Each lane stops by itself.
    """
    steps = min(size, max(_MAX_STEPS, 10 * k))
    basis = np.empty((n_lanes, steps, size))  # memory is only touched as it is used
    alpha, beta = np.zeros((2, n_lanes, steps))
    found, lanes = np.zeros((n_lanes, k, size)), np.arange(n_lanes)
    vectors = np.tile(_unit_rows(np.random.default_rng(0).standard_normal((1, size))), (n_lanes, 1))
    for step in range(steps):
        basis[lanes, step] = vectors
        vectors, going = operator(vectors, lanes), []
        for row, (lane, vector) in enumerate(zip(lanes, vectors, strict=True)):
            known = basis[lane, : step + 1]
            alpha[lane, step] = known[step] @ vector
            for _ in range(2):
                vector -= (known @ vector) @ known
            beta[lane, step] = np.sqrt(vector @ vector)
            last = step + 1 == steps or beta[lane, step] <= 1e-12 * alpha[lane].max()
            if last or (step >= k and step % _CHECK_EVERY == 0):
                ritz, accurate = _ritz_vectors(alpha[lane, : step + 1], beta[lane, : step + 1], k)
                if last or accurate:
                    found[lane, : len(ritz)] = ritz @ known
                    continue
            going.append(row)
        if not going:
            break
        lanes = lanes[going]
        vectors = vectors[going] / beta[lanes, step, None]
    return found


def _ritz_vectors(alpha: Array, beta: Array, k: int) -> tuple[Array, bool]:
    """The top eigenvectors of a Lanczos matrix, as rows, and whether their residuals are small."""
    top = (max(len(alpha) - k, 0), len(alpha) - 1)
    values, vectors = eigh_tridiagonal(
        alpha, beta[:-1], select="i", select_range=top, check_finite=False
    )
    real = values > 1e-12 * values[-1]
    accurate = np.all(np.abs(beta[-1] * vectors[-1, real]) <= _TOLERANCE * values[real])
    return vectors.T[real][::-1], bool(accurate)
