"""Screening X'Y tile by tile, in single precision, for the features of X that deserve a search."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import tile_slices

SIGNS = 3
"""A row of z-scores has three signs of an effect: on one feature, on several, and on many."""
POOL = 2048
_LEAST_POOL, _POOL_VALUES, _MOST_COLUMNS = 128, 2**25, 10_000
_HELD_VALUES, _TILE_VALUES = 2**27, 2**23
_NOTABLE = 4.0
"""The squared z-score above which an entry adds to the sign of an effect on several features."""


class Single:
    """A design's values in single precision, which are held if they are few enough."""

    def __init__(self, design: Design, most_held: int | None = None) -> None:
        self._design, self.n, self.p = design, design.n, design.p
        self._values, self.unit = None, np.float32((design.n - 1) ** -0.5)
        if design.n * design.p <= (most_held or _HELD_VALUES):
            self._values = np.empty((design.p, design.n), np.float32)
            for run in tile_slices(design.p, design.n):
                self._values[run] = design.read(run)

    def read(self, features: slice | Indices) -> Array:
        if self._values is None:
            return self._design.read(features).astype(np.float32)
        return self._values[features]

    def variates(self, features: Indices, weights: Array) -> Array:
        """Vectors by samples, from vectors of weights on some features."""
        used = weights.any(axis=0)
        return weights[:, used] @ self.read(features[used])

    def products(self, weights: Array) -> Array:
        """Vectors by samples, from vectors of weights on all features."""
        if self._values is not None:
            return weights @ self._values
        return reduce(np.add, (weights[:, run] @ tile for run, tile in self.tiles(0)))

    def covariances(self, scores: Array) -> Array:
        """Vectors by features, from vectors by samples."""
        if self._values is not None:
            return scores @ self._values.T
        return np.hstack([scores @ tile.T for _, tile in self.tiles(0)])

    def tiles(self, width: int, order: Indices | None = None) -> Iterator[tuple[slice, Array]]:
        """Runs of features, short enough for a product with `width` others."""
        step = max(1, _TILE_VALUES // max(self.n, width))
        for run in (slice(k, k + step) for k in range(0, self.p, step)):
            yield run, self.read(run) if order is None else self.read(run).take(order, axis=1)


class Pool(NamedTuple):
    """The part of the problem that is searched."""

    rows: Indices
    """Features of X, the most promising first."""
    columns: Indices
    cross: Array
    """Their z-scores, rows by columns: each correlation times the root of n - 1."""
    gram: Array
    """The correlations among the rows."""
    energy: float
    """The sum of all squared z-scores that were screened."""


def screen(
    x: Single, y: Single, size: int, order: Indices | None = None, ranked: Indices | None = None
) -> Pool:
    """The pool of X against Y[order]. Features of X that come `ranked` are not screened again."""
    size = pool_size(size, y.n, y.p)
    signs = np.zeros((x.p, SIGNS), np.float32)
    if ranked is None:
        for _, traits in y.tiles(0, order):
            traits = traits * x.unit
            for run, features in x.tiles(len(traits)):
                add_signs(features @ traits.T, signs[run])
        ranked = ranking(signs, size)
    features = x.read(ranked[:size]) * x.unit
    cross = np.hstack([features @ traits.T for _, traits in y.tiles(0, order)])
    return _pool(ranked[:size], features, cross, signs)


def whole_cross(x: Single, y: Single, order: Indices | None = None) -> Array | None:
    """All z-scores of X against Y[order], or None if they are too many to hold."""
    if x.p * y.p > _TILE_VALUES:
        return None
    traits = np.vstack([tile for _, tile in y.tiles(0, order)]) * x.unit
    return np.vstack([features @ traits.T for _, features in x.tiles(0)])


def screen_whole(x: Single, cross: Array, size: int) -> Pool:
    """What `screen` gives, from all the z-scores."""
    add_signs(cross, signs := np.zeros((x.p, SIGNS), np.float32))
    rows = ranking(signs, pool_size(size, x.n, cross.shape[1]))
    return _pool(rows, x.read(rows) * x.unit, cross[rows], signs)


def _pool(rows: Indices, features: Array, cross: Array, signs: Array) -> Pool:
    """Of very many columns those stay that stand out, and the more so in an early row."""
    columns = np.arange(cross.shape[1])
    if len(columns) > _MOST_COLUMNS:
        merit = (cross**2 - 2 * np.log1p(np.arange(len(rows), dtype=np.float32))[:, None]).max(0)
        columns = np.sort(np.argsort(-merit, kind="stable")[:_MOST_COLUMNS])
        cross = cross.take(columns, axis=1)
    return Pool(rows, columns, cross, features @ features.T, float(signs[:, -1].sum(dtype=float)))


def pool_size(wanted: int, n: int, q: int) -> int:
    """A pool is smaller where its rows are long."""
    return min(wanted, max(_POOL_VALUES // max(n, q), _LEAST_POOL))


def ranking(signs: Array, count: int) -> Indices:
    """The first `count` features, taken in turn from the top of each column of `signs`."""
    tops = []
    for values in signs.T:
        least = np.partition(values, -count)[-count] if count < len(values) else -np.inf
        top = np.flatnonzero(values >= least)
        tops.append(top[np.argsort(-values[top], kind="stable")[:count]])
    turns = np.column_stack(tops).ravel()
    return turns[np.sort(np.unique(turns, return_index=True)[1])][:count]


@kernel
def add_signs(z: Array, signs: Array) -> None:
    """Add a tile of z-scores to its rows' signs."""
    bits, largest = z.view(np.int32), np.zeros(1, np.int32)
    size, notable, zero = largest.view(np.float32), np.float32(_NOTABLE), np.float32(0)
    for j in range(len(z)):
        top, several, many = np.int32(0), zero, zero
        for k in range(z.shape[1]):
            # Magnitudes are ordered as their bits are, and a maximum of integers is vectorised.
            top = max(top, np.int32(bits[j, k] & 0x7FFFFFFF))
            square = z[j, k] * z[j, k]
            several += square - notable if square > notable else zero
            many += square
        largest[0] = top
        signs[j, 0] = max(signs[j, 0], size[0])
        signs[j, 1] += several
        signs[j, 2] += many
