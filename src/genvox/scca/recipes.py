"""From a side's structure and parameters to its penalty and its block update."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from genvox.design import Design
from genvox.errors import InputError
from genvox.kinds import Array, Mask
from genvox.penalties.fusion import ChainFusion, GraphFusion
from genvox.penalties.graphnet import AbsoluteGraphNet, GraphNet
from genvox.penalties.group import GroupNorm
from genvox.penalties.lasso import L1
from genvox.penalties.overlap import group_norm
from genvox.penalties.tree import TreeLasso
from genvox.penalties.truncated import TruncatedGroupLasso, TruncatedL1
from genvox.scca.model import Side
from genvox.solvers.ball import Proximal
from genvox.solvers.excessive_gap import ExcessiveGap
from genvox.solvers.reweighted import PublishedReweighted, Reweighted
from genvox.solvers.update import Strength, Update
from genvox.structure.graphs import build_graph, chain_links
from genvox.structure.groups import build_groups
from genvox.structure.trees import build_tree
from genvox.structure.types import Graph, Groups, Tree

Values = Mapping[str, float]


class Training:
    """One side's training rows, with the structure learned from them on first use."""

    def __init__(self, side: Side, design: Design, features: Callable[[], pd.DataFrame]) -> None:
        self.side, self.design, self.features = side, design, features
        self._graphs: dict[int, Graph] = {}

    def update(self, values: Values) -> Update:
        """A new block update for one fit."""
        side, method = self.side, self.side.method
        penalty = globals()[method.penalty](self, values)
        strength = Strength(values["sparsity"], side.relative)
        ridge = values.get("ridge", 0.0) * (self.design.n - 1 if side.relative else 1)
        if method.geometry == "covariance":
            solver = PublishedReweighted if side.published else Reweighted
            return solver(self.design, penalty, strength, ridge)
        if side.published and hasattr(penalty, "linear_form"):
            return ExcessiveGap(penalty, penalty.linear_form(), strength, ridge)
        return Proximal(penalty, strength, ridge)

    @cached_property
    def varies(self) -> Mask:
        """A constant feature gets no links, or its neighbours would lend it a weight."""
        return np.concatenate([block.any(axis=1) for _, block in self.design.blocks()])

    @cached_property
    def links(self) -> Array:
        return chain_links(self.features()) * self.varies[:-1] * self.varies[1:]

    @cached_property
    def groups(self) -> Groups:
        return self._build(build_groups)

    @cached_property
    def tree(self) -> Tree:
        return self._build(build_tree)

    def graph(self, strength: float, power: int = 1) -> Graph:
        """The graph times `strength`, first scaled to a mean degree of 1 in relative units."""
        if power not in self._graphs:
            graph = self._build(build_graph, power)
            both_vary = self.varies[graph.heads] & self.varies[graph.tails]
            graph = graph.weighted(graph.weights * both_vary)
            if self.side.relative and graph.weights.any():
                degrees = graph.degrees()
                graph = graph.scaled(1 / degrees[degrees > 0].mean())
            self._graphs[power] = graph
        return self._graphs[power].scaled(strength)

    def smoothing_graph(self, values: Values) -> Graph:
        """The graph of a quadratic penalty: squared correlations, on the scale of the geometry."""
        on_gram_scale = self.side.relative and self.side.method.geometry == "covariance"
        return self.graph(values["smoothing"] * (self.design.n - 1 if on_gram_scale else 1), 2)

    def _build(self, builder: Callable[..., Any], *options: Any) -> Any:
        try:
            return builder(self.side.structure, self.features(), self.design, *options)
        except InputError as error:
            raise InputError(f"On the {self.side.name} side: {error}") from None


def l1(on: Training, values: Values) -> L1:
    return L1()


def chain_fusion(on: Training, values: Values) -> ChainFusion:
    degree = 2 if on.side.relative else 1
    return ChainFusion(on.links * (values["fusion"] / degree))


def group_lasso(on: Training, values: Values) -> GroupNorm:
    return group_norm(on.groups, l1=values["singletons"])


def tree_lasso(on: Training, values: Values) -> TreeLasso:
    return TreeLasso(on.tree, l1=values["singletons"])


def graph_fusion(on: Training, values: Values) -> GraphFusion:
    return GraphFusion(on.graph(values["fusion"]).unsigned())


def signed_fusion(on: Training, values: Values) -> GraphFusion:
    return GraphFusion(on.graph(values["fusion"]))


def truncated_l1(on: Training, values: Values) -> TruncatedL1:
    return TruncatedL1(values["tau"], on.side.relative)


def truncated_group_lasso(on: Training, values: Values) -> TruncatedGroupLasso:
    return TruncatedGroupLasso(on.groups, values["tau"], on.side.relative)


def graphnet(on: Training, values: Values) -> GraphNet:
    return GraphNet(on.smoothing_graph(values).unsigned())


def signed_graphnet(on: Training, values: Values) -> GraphNet:
    return GraphNet(on.smoothing_graph(values))


def absolute_graphnet(on: Training, values: Values) -> AbsoluteGraphNet:
    return AbsoluteGraphNet(on.smoothing_graph(values))
