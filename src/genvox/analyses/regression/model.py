"""A model's paths for many traits and sets of people, each by the best engine for it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from genvox.analyses.common.methods import Terms
from genvox.analyses.regression.data import Data
from genvox.analyses.regression.spec import RegressionSpec
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.core.notes import note
from genvox.penalties.regulariser import Regulariser
from genvox.solvers.regression.lasso import lasso_paths
from genvox.solvers.regression.losses import LOSSES
from genvox.solvers.regression.problem import RegressionPath
from genvox.solvers.regression.screening import RULES, Origin, Previous
from genvox.solvers.regression.sweep import Sweep, read_standardised
from genvox.solvers.regression.working_sets import Options, PathSolver
from genvox.structure.build import build_structure
from genvox.structure.types import Graph, Groups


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


def learn_structure(spec: RegressionSpec, data: Data, people: Indices) -> Any:
    """The groups, graph, tree or chain of a model. What is learned from data sees only `people`."""
    if (kind := spec.row.structure) is None:
        return None
    design = data.design(people)
    built = build_structure(kind, getattr(spec, kind, None), data.features(), design)
    if kind == "graph":
        return (
            _signed_by_correlation(built.unsigned(), design)
            if spec.row.signed
            else built.unsigned()
        )
    return _partition(built) if spec.row.disjoint else built


def build_regulariser(spec: RegressionSpec, structure: Any, l1_ratio: float = 0.0) -> Regulariser:
    """l1_ratio |b|_1 + (1 - l1_ratio) times the method's own term."""
    built = spec.row.build(
        structure, Terms(l1_ratio, 1 - l1_ratio, max_norm=spec.group_norm == "max")
    )
    return built if isinstance(built, Regulariser) else Regulariser(built)


def _partition(groups: Groups) -> Groups:
    """Disjoint groups: a feature in several stays in the smallest, or the first of equals."""
    if groups.disjoint:
        return groups
    sizes = np.diff(groups.indptr)
    order = np.argsort(sizes[groups.owner], kind="stable")
    _, first, counts = np.unique(groups.indices[order], return_index=True, return_counts=True)
    note(
        f"{np.count_nonzero(counts > 1)} features lie in several groups, and each was kept in its "
        "smallest. `overlapping_group_lasso` keeps them in all."
    )
    entries = np.sort(order[first])
    kept, left = np.unique(groups.owner[entries], return_counts=True)
    by_size = np.allclose(groups.weights, np.sqrt(sizes))
    weights = np.sqrt(left) if by_size else groups.weights[kept]
    return Groups(np.r_[0, np.cumsum(left)], groups.indices[entries], weights, groups.size)


def _signed_by_correlation(graph: Graph, design: Design) -> Graph:
    weights = graph.weights.copy()
    for run in block_slices(len(graph), design.n):
        heads, tails = design.read(graph.heads[run]), design.read(graph.tails[run])
        weights[run] *= np.where(np.einsum("ij,ij->i", heads, tails) < 0, -1, 1)
    return graph.weighted(weights)
