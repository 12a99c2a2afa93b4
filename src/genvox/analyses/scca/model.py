"""Fitting a model's cells, starts, components and permutations as lanes of one alternation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from genvox.analyses.common.methods import BOUNDED_L1
from genvox.analyses.scca.auto import fit_auto
from genvox.analyses.scca.beginnings import Beginning, Screened, Singular
from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.screening import Screener
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.updates import Features, Training
from genvox.core.design import Design, fits_in_memory
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.alternate import Pairs, View, alternate, deflate, projected
from genvox.solvers.cca.update import DRIFT, Update
from genvox.solvers.cca.whitening import Whitening

_LANE_VALUES = 2**22
"""Weights held by the lanes that run together."""
_MAX_LANES, _MAX_STRUCTURED_LANES = 128, 10
_RIVALS, _HEAT = 3, 3
"""A structured fit takes so many screened starts so many steps, and goes on from the best."""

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

    def fit(
        self, x: Design, y: Design, cells: Sequence[Cell], ranked: Indices | None = None
    ) -> list[Fit]:
        """One fit for each cell, with structure, whitening and starts learned from these rows.

        `ranked` lists features of X from a screen that was already made on them.
        """
        if self.spec.is_auto:
            u, v = fit_auto(self.spec, Screener(x, y, ranked), cells)
            return [Fit(*_turned(*pair), True, 1) for pair in zip(u, v, strict=True)]
        return self._fit(x, y, cells, None, ranked)[0]

    def fit_permuted(
        self, x: Design, y: Design, cells: Sequence[Cell], orders: Sequence[Indices] | Indices
    ) -> list[list[Fit]]:
        """For each order, what `fit` gives when Y is replaced by Y[order]."""
        return self._fit(x, y, cells, np.array(orders), None)

    def _fit(
        self,
        x: Design,
        y: Design,
        cells: Sequence[Cell],
        orders: Indices | None,
        ranked: Indices | None,
    ) -> list[list[Fit]]:
        spec, results = self.spec, {}
        sides = [Training(*each, self.features) for each in zip(spec.sides, (x, y), strict=True)]
        screener = Screener.clipped(x, y, ranked) if spec.is_screened else None
        for whiten, own in spec.by_whitening(cells).items():
            whitening = Whitening(y) if whiten else None
            seen = whitening.design if whitening else y
            beginning: Beginning = (
                Screened(screener, whiten, orders, self._rivals)
                if screener
                else Singular(x, seen, orders, spec.components)
            )
            makers = [partial(a.update, b) for a, b in zip(sides, (x, seen), strict=True)]
            found = self._lanes(x, seen, [cells[k] for k in own], orders, makers, beginning)
            for (order, k), fit in found.items():
                results[order, own[k]] = (
                    replace(fit, v=whitening.weights(fit.v)) if whitening else fit
                )
        count = 1 if orders is None else len(orders)
        return [[results[order, k] for k in range(len(cells))] for order in range(count)]

    @property
    def _is_relative(self) -> bool:
        return all(side.relative and side.method is not BOUNDED_L1 for side in self.spec.sides)

    @property
    def _rivals(self) -> int:
        return _RIVALS if self._is_relative and not self.spec.is_plain else 1

    def _projects(self, x: Design, y: Design, cells: int) -> bool:
        """Whether forming X'Y pays. One sparse fit from a screened start takes too few steps."""
        in_ball = all(side.method.geometry == "ball" for side in self.spec.sides)
        is_narrow = 2 * y.p < y.n and fits_in_memory(y.p, max(x.p, y.n))
        return self.spec.is_screened and in_ball and is_narrow and cells > 1

    def _lanes(
        self,
        x: Design,
        y: Design,
        cells: list[Cell],
        orders: Indices | None,
        makers: Sequence[UpdateMaker],
        beginning: Beginning,
    ) -> dict[tuple[int, int], Fit]:
        """The fit of each order and cell, in runs that share their products."""
        spec, fits = self.spec, dict[tuple[int, int], Fit]()
        most = _MAX_LANES if spec.is_plain else _MAX_STRUCTURED_LANES
        step = max(1, min(most, _LANE_VALUES // (x.p + y.p)) // spec.starts)
        seen_x, seen_y, basis = x, y, None
        if orders is None and self._projects(x, y, len(cells)):
            seen_x, seen_y, basis = projected(x, y)
        for batch in beginning.batches():
            keys = [(order, k) for order in batch for k in range(len(cells))]
            for run in (keys[k : k + step] for k in range(0, len(keys), step)):
                numbers, chosen = np.repeat(run, spec.starts, axis=0).T
                own = None if orders is None else orders[numbers]
                views = View(seen_x, whole=x), View(seen_y, own, whole=y)
                begin = partial(_starts, beginning, views[1], numbers, basis)
                found = self._components(*views, [cells[k] for k in chosen], makers, begin)
                fits |= dict(zip(run, found, strict=True))
        return fits

    def _components(
        self,
        x: View,
        y: View,
        cells: list[Cell],
        makers: Sequence[UpdateMaker],
        begin: Callable[[list[Pairs]], Array],
    ) -> list[Fit]:
        """Each fit has `starts` lanes in a row, which all go on from the best one's component."""
        spec, found = self.spec, list[Pairs]()
        for component in range(spec.components):
            updates = [(makers[0](cell), makers[1](cell)) for cell in cells]
            start = self._winners(x, y, cells, makers, begin(found))
            for extra in range(1, spec.starts):
                rng = np.random.default_rng([spec.seed, component, extra])
                draw, lanes = rng.standard_normal(y.design.p), np.arange(len(cells))
                lanes = lanes[extra :: spec.starts]
                start[lanes] = y.scores(
                    np.tile(draw / np.linalg.norm(draw), (len(lanes), 1)), lanes
                )
            pairs = alternate(x, y, updates, start, spec.tolerance, spec.max_iter)
            if spec.starts > 1:
                best = self._best(x, y, updates, pairs, spec.starts)
                pairs = pairs.take(np.repeat(best, spec.starts))
            found.append(pairs)
            if component + 1 < spec.components:
                deflate(x, y, updates, pairs)
        return [self._assemble(found, lane) for lane in range(0, len(cells), spec.starts)]

    def _winners(
        self, x: View, y: View, cells: list[Cell], makers: Sequence[UpdateMaker], starts: Array
    ) -> Array:
        """Of each lane's rival starts, the one that does best in a few steps of its own model."""
        count, rivals, width = starts.shape
        if rivals == 1:
            return starts[:, 0]
        lanes = np.repeat(np.arange(count), rivals)
        updates = [(makers[0](cells[k]), makers[1](cells[k])) for k in lanes]
        starts = starts.reshape(-1, width)
        pairs = alternate(x.take(lanes), y.take(lanes), updates, starts, 0, _HEAT)
        return starts[self._best(x, y, updates, pairs, rivals)]

    def _best(
        self, x: View, y: View, updates: list[tuple[Any, Any]], pairs: Pairs, count: int
    ) -> Indices:
        """The first best of each `count` lanes.

        Under two L1 bounds the objective decides. Under two relative penalties each lane has its
        own lambdas, and the strongest win: correlation would favour a dense fit to noise, whose
        lambdas are weak. After a screen they are taken for variates of unit length, or else large
        LD blocks and global factors would win. Otherwise correlation decides, as in Chen et al.
        """
        spec, merit, slack = self.spec, pairs.covariance, 10 * self.spec.tolerance
        is_bounded = all(side.method is BOUNDED_L1 for side in spec.sides)
        if self._is_relative:
            levels = np.array([a.strength.level * b.strength.level for a, b in updates])
            merit, slack = levels * (merit > 0), 3 * DRIFT
        if not is_bounded and (spec.is_screened or not self._is_relative):
            merit = merit / np.maximum(x.lengths(pairs.u) * y.lengths(pairs.v), 1e-300)
        merit = merit.reshape(-1, count)
        good = merit >= (1 - slack) * merit.max(axis=1, keepdims=True)
        return count * np.arange(len(merit)) + good.argmax(axis=1)

    def _assemble(self, found: list[Pairs], lane: int) -> Fit:
        """One lane's components."""
        u, v = _turned(
            np.column_stack([pairs.u[lane] for pairs in found]),
            np.column_stack([pairs.v[lane] for pairs in found]),
        )
        clusters = {
            side.name: np.column_stack([_clusters(w, side.published) for w in weights.T])
            for side, weights in zip(self.spec.sides, (u, v), strict=True)
            if side.method.finds_clusters
        }
        converged = all(pairs.converged[lane] for pairs in found)
        return Fit(u, v, converged, int(max(pairs.iterations[lane] for pairs in found)), clusters)


def _starts(
    beginning: Beginning, y: View, numbers: Indices, basis: Array | None, found: list[Pairs]
) -> Array:
    starts = beginning.starts(y, numbers, found)
    if basis is None:
        return starts
    return np.concatenate([starts[..., : len(basis)] @ basis, starts[..., len(basis) :]], axis=2)


def _turned(u: Array, v: Array) -> tuple[Array, Array]:
    """Each component turned so that its largest genetic weight is positive."""
    largest = (np.abs(u) >= (1 - 1e-4) * np.abs(u).max(axis=0)).argmax(axis=0)
    signs = np.sign(u[largest, np.arange(u.shape[1])])
    return u * signs + 0.0, v * signs + 0.0  # adding zero turns -0.0 into 0.0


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
