"""Alternating maximisation of u'X'Yv, for many fits at once.

Each fit is a lane: a row of every array here. The lanes share matrix products and nothing else,
and X'Y need not be formed. Later components subtract d a b' from X'Y for each earlier one, which
amounts to one more row in X and in Y (Witten et al. 2009).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from genvox.core.design import DenseDesign, Design
from genvox.core.kinds import Array, Indices, Mask
from genvox.solvers.cca import skinny
from genvox.solvers.cca.anderson import Anderson
from genvox.solvers.cca.update import Update

_PATIENCE = 20
"""A lane that has stood still this often, while an update has not settled, gives up."""
_NEAR = 0.02
"""Lanes extrapolate only once they move less than this, so as to keep to their own optimum."""


@dataclass
class View:
    """One side as each lane sees it: its rows in some order, and a row per earlier component."""

    design: Design
    orders: Indices | None = None
    removed: list[Array] = field(default_factory=list)
    whole: Design | None = None
    """The side itself, where `design` is only its projection; see `projected`."""

    def lengths(self, weights: Array) -> Array:
        """Of each lane's variate."""
        return np.linalg.norm((self.whole or self.design).dot(weights.T), axis=0)

    def take(self, lanes: Indices) -> "View":
        orders = None if self.orders is None else self.orders[lanes]
        return View(self.design, orders, [rows[lanes] for rows in self.removed], self.whole)

    def scores(self, weights: Array, lanes: Indices) -> Array:
        """Each lane's variate, followed by its inner products with the removed rows."""
        variates = skinny.variates(self.design, weights)
        if self.orders is not None:
            variates = np.take_along_axis(variates, self.orders[lanes], axis=1)
        return np.column_stack([variates, *(np.vecdot(a[lanes], weights) for a in self.removed)])

    def covariances(self, scores: Array, lanes: Indices) -> Array:
        """Each feature's deflated inner product with the other side's `scores`."""
        n = self.design.n
        variates = scores[:, :n]
        if self.orders is not None:
            variates = np.empty_like(variates)
            np.put_along_axis(variates, self.orders[lanes], scores[:, :n], axis=1)
        c = skinny.covariances(self.design, variates)
        for k, a in enumerate(self.removed):
            c -= scores[:, n + k, None] * a[lanes]
        return c


@dataclass
class Pairs:
    """One pair of weight vectors for each lane. `covariance` is u'X'Yv after deflation."""

    u: Array
    v: Array
    covariance: Array
    converged: Mask
    iterations: Indices

    def take(self, lanes: Indices) -> "Pairs":
        return Pairs(*(values[lanes] for values in vars(self).values()))


def projected(x: Design, y: Design) -> tuple[Design, Design, Array]:
    """Both sides on an orthonormal basis of Y's columns, and that basis.

    X'Y stays what it was, so a fit in the ball does too, while each step costs q / n as much.
    """
    basis = np.linalg.qr(y.columns(slice(None)))[0]
    return DenseDesign(x.tdot(basis)), DenseDesign(y.tdot(basis)), basis


def alternate(
    x: View,
    y: View,
    updates: Sequence[tuple[Update, Update]],
    start: Array,
    tol: float,
    max_iter: int,
) -> Pairs:
    """Update u, then v, from Y's `scores` in `start`, until neither moves by `tol` of its length.

    Near its end a lane extrapolates Y's variate, and goes back if that lowers its objective.
    """
    count, lanes = len(updates), np.arange(len(updates))
    u, v = np.zeros((count, x.design.p)), np.zeros((count, y.design.p))
    fit = Pairs(u, v, np.zeros(count), np.zeros(count, dtype=bool), np.zeros(count, dtype=int))
    point = start.copy()
    safe, objective = point.copy(), np.full(count, -np.inf)
    anderson, stalled = Anderson(*point.shape), np.zeros(count, dtype=int)
    for _ in range(max_iter):
        new_u = _update(updates, 0, x.covariances(point[lanes], lanes), u, lanes)
        c = y.covariances(x.scores(new_u, lanes), lanes)
        new_v = _update(updates, 1, c, v, lanes)
        covariance = np.vecdot(c, new_v)
        value = covariance - list(map(_cost, (updates[k] for k in lanes.tolist()), new_u, new_v))
        fit.iterations[lanes] += 1

        worse = value < objective[lanes] - 1e-13 * covariance
        back, kept = lanes[worse], lanes[~worse]
        if worse.any():
            new_u, new_v, covariance, value = (a[~worse] for a in (new_u, new_v, covariance, value))
            point[back], objective[back] = safe[back], -np.inf
            anderson.forget(back)
        moved = np.maximum(_change(u[kept], new_u), _change(v[kept], new_v))
        u[kept], v[kept], fit.covariance[kept] = new_u, new_v, covariance
        safe[kept] = y.scores(new_v, kept)
        settled = np.array([a.settled and b.settled for a, b in (updates[k] for k in kept)], bool)
        still = np.maximum(moved, _change(point[kept], safe[kept])) <= tol
        fit.converged[kept] = (still & settled) | ~new_v.any(axis=1)
        stalled[kept] += still

        near = (moved < _NEAR) & ~np.isnan(value)
        if not near.all():
            plain = kept[~near]
            point[plain], objective[plain] = safe[plain], -np.inf
            anderson.forget(plain)
        if len(fast := kept[near]):
            point[fast] = anderson.extrapolate(fast, point[fast], safe[fast])
            objective[fast] = value[near]
        if not len(lanes := lanes[~fit.converged[lanes] & (stalled[lanes] < _PATIENCE)]):
            break
    u[~v.any(axis=1)] = 0
    return fit


def deflate(x: View, y: View, updates: Sequence[tuple[Update, Update]], fit: Pairs) -> None:
    """Remove each lane's pair from its X'Y."""
    root = np.sqrt(np.maximum(fit.covariance, 0))
    for side, (view, weights) in enumerate([(x, fit.u), (y, fit.v)]):
        rows = np.zeros_like(weights)
        for lane in np.flatnonzero(root).tolist():
            rows[lane] = root[lane] * updates[lane][side].loading(weights[lane])
        view.removed.append(rows)


def _update(
    updates: Sequence[tuple[Update, Update]], side: int, c: Array, old: Array, lanes: Indices
) -> Array:
    new = np.empty_like(c)
    for row, lane in enumerate(lanes):
        new[row] = updates[lane][side](c[row], old[lane])
    return new


def _cost(updates: tuple[Update, Update], u: Array, v: Array) -> float:
    """Both penalties together, or NaN where the lane may not extrapolate."""
    first, second = updates[0].cost(u), updates[1].cost(v)
    return np.nan if first is None or second is None else first + second


def _change(old: Array, new: Array) -> Array:
    """The distance between rows, as a share of the new row's length."""
    step = new - old
    return np.sqrt(np.vecdot(step, step) / np.maximum(np.vecdot(new, new), 1e-200))
