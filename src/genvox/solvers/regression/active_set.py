"""An exact lasso solver for features held in memory.

With the active features A and their signs s known, the solution is that of the linear system
Z_A'Z_A b = Z_A'y - lambda s. The method adds the feature that most violates optimality, drops
any whose coefficient reaches zero on the way to the new solution, and updates a Cholesky factor
U'U = Z_A'Z_A as it goes. Unlike coordinate descent, it is not slowed by correlated features.
"""

import numpy as np
from scipy.linalg import cholesky

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.solvers.vectors import dot, dot_rows, subtract, subtract_rows

_DEPENDENT = 1e-11
"""A feature with less than this share of its variance outside the active span is inside it."""

# The rows of an active set's table: coefficients, signs, Z_A'y, and U^-T (Z_A'y - lambda s).
_COEF, _SIGN, _TARGET, _FORWARD = range(4)


class ActiveSet:
    """Minimises 0.5 |y - Z b|^2 + lambda |b|_1, each solve starting from the last.

    `z` is features by samples, in single or double precision; all sums are in double.
    """

    def __init__(self, z: Array, y: Array, features: Indices, values: Array) -> None:
        self._z, self._y, self._size = z, y, len(features)
        self._slack = 1e-7 if z.dtype == np.float32 else 1e-11
        start = z[features].astype(np.float64)
        self._members = features.astype(np.int64)
        self._table = np.array([values, np.sign(values), start @ y, values])
        self._factor = cholesky(start @ start.T, check_finite=False)
        self._grow()
        self.residual = y - values @ start

    @property
    def features(self) -> Indices:
        return self._members[: self._size].copy()

    @property
    def values(self) -> Array:
        return self._table[_COEF, : self._size].copy()

    def solve(self, lam: float, candidates: Indices) -> float:
        """Solve over the active features and the candidates; give their largest |z'r| / lambda."""
        while True:
            state = (self._members, self._table, self._factor, self._size)
            self._size, largest = _solve(
                self._z, self._y, lam, self._slack, candidates, *state, self.residual
            )
            if self._size < len(self._members):
                return float(largest)
            self._grow()

    def _grow(self) -> None:
        more = max(64, self._size // 2)
        self._members = np.pad(self._members, (0, more))
        self._table = np.pad(self._table, ((0, 0), (0, more)))
        self._factor = np.ascontiguousarray(np.pad(self._factor, (0, more)))


@kernel
def _forward(u: Array, x: Array) -> None:
    """x <- U^-T x."""
    k = len(x)
    for i in range(k):
        x[i] /= u[i, i]
        subtract(x[i + 1 :], x[i], u[i, i + 1 : k])


@kernel
def _backward(u: Array, x: Array) -> None:
    """x <- U^-1 x."""
    k = len(x)
    for i in range(k - 1, -1, -1):
        x[i] = (x[i] - dot(u[i, i + 1 : k], x[i + 1 :])) / u[i, i]


@kernel
def _drop(members: Indices, table: Array, u: Array, k: int, gone: int) -> None:
    """Remove one of k members, and make U triangular again by Givens rotations."""
    for i in range(gone, k - 1):
        members[i] = members[i + 1]
        for row in (_COEF, _SIGN, _TARGET):
            table[row, i] = table[row, i + 1]
    carried = u[gone, :k].copy()
    for i in range(gone):
        left, right = u[i, gone : k - 1], u[i, gone + 1 : k]
        for m in range(len(left)):
            left[m] = right[m]
    forward = table[_FORWARD]
    for i in range(gone, k - 1):
        upper, lower, out = carried[i + 1 :], u[i + 1, i + 1 : k], u[i, i : k - 1]
        length = np.hypot(upper[0], lower[0])
        c, s = upper[0] / length, lower[0] / length
        for m in range(len(out)):
            out[m], upper[m] = c * upper[m] + s * lower[m], c * lower[m] - s * upper[m]
        above, below = forward[i], forward[i + 1]
        forward[i], forward[i + 1] = c * above + s * below, c * below - s * above


@kernel
def _advance(table: Array, direction: Array, longest: float) -> tuple[int, float]:
    """Move the coefficients until one reaches zero; give which (or -1), and the step."""
    blocker, step = -1, longest
    for i in range(len(direction)):
        if direction[i] * table[_SIGN, i] < 0 and -table[_COEF, i] / direction[i] <= step:
            blocker, step = i, max(-table[_COEF, i] / direction[i], 0.0)
    if np.isfinite(step):
        subtract(table[_COEF, : len(direction)], -step, direction)
    return blocker, step


@kernel
def _descend(z: Array, y: Array, members: Indices, table: Array, u: Array, k: int, r: Array) -> int:
    """Go to the minimum over the active set, dropping what changes sign; renew the residual."""
    while True:
        direction = table[_FORWARD, :k].copy()
        _backward(u, direction)
        subtract(direction, 1.0, table[_COEF, :k])
        blocker, _ = _advance(table, direction, 1.0)
        if blocker < 0:
            break
        _drop(members, table, u, k, blocker)
        k -= 1
    for i in range(len(r)):
        r[i] = y[i]
    subtract_rows(r, table[_COEF], z, members[:k])
    return k


@kernel
def _add(
    z: Array, y: Array, lam: float, j: int, sign: float,
    members: Indices, table: Array, u: Array, k: int,
) -> int:  # fmt: skip
    """Add feature j. If the active features span it, it takes the place of one of them."""
    new, value = z[j].astype(np.float64), 0.0
    variance, target = dot(new, new), dot(new, y)
    while True:
        column = np.empty(k)
        dot_rows(z, members[:k], new, column)
        _forward(u, column)
        outside = variance - dot(column, column)
        if outside > _DEPENDENT * variance:
            break
        _backward(u, column)
        blocker, step = _advance(table, -sign * column, np.inf)
        if blocker < 0:
            return k
        _drop(members, table, u, k, blocker)
        k, value = k - 1, value + sign * step
    for i in range(k):
        u[i, k] = column[i]
    u[k, k], members[k] = np.sqrt(outside), j
    table[_COEF, k], table[_SIGN, k], table[_TARGET, k] = value, sign, target
    table[_FORWARD, k] = (target - lam * sign - dot(column, table[_FORWARD, :k])) / u[k, k]
    return k + 1


@kernel
def _solve(
    z: Array, y: Array, lam: float, slack: float, candidates: Indices,
    members: Indices, table: Array, u: Array, k: int, r: Array,
) -> tuple[int, float]:  # fmt: skip
    """Give the new number of members, and the largest score. Stops early if the table is full."""
    for i in range(k):
        table[_FORWARD, i] = table[_TARGET, i] - lam * table[_SIGN, i]
    _forward(u, table[_FORWARD, :k])
    k = _descend(z, y, members, table, u, k, r)
    violators, largest = np.empty_like(candidates), np.inf
    for _ in range(200):  # rounding could otherwise make it cycle; the gap tells the caller
        active = np.zeros(len(z), dtype=np.bool_)
        for i in range(k):
            active[members[i]] = True
        count, largest = 0, 0.0
        for j in candidates:
            score = 1.0 if active[j] else abs(dot(z[j], r)) / lam
            largest = max(largest, score)
            if score > 1 + slack:
                violators[count], count = j, count + 1
        if count == 0:
            break
        while count and k < len(members):
            worst, most, remaining = -1, 0.0, 0
            for j in violators[:count]:
                product = dot(z[j], r)
                if abs(product) > lam * (1 + slack):
                    if abs(product) > abs(most):
                        worst, most = remaining, product
                    violators[remaining], remaining = j, remaining + 1
            if remaining == 0:
                break
            k = _add(z, y, lam, violators[worst], np.sign(most), members, table, u, k)
            k = _descend(z, y, members, table, u, k, r)
            violators[worst], count = violators[remaining - 1], remaining - 1
        if k == len(members):
            break
    return k, largest
