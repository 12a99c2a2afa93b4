"""Tuning by permutation as the R package PMA does it, which two of the papers rely on.

A study's `tuning: permutation` fits each permutation afresh. PMA's `CCA.permute` starts every fit
from the real data's singular vector, and takes only three steps.
"""

from collections.abc import Callable, Sequence

import numpy as np

from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.updates import Features, Training
from genvox.core.design import Design, paired_correlations
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.alternate import View, alternate
from genvox.solvers.cca.starts import leading_pairs
from genvox.solvers.cca.update import Update
from genvox.stats.permutation import pma_scores

BOUNDS = np.linspace(0.1, 0.7, 10).tolist()
ITERATIONS = 15
"""PMA's default grid, and its limit for a fit that is not part of the tuning."""
_PERMUTATIONS, _STEPS, _LANES = 25, 3, 130

Updates = Callable[[Cell], tuple[Update, Update]]
"""Gives both sides' block updates for one fit."""


def updates_of(spec: SccaSpec, x: Design, y: Design, features: Features | None = None) -> Updates:
    first, second = (Training(*each, features) for each in zip(spec.sides, (x, y), strict=True))
    return lambda cell: (first.update(x, cell), second.update(y, cell))


def z_statistics(
    x: Design, y: Design, updates: Updates, cells: Sequence[Cell], shuffles: Indices
) -> Array:
    """How far each cell's correlation stands above those reached on Y's rows in `shuffles`."""
    orders = np.vstack([np.arange(y.n), shuffles])
    start = y.dot(leading_pairs(x, y, 1)[1][:, 0])
    lanes, r = np.arange(len(orders) * len(cells)), []
    for run in np.split(lanes, range(_LANES, len(lanes), _LANES)):
        own, steps = orders[run // len(cells)], [updates(cells[k]) for k in run % len(cells)]
        pairs = alternate(View(x), View(y, own), steps, start[own], 0, _STEPS)
        shuffled = np.take_along_axis(y.dot(pairs.v.T), own.T, axis=0)
        r.append(paired_correlations(x.dot(pairs.u.T), shuffled))
    return pma_scores(np.concatenate(r).reshape(len(orders), -1))


def tune(x: Design, y: Design, updates: Updates, cells: Sequence[Cell], seed: int) -> Cell:
    """The first cell with the largest z statistic."""
    rng = np.random.default_rng([seed, _PERMUTATIONS])
    shuffles = np.array([rng.permutation(y.n) for _ in range(_PERMUTATIONS)])
    return cells[int(z_statistics(x, y, updates, cells, shuffles).argmax())]
