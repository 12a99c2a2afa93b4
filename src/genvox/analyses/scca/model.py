"""Fitting a model's cells, starts, components and permutations as lanes of one alternation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from genvox.analyses.common.methods import BOUNDED_L1, CCA_METHODS
from genvox.analyses.scca.spec import Cell, SccaSpec
from genvox.analyses.scca.updates import Features, Training
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.alternate import Pairs, View, alternate, deflate
from genvox.solvers.cca.starts import Starts
from genvox.solvers.cca.update import DRIFT, Update

_LANE_VALUES = 2**22
"""Weights held by the lanes that run together."""
_MAX_LANES, _MAX_STRUCTURED_LANES = 128, 10

UpdateMaker = Callable[[Cell], Update]


@dataclass(frozen=True)
class Fit:
    """Weights, features by components. `iterations` is the most that any component took.

    `clusters` maps a side to labels shaped like its weights: 0 where the weight is zero, and
    from 1 for the sets of equal weights, the largest set first.
    """

    u: Array
    v: Array
    converged: bool
    iterations: int
    clusters: dict[str, Indices] = field(default_factory=dict)


class Fitter:
    """Fits a model to any rows. Each fit depends on its own cell and order alone."""

    def __init__(self, spec: SccaSpec, features: Features | None = None) -> None:
        self.spec, self.features = spec, features

    def fit(self, x: Design, y: Design, cells: Sequence[Cell]) -> list[Fit]:
        """One fit for each cell, with any data-driven structure learned from these rows."""
        return self._fit(x, y, cells, Starts(x, y, permuted=False), [None])[0]

    def fit_permuted(
        self, x: Design, y: Design, cells: Sequence[Cell], orders: Sequence[Indices] | Indices
    ) -> list[list[Fit]]:
        """For each order, what `fit` gives when Y is replaced by Y[order]."""
        starts = Starts(x, y, permuted=True)
        step = starts.most_orders
        batches = [np.array(orders[k : k + step]) for k in range(0, len(orders), step)]
        return self._fit(x, y, cells, starts, batches)

    def _fit(
        self,
        x: Design,
        y: Design,
        cells: Sequence[Cell],
        starts: Starts,
        batches: Sequence[Indices | None],
    ) -> list[list[Fit]]:
        spec = self.spec
        make_u, make_v = (
            Training(side, design, self.features).update
            for side, design in zip(spec.sides, (x, y), strict=True)
        )
        plain = all(side.method in (CCA_METHODS["l1"], BOUNDED_L1) for side in spec.sides)
        most = _MAX_LANES if plain else _MAX_STRUCTURED_LANES
        step = max(1, min(most, _LANE_VALUES // (x.p + y.p)) // spec.starts)
        results = []
        for orders in batches:
            leading = starts.right_vectors(spec.components, orders)
            order, cell = np.divmod(np.arange(len(leading) * len(cells)), len(cells))
            fits = []
            for run in (slice(k, k + step) for k in range(0, len(order), step)):
                lanes = np.repeat(order[run], spec.starts)
                views = View(x), View(y, None if orders is None else orders[lanes])
                chosen = [cells[k] for k in np.repeat(cell[run], spec.starts)]
                fits += self._components(*views, chosen, make_u, make_v, leading[lanes])
            results += [fits[k * len(cells) : (k + 1) * len(cells)] for k in range(len(leading))]
        return results

    def _components(
        self,
        x: View,
        y: View,
        cells: list[Cell],
        make_u: UpdateMaker,
        make_v: UpdateMaker,
        leading: Array,
    ) -> list[Fit]:
        """Each fit has `starts` lanes in a row, which all go on from the best one's component."""
        spec, found = self.spec, []
        for component in range(spec.components):
            updates = [(make_u(cell), make_v(cell)) for cell in cells]
            start = leading[:, component].copy()
            for extra in range(1, spec.starts):
                rng = np.random.default_rng([spec.seed, component, extra])
                draw = rng.standard_normal(y.design.p)
                start[extra :: spec.starts] = draw / np.linalg.norm(draw)
            pairs = alternate(x, y, updates, start, spec.tolerance, spec.max_iter)
            if spec.starts > 1:
                pairs = pairs.take(np.repeat(self._best(x, y, updates, pairs), spec.starts))
            found.append(pairs)
            if component + 1 < spec.components:
                deflate(x, y, updates, pairs)
        return [self._assemble(found, lane) for lane in range(0, len(cells), spec.starts)]

    def _best(self, x: View, y: View, updates: list[tuple[Any, Any]], pairs: Pairs) -> Indices:
        """Each fit's first best lane.

        Under two L1 bounds the objective decides. Under two relative penalties each lane has its
        own lambdas, and the strongest win: correlation would favour a dense fit to noise, whose
        lambdas are weak. Otherwise correlation decides, as in Chen et al. (2012).
        """
        sides, merit, slack = self.spec.sides, pairs.covariance, 10 * self.spec.tolerance
        if all(side.relative and side.method is not BOUNDED_L1 for side in sides):
            levels = np.array([a.strength.level * b.strength.level for a, b in updates])
            merit, slack = levels * (merit > 0), 3 * DRIFT
        elif not all(side.method is BOUNDED_L1 for side in sides):
            x_length = np.linalg.norm(x.design.dot(pairs.u.T), axis=0)
            y_length = np.linalg.norm(y.design.dot(pairs.v.T), axis=0)
            merit = merit / np.maximum(x_length * y_length, np.finfo(float).tiny)
        merit = merit.reshape(-1, self.spec.starts)
        good = merit >= (1 - slack) * merit.max(axis=1, keepdims=True)
        return self.spec.starts * np.arange(len(merit)) + good.argmax(axis=1)

    def _assemble(self, found: list[Pairs], lane: int) -> Fit:
        """One lane's components, each turned so that its largest genetic weight is positive."""
        u = np.column_stack([pairs.u[lane] for pairs in found])
        v = np.column_stack([pairs.v[lane] for pairs in found])
        largest = (np.abs(u) >= (1 - 1e-4) * np.abs(u).max(axis=0)).argmax(axis=0)
        signs = np.sign(u[largest, np.arange(len(found))])
        u, v = u * signs + 0.0, v * signs + 0.0  # adding zero turns -0.0 into 0.0
        clusters = {
            side.name: np.column_stack([_clusters(w, side.published) for w in weights.T])
            for side, weights in zip(self.spec.sides, (u, v), strict=True)
            if side.method.finds_clusters
        }
        converged = all(pairs.converged[lane] for pairs in found)
        return Fit(u, v, converged, int(max(pairs.iterations[lane] for pairs in found)), clusters)


def _clusters(w: Array, approximate: bool) -> Indices:
    """Label the sets of equal non-zero weights, by size and then by magnitude."""
    labels = np.zeros(len(w), dtype=int)
    if w.any():
        ranked = np.flatnonzero(w)[np.argsort(w[w != 0], kind="stable")]
        apart = np.diff(w[ranked]) > (1e-3 if approximate else 1e-9) * np.abs(w).max()
        sets = np.split(ranked, 1 + np.flatnonzero(apart))
        for label, members in enumerate(sorted(sets, key=lambda s: (-len(s), -abs(w[s[0]]))), 1):
            labels[members] = label
    return labels
