"""How Chen, Liu and Carbonell (2012) tune and start their fits, by their section 5.2.

Penalties are absolute and tuned by PMA's permutations. The lasso comes first, and the structured
models keep its bound on u. Every group has a weight of 1, and tau is 1. The final fit is the one of
several random starts that reaches the largest correlation.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from genvox.analyses.scca.grid import Cell
from genvox.core.design import Design, paired_correlations
from genvox.core.kinds import Array, Settings
from genvox.papers import pma
from genvox.papers.fitting import bind
from genvox.papers.spec import ProtocolSpec
from genvox.solvers.cca.alternate import View, alternate

_TOLERANCE, _MAX_ITERATIONS = 1e-5, 500


class Chosen(NamedTuple):
    """A model's final fit, and the values of the paper's parameters that the tuning chose."""

    u: Array
    v: Array
    r: float
    converged: bool
    parameters: dict[str, float]


def fits(
    spec: ProtocolSpec, models: Mapping[str, Settings], x: Design, y: Design, seed: int
) -> Iterator[tuple[str, Chosen]]:
    """The lasso, and then each of the `models`: a method with its structure on the side of Y.

    In a `rescaled` model the penalties apply to X'Y / (n - 1), and not to X'Y as printed.
    """

    def fit(model: Settings, grid: list[tuple[Cell, Cell]]) -> Chosen:
        cells = [cell for _, cell in grid]
        one = {key: [value] for key, value in cells[0].items()}
        sides = bind({**model, "units": "absolute", "grid": one}, seed).spec
        updates = pma.updates_of(sides, x, y)
        cell = pma.tune(x, y, updates, cells, seed)
        return Chosen(
            *best_start(x, y, updates, cell, spec.starts, seed), grid[cells.index(cell)][0]
        )

    def bound(limit: float, design: Design) -> float:
        return min(limit / np.sqrt(design.p), 1.0)

    pairs = [
        ({"c1": a, "c2": b}, {"genetics_bound": bound(a, x), "imaging_bound": bound(b, y)})
        for a, b in product(spec.bounds, repeat=2)
    ]
    yield "lasso", (lasso := fit({"method": "l1"}, pairs))
    c1 = lasso.parameters["c1"]
    for (name, model), scale in product(models.items(), spec.scales):
        unit, grid = x.n - 1 if scale == "rescaled" else 1, []
        for theta in spec.penalties:
            cell = {"genetics_bound": bound(c1, x), "sparsity": unit * theta, "ridge": unit}
            own = {"c1": c1, "theta": theta}
            if model["method"] == "pursuit":
                grid += [(own | {"theta2": t}, cell | {"fusion": t / theta}) for t in spec.fusions]
            else:  # the leaves of a tree are its single features already
                grid += [(own, cell | {"singletons": float(model["method"] == "group")})]
        label = f"{name}-rescaled" if scale == "rescaled" else name
        yield label, fit({**model, "genetics": {"method": "l1"}}, grid)


def best_start(
    x: Design, y: Design, updates: pma.Updates, cell: Cell, starts: int, seed: int
) -> tuple[Array, Array, float, bool]:
    """u, v, their correlation and its convergence, for the best of some standard normal u."""
    first = x.dot(np.random.default_rng([seed, 1]).standard_normal((starts, x.p)).T).T
    steps = [updates(cell)[::-1] for _ in range(starts)]
    pairs = alternate(View(y), View(x), steps, first, _TOLERANCE, _MAX_ITERATIONS)
    v, u = pairs.u, pairs.v  # the sides were exchanged, so that v is updated first
    r = paired_correlations(x.dot(u.T), y.dot(v.T))
    best = int(r.argmax())
    return u[best], v[best], float(r[best]), bool(pairs.converged[best])
