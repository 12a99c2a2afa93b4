"""Nesterov's excessive gap method, as Algorithm 1 of Chen, Liu and Carbonell (2012) states it.

It solves min |v - beta|^2 / 2 + sum over blocks of |(Cv)_block| subject to |v| <= 1, together
with its dual over one unit ball for each block. The gap falls as 1 / t^2.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from genvox.core.kinds import Array, Indices
from genvox.penalties.base import LinearForm, Penalty
from genvox.solvers.cca.ball import Proximal
from genvox.solvers.cca.update import Strength


class Solution(NamedTuple):
    """`gap` is (f - phi) / (1 + |f| + |phi|), for the `objective` f at v and phi at `alpha`."""

    v: Array
    alpha: Array
    objective: float
    gap: float
    iterations: int


def excessive_gap(
    beta: Array, form: LinearForm, tol: float = 1e-6, max_iter: int = 100_000
) -> Solution:
    """Iterate until the relative duality gap is at most `tol`. No entry of v is exactly zero."""
    matrix, sizes = form.matrix, abs(form.matrix)
    # |C|^2 exactly for groups (equation 13), and an upper bound on it for edges.
    lipschitz = float((sizes.T @ sizes.sum(axis=1)).max())
    rows = (matrix.indptr, matrix.indices, matrix.data)
    return Solution(*_iterate(beta, rows, form.blocks, lipschitz or 1.0, tol, max_iter))


class ExcessiveGap(Proximal):
    """`Proximal` by Algorithm 1. A group is zero where its dual lies inside its ball."""

    def __init__(self, penalty: Penalty, form: LinearForm, strength: Strength, ridge: float):
        super().__init__(penalty, strength, ridge)
        self._form, self._tol = form, 1e-9

    def __call__(self, c: Array, previous: Array) -> Array:
        if (level := self.strength.at(c, self.penalty)) == 0 or not c.any():
            return np.zeros_like(c)
        tau = self.ridge or float(np.linalg.norm(c))  # tau changes only the length of v
        matrix, blocks = self._form
        found = excessive_gap(c / tau, LinearForm(matrix * (level / tau), blocks), self._tol)
        self.settled = found.gap <= self._tol

        block = np.repeat(np.arange(len(blocks) - 1), np.diff(blocks))
        slack = np.bincount(block, found.alpha**2)[block] < 1 - 1e-6
        names_one_feature = (np.diff(matrix.indptr) == 1) & (matrix.sum(axis=1) != 0)
        v = found.v
        v[matrix.indices[matrix.indptr[:-1][slack & names_one_feature]]] = 0
        return v if self.ridge or not v.any() else v / np.linalg.norm(v)

    def cost(self, w: Array) -> None:
        """The answers are too rough to extrapolate."""


Rows = tuple[Indices, Indices, Array]


@njit(cache=True)
def _iterate(
    beta: Array, rows: Rows, blocks: Indices, lipschitz: float, tol: float, max_iter: int
) -> tuple[Array, Array, float, float, int]:
    alpha, mu = np.zeros(blocks[-1]), 2 * lipschitz
    v = _minimiser(beta, rows, alpha)
    alpha = _into_balls(_times(rows, v) / lipschitz, blocks)
    for t in range(max_iter + 1):
        cv, best = _times(rows, v), _minimiser(beta, rows, alpha)
        f = np.sum((v - beta) ** 2) / 2 + _block_norms(cv, blocks).sum()
        phi = np.sum((best - beta) ** 2) / 2 + np.sum(alpha * _times(rows, best))
        gap = abs(f - phi) / (1 + abs(f) + abs(phi))
        if gap <= tol or t == max_iter:
            break
        tau = 2 / (t + 3)
        z = (1 - tau) * alpha + tau * _into_balls(cv / mu, blocks)
        mu *= 1 - tau
        best = _minimiser(beta, rows, z)
        v = (1 - tau) * v + tau * best
        alpha = _into_balls(z + _times(rows, best) / lipschitz, blocks)
    return v, alpha, f, gap, t


@njit(cache=True)
def _times(rows: Rows, v: Array) -> Array:
    indptr, indices, values = rows
    product = np.zeros(len(indptr) - 1)
    for row in range(len(product)):
        for k in range(indptr[row], indptr[row + 1]):
            product[row] += values[k] * v[indices[k]]
    return product


@njit(cache=True)
def _minimiser(beta: Array, rows: Rows, alpha: Array) -> Array:
    """v(alpha): beta - C'alpha, projected onto the unit ball."""
    indptr, indices, values = rows
    v = beta.copy()
    for row in range(len(alpha)):
        for k in range(indptr[row], indptr[row + 1]):
            v[indices[k]] -= values[k] * alpha[row]
    v /= max(1.0, np.sqrt(np.sum(v * v)))
    return v


@njit(cache=True, fastmath=True)
def _block_norms(values: Array, blocks: Indices) -> Array:
    squares = np.zeros(len(blocks) - 1)
    for block in range(len(squares)):
        total = 0.0
        for k in range(blocks[block], blocks[block + 1]):
            total += values[k] * values[k]
        squares[block] = total
    return np.sqrt(squares)


@njit(cache=True)
def _into_balls(values: Array, blocks: Indices) -> Array:
    for block, norm in enumerate(_block_norms(values, blocks)):
        if norm > 1:
            for k in range(blocks[block], blocks[block + 1]):
                values[k] /= norm
    return values
