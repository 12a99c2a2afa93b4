"""Penalties beside their formulas in CVXPY."""

import cvxpy as cp
import numpy as np

from genvox.penalties.fusion import ChainFusion, GraphFusion
from genvox.penalties.graphnet import GraphNet
from genvox.penalties.group import GroupLasso
from genvox.penalties.lasso import L1
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.penalties.tree import TreeLasso
from genvox.structure.types import Graph, Groups, Tree

P = 24
NORMS = ["l1", "group", "sparse_group", "overlap", "sparse_overlap", "tree", "chain", "graph"]
CONVEX = [*NORMS, "graphnet"]


def minimise(objective, *constraints):
    problem = cp.Problem(cp.Minimize(objective), list(constraints))
    return problem.solve(cp.SCS, eps=1e-10)


def random_graph(rng, edges=45):
    heads = rng.integers(P, size=edges)
    tails = (heads + rng.integers(1, P, size=edges)) % P
    return Graph(heads, tails, rng.uniform(-1, 1, edges), P)


def example(name, rng):
    """A penalty on P features, and the function that writes it for CVXPY."""
    l1 = 0.4 if name.startswith("sparse") or name == "tree" else 0.0

    def group_formula(members, weights):
        pairs = list(zip(members, weights, strict=True))
        return lambda w: l1 * cp.norm1(w) + sum(a * cp.norm2(w[g]) for g, a in pairs)

    graph = random_graph(rng)

    def differences(w):
        return w[graph.heads] - cp.multiply(np.sign(graph.weights), w[graph.tails])

    weights = rng.uniform(0.5, 2, P)
    if name == "l1":
        return L1(weights), lambda w: weights @ cp.abs(w)
    if name.endswith("group"):
        members = np.split(rng.permutation(P), [1, 4, 6, 12, 15])
        groups = Groups.from_lists(members, P)
        return GroupLasso(groups, l1), group_formula(members, groups.weights)
    if name.endswith("overlap"):
        members = [np.arange(k, k + 6) for k in range(0, P - 5, 3)] + [np.array([0, 9, 20])]
        groups = Groups.from_lists(members, P, rng.uniform(0.5, 2, len(members)))
        return OverlappingGroupLasso(groups, l1), group_formula(members, groups.weights)
    if name == "tree":
        spans = [(0, 3), (3, 8), (10, 16), (16, 24), (0, 10), (10, 24), (0, 24)]
        node_of = np.repeat([0, 1, 4, 2, 3], [3, 5, 2, 6, 8])
        tree = Tree(np.array([4, 4, 5, 5, 6, 6, -1]), node_of, rng.uniform(0.5, 2, 7))
        return TreeLasso(tree, l1), group_formula([np.arange(*s) for s in spans], tree.weights)
    if name == "chain":
        links = rng.uniform(0.5, 2, P - 1) * (np.arange(P - 1) % 9 != 8)
        return ChainFusion(
            links, weights
        ), lambda w: weights @ cp.abs(w) + links @ cp.abs(cp.diff(w))
    strength = np.abs(graph.weights)
    if name == "graph":
        return GraphFusion(
            graph, weights
        ), lambda w: weights @ cp.abs(w) + strength @ cp.abs(differences(w))
    return GraphNet(graph), lambda w: cp.norm1(w) + strength @ cp.square(differences(w)) / 2
