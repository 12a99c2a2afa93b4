"""From a side's structure and parameters to its penalty and its block update."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from genvox.analyses.common.methods import BOUNDED_L1, Terms
from genvox.analyses.scca.grid import Cell, Side
from genvox.core.design import Design
from genvox.core.errors import InputError
from genvox.solvers.cca.ball import L1Bound, Proximal
from genvox.solvers.cca.excessive_gap import ExcessiveGap
from genvox.solvers.cca.reweighted import PublishedReweighted, Reweighted
from genvox.solvers.cca.update import Strength, Update
from genvox.structure.build import build_structure

if TYPE_CHECKING:
    import pandas as pd

Features = Callable[[str], "pd.DataFrame"]
"""Gives a side's table of features. Without one, features are known by their order alone."""


class Training:
    """One side's training rows, with the structure learned from them on first use."""

    def __init__(self, side: Side, design: Design, features: Features | None) -> None:
        self.side, self.design, self.features = side, design, features

    def update(self, design: Design, cell: Cell) -> Update:
        """A new block update for one fit, to these rows or to their whitened `design`."""
        side, method, values = self.side, self.side.method, self.side.values(cell)
        if method is BOUNDED_L1:
            return L1Bound(values["bound"] * np.sqrt(self.design.p))
        terms = Terms(
            values.get("singletons", 1.0),
            self._weight(values),
            values.get("tau", 0.0),
            side.relative,
        )
        penalty = method.build(method.structure and self.structure, terms)
        strength = Strength(values["sparsity"], side.relative)
        ridge = values.get("ridge", 0.0) * (self.design.n - 1 if side.relative else 1)
        if method.geometry == "covariance":
            solver = PublishedReweighted if side.published else Reweighted
            return solver(design, penalty, strength, ridge)
        if side.published and (form := penalty.linear_form()):
            return ExcessiveGap(penalty, form, strength, ridge)
        return Proximal(penalty, strength, ridge)

    def _weight(self, values: Cell) -> float:
        """Relative smoothing is on the scale of the geometry."""
        on_gram_scale = self.side.relative and self.side.method.geometry == "covariance"
        if "smoothing" in values:
            return values["smoothing"] * (self.design.n - 1 if on_gram_scale else 1)
        return values.get("fusion", 1.0)

    @cached_property
    def structure(self) -> Any:
        """In relative units links have a mean degree of 1. Smoothing squares correlations."""
        import pandas as pd

        side, design, kind = self.side, self.design, str(self.side.method.structure)
        table = (
            self.features(side.name)
            if self.features
            else pd.DataFrame({"feature": range(design.p)})
        )
        power = 2 if "smoothing" in side.defaults else 1
        try:
            built = build_structure(kind, side.structure, table, design, power)
        except InputError as error:
            raise InputError(f"On the {side.name} side: {error}") from None
        if kind not in ("chain", "graph"):
            return built
        # A constant feature gets no links, or its neighbours would lend it a weight.
        varies = np.concatenate([block.any(axis=1) for _, block in design.blocks()])
        if kind == "chain":
            return built * varies[:-1] * varies[1:] / (2 if side.relative else 1)
        graph = built.weighted(built.weights * (varies[built.heads] & varies[built.tails]))
        if side.relative and (degrees := graph.degrees()).any():
            return graph.scaled(1 / degrees[degrees > 0].mean())
        return graph
