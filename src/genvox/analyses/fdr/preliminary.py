"""The preliminary fit of FDR-corrected sparse CCA: which features to test, and against what."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from genvox.analyses.fdr.data import Data
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import choose, cross_validate
from genvox.analyses.scca.updates import Features
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.solvers.cca.starts import leading_pairs
from genvox.stats.folds import MIN_FOLD_SIZE, assign_parts, inner_splits

Weights = Callable[[Design, Design, int], tuple[Array, Array, bool]]
"""From X, Y and a size: u and v with about that many non-zeros each, and whether they converged."""


class Proposal(NamedTuple):
    """For each side, the features to test and their weights in its variate, which may be zero."""

    chosen: tuple[Indices, Indices]
    weights: tuple[Array, Array]
    converged: bool


Preliminary = Callable[[Data, Indices, int, np.random.Generator], Proposal]
"""Makes a proposal from some people, with about a given number of features a side."""

_INNER_FOLDS = 5
_TOLERANCE = 1e-4
_MAX_ITERATIONS = 1000
_MOST_START_ENTRIES = 500


def from_singular_vectors(x: Design, y: Design, size: int) -> tuple[Array, Array, bool]:
    """The paper's fit: L1 sparse CCA from PMA's start."""
    return _alternate(x, y, leading_pairs(x, y, 1)[1][:, 0], size)


def from_largest_correlations(x: Design, y: Design, size: int) -> tuple[Array, Array, bool]:
    """L1 sparse CCA from the leading direction of a soft-thresholded X'Y.

    A few strong correlations stand out in that matrix, where noise swamps them in X'Y itself.
    """
    entries = min(size, _MOST_START_ENTRIES)
    rows, columns, values = _largest_entries(x, y, entries + 1)
    values = _shrink(values, entries)
    used_rows, rows = np.unique(rows, return_inverse=True)
    used_columns, columns = np.unique(columns, return_inverse=True)
    thresholded = np.zeros((len(used_rows), len(used_columns)))
    thresholded[rows, columns] = values
    v = np.zeros(y.p)
    v[used_columns] = np.linalg.svd(thresholded, full_matrices=False)[2][0]
    return _alternate(x, y, v, size)


def on_designs(fit: Weights) -> Preliminary:
    """Propose the features that have a weight."""

    def propose(data: Data, rows: Indices, size: int, rng: np.random.Generator) -> Proposal:
        x, y = (each.design() for each in data.adjustments(rows))
        u, v, converged = fit(x, y, size)
        return Proposal((np.flatnonzero(u), np.flatnonzero(v)), (u[u != 0], v[v != 0]), converged)

    return propose


def from_model(spec: SccaSpec, features: Features | None) -> Preliminary:
    """Any method, at the cell of its grid whose numbers of non-zeros come nearest to the size.

    `auto` and whitened models are cross-validated instead, since those numbers say little there.
    """

    def fit(x: Design, y: Design, size: int) -> tuple[Array, Array, bool]:
        def distance(weights: Array) -> float:
            count = np.count_nonzero(weights[:, 0])
            return abs(np.log(count / min(size, len(weights)))) if count else np.inf

        fits = Fitter(spec, features).fit(x, y, spec.cells)
        best = min(fits, key=lambda fit: distance(fit.u) + distance(fit.v))
        return _keep_largest(best.u[:, 0], size), _keep_largest(best.v[:, 0], size), best.converged

    return partial(_tuned, Fitter(spec, features)) if spec.reads_by_loadings else on_designs(fit)


def _tuned(
    fitter: Fitter, data: Data, rows: Indices, size: int, rng: np.random.Generator
) -> Proposal:
    """Propose the model's own features, and those that go most with its other variate."""
    spec, cell = fitter.spec, 0
    folds = min(_INNER_FOLDS, len(np.unique(data.family[rows])) // MIN_FOLD_SIZE)
    if len(spec.cells) > 1 and folds > 1:
        part = assign_parts(data.family[rows], data.strata[rows], folds, rng)
        splits = [(rows[train], rows[test]) for train, test in inner_splits(1 + part)]
        cell = choose(spec, *cross_validate(fitter, data.adjustments, splits, spec.cells)[:2])
    x, y = (each.design() for each in data.adjustments(rows))
    (fit,) = fitter.fit(x, y, [spec.cells[cell]])
    u, v = fit.u[:, 0], fit.v[:, 0]
    first, second = (
        np.flatnonzero((weights != 0) | (_keep_largest(own.tdot(variate), size) != 0))
        for weights, own, variate in ((u, x, y.dot(v)), (v, y, x.dot(u)))
    )
    return Proposal((first, second), (u[first], v[second]), fit.converged)


def _alternate(x: Design, y: Design, v: Array, size: int) -> tuple[Array, Array, bool]:
    """Alternate soft-thresholding, with each L1 bound moved so that `size` weights survive."""
    for _ in range(_MAX_ITERATIONS):
        u = _shrink(x.tdot(y.dot(v)), size)
        previous, v = v, _shrink(y.tdot(x.dot(u)), size)
        if np.abs(v - previous).max() < _TOLERANCE:
            return u, v, True
    return u, v, False


def _shrink(values: Array, size: int) -> Array:
    """Soft-threshold so that at most `size` entries survive, and scale to unit length."""
    magnitude = np.abs(values)
    threshold = np.partition(magnitude, -size - 1)[-size - 1] if len(values) > size else 0
    # Equal columns give entries that differ by rounding alone; they stay or go together.
    shrunk = np.where(magnitude > threshold * (1 + 1e-9), values - np.sign(values) * threshold, 0)
    if not shrunk.any():
        shrunk = _keep_largest(values, size)
    return shrunk / (np.linalg.norm(shrunk) or 1)


def _keep_largest(values: Array, size: int) -> Array:
    kept = np.zeros_like(values)
    largest = np.argsort(-np.abs(values), kind="stable")[:size]
    kept[largest] = values[largest]
    return kept


def _largest_entries(x: Design, y: Design, count: int) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the largest entries of X'Y, which is made tile by tile."""
    best = np.empty((3, 0))
    floor = 0.0
    for y_run in block_slices(y.p, y.n // 8):  # long runs, as each takes a pass over X
        y_single = y.read(y_run).astype(np.float32).T
        for x_run in block_slices(x.p, max(x.n, 8 * y_single.shape[1])):
            tile = x.read(x_run).astype(np.float32) @ y_single
            magnitude = np.abs(tile).ravel()
            if floor == 0 and magnitude.size > count:
                floor = np.partition(magnitude, -count)[-count]
            found = np.flatnonzero(magnitude >= floor)
            rows, columns = np.divmod(found, tile.shape[1])
            entries = [x_run.start + rows, y_run.start + columns, tile[rows, columns]]
            best = np.hstack([best, entries])
            best = best[:, np.argsort(-np.abs(best[2]), kind="stable")[:count]]
            if best.shape[1] == count:
                floor = abs(best[2, -1])
    return best[0].astype(int), best[1].astype(int), best[2]
