"""Each method's penalty, from its structure and the L1 norm's share of it."""

from typing import Any

import numpy as np

from genvox.analyses.common.methods import Terms
from genvox.analyses.regression.data import Data
from genvox.analyses.regression.spec import RegressionSpec
from genvox.core.design import Design
from genvox.core.kinds import Indices
from genvox.core.matrix import block_slices
from genvox.core.notes import note
from genvox.penalties.regulariser import Regulariser
from genvox.structure.build import build_structure
from genvox.structure.types import Graph, Groups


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
