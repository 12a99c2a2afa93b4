"""`auto`: the best few features of each side, with the imaging side whitened or as it is."""

from collections.abc import Sequence

import numpy as np

from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.screening import Screener
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.kinds import Array


def fit_auto(spec: SccaSpec, screener: Screener, cells: Sequence[Cell]) -> tuple[Array, Array]:
    """u and v, each cells by features by components.

    A later component is searched for once the earlier genetic variates are regressed out of Y.
    """
    u, v = (np.zeros((len(cells), side.p, spec.components)) for side in (screener.x, screener.y))
    u[..., 0], v[..., 0] = _component(spec, screener, cells)
    for k, cell in enumerate(cells):
        for later in range(1, spec.components):
            left = screener.beyond(screener.x.dot(u[k, :, :later]))
            u[[k], :, later], v[[k], :, later] = _component(spec, left, [cell])
    return u, v


def _component(spec: SccaSpec, screener: Screener, cells: Sequence[Cell]) -> tuple[Array, Array]:
    u, v = np.zeros((len(cells), screener.x.p)), np.zeros((len(cells), screener.y.p))
    ways = spec.by_whitening(cells)
    for (whiten, own), search in zip(ways.items(), screener.searches(list(ways)), strict=True):
        for k in own:
            found = search.fit(*(int(side.values(cells[k])["size"]) for side in spec.sides))
            u[k, search.pool.rows], v[k, search.pool.columns] = found.u, found.v
        if whiten:
            v[own] = screener.whitening.weights(v[own].T).T
    for weights in (u, v):
        weights /= np.maximum(np.linalg.norm(weights, axis=1, keepdims=True), 1e-300)
    return u, v
