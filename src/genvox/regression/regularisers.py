"""Each method's penalty, from its structure and the L1 norm's share of it."""

from typing import Any

import numpy as np

from genvox.design import Design
from genvox.kinds import Indices
from genvox.matrix import block_slices
from genvox.notes import note
from genvox.penalties.fusion import ChainFusion, GraphFusion
from genvox.penalties.lasso import L1
from genvox.penalties.max_norm import MaxNormGroups
from genvox.penalties.overlap import group_norm
from genvox.penalties.tree import TreeLasso
from genvox.regression.data import Data
from genvox.regression.model import Model
from genvox.solvers.regulariser import MagnitudeRegulariser, Regulariser
from genvox.structure.types import Graph, Groups


def learn_structure(model: Model, data: Data, people: Indices) -> Any:
    """The groups, graph, tree or chain of a model. What is learned from data sees only `people`."""
    if model.method.structure is None and model.name != "fused_lasso":
        return None
    # These need pandas, which the plain lasso's jobs start faster without.
    from genvox.structure import graphs, groups, trees

    features, design = data.features(), data.design(people)
    match model.method.structure:
        case "groups":
            found = groups.build_groups(model.settings["groups"], features, design)
            return found if model.name == "overlapping_group_lasso" else _partition(found)
        case "tree":
            return trees.build_tree(model.settings["tree"], features, design)
        case "graph":
            graph = graphs.build_graph(model.settings["graph"], features, design).unsigned()
            return _signed_by_correlation(graph, design) if model.name == "gflasso" else graph
    return graphs.chain_links(features)


def build_regulariser(model: Model, structure: Any, l1_ratio: float = 0.0) -> Regulariser:
    """l1_ratio |b|_1 + (1 - l1_ratio) times the method's own term."""
    rest = 1 - l1_ratio
    match model.name:
        case "lasso" | "logistic":
            return Regulariser(L1())
        case "elastic_net":
            return Regulariser(L1(l1_ratio), ridge=rest)
        case "group_lasso" | "sparse_group_lasso" | "overlapping_group_lasso":
            norm = MaxNormGroups if model.settings["group_norm"] == "max" else group_norm
            return Regulariser(norm(structure.weighted(rest * structure.weights), l1_ratio))
        case "tree_lasso":
            return Regulariser(TreeLasso(structure))
        case "fused_lasso":
            return Regulariser(ChainFusion(rest * structure, l1_ratio))
        case "graph_lasso" | "gflasso":
            return Regulariser(GraphFusion(structure.scaled(rest), l1_ratio))
        case "laplacian_lasso":
            return Regulariser(L1(l1_ratio), laplacian=rest * structure.laplacian())
        case "goscar":  # max(|a|, |b|) = (|a - b| + |a + b|) / 2
            return Regulariser(GraphFusion(_both_signs(structure.scaled(rest / 2)), l1_ratio))
        case "ncfgs":
            return MagnitudeRegulariser(GraphFusion(structure.scaled(rest), l1_ratio))
    raise ValueError(f"{model.name} has no penalty.")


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


def _both_signs(graph: Graph) -> Graph:
    weights = np.r_[graph.weights, -graph.weights]
    return Graph(np.tile(graph.heads, 2), np.tile(graph.tails, 2), weights, graph.size)
