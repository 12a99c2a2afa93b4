"""A model's paths for many traits and sets of people, each by the best engine for it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from genvox.analyses.regression.data import Data
from genvox.analyses.regression.regularisers import build_regulariser, learn_structure
from genvox.analyses.regression.spec import RegressionSpec
from genvox.core.kinds import Array, Indices
from genvox.solvers.regression.lasso import lasso_paths
from genvox.solvers.regression.losses import LOSSES
from genvox.solvers.regression.problem import RegressionPath
from genvox.solvers.regression.screening import RULES, Origin, Previous
from genvox.solvers.regression.sweep import Sweep, read_standardised
from genvox.solvers.regression.working_sets import Options, PathSolver


class Task(NamedTuple):
    """One path: a trait, the people to fit it on, and a cell of the grid."""

    y: Array
    people: Indices
    cell: dict[str, float]


def solve_paths(
    spec: RegressionSpec,
    data: Data,
    tasks: Iterable[Task],
    ratios: Array,
    max_features: int | None = None,
    threads: int = 1,
) -> Iterator[RegressionPath]:
    """Each task's path, at the given shares of its own lambda_max.

    Consecutive tasks on the same people share one structure, so put them together.
    """
    options = Options(*(getattr(spec, key) for key in Options._fields))
    if spec.is_lasso and options.solver == options.screening == "auto":
        problems = (data.pose(task.y, task.people) for task in tasks)
        yield from lasso_paths(data.matrix, problems, ratios, options.tol, max_features, threads)
        return

    structure = lru_cache(1)(lambda people: learn_structure(spec, data, np.array(people)))
    for y, people, cell in tasks:
        regulariser = build_regulariser(spec, structure(tuple(people)), **cell)
        loss = LOSSES[spec.loss](data.pose(y, people))
        solver = PathSolver(data.matrix, loss, regulariser, options, threads)
        yield solver.solve(ratios * solver.lambda_max, max_features)


def rejected_shares(
    data: Data, y: Array, path: RegressionPath, steps: Indices, threads: int = 1
) -> dict[str, list[float]]:
    """The share of features that each rule discards at some steps of a lasso path, all past 0."""
    problem = data.pose(y, data.everyone)
    sweep = Sweep(data.matrix, [problem], np.float64, threads)
    origin = Origin.of(data.matrix, problem, sweep)
    shares: dict[str, list[float]] = {name: [] for name in RULES}
    for step in steps:
        b = path.coefs[[step - 1]]
        z = read_standardised(data.matrix, b.indices, problem.rows, problem.basis)[0]
        r = problem.residual - b.data @ z
        z_r = sweep.products(r[None])[0]
        previous = Previous(path.lambdas[step - 1], r, z_r, np.abs(b.data).sum())
        for name, rule in RULES.items():
            shares[name].append(1 - float(rule(origin, previous, path.lambdas[step]).mean()))
    return shares
