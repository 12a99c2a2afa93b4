"""What every job of an analysis starts from."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from genvox.cohort.adjust import Adjustment, residuals
from genvox.cohort.cohort import Cohort
from genvox.kinds import Array, Indices
from genvox.layout import SIDES, Layout
from genvox.scca.fitter import Fitter
from genvox.scca.model import Cell, Model

if TYPE_CHECKING:
    import pandas as pd

TUNING, PERMUTATION, RESAMPLING = 1, 2, 3
"""Keys that keep the random streams of a study apart."""


class Analysis:
    """One named analysis of a study: its files, its settings and the cohort."""

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout, self.name, self.part = layout, name, layout.analysis(name)
        self.settings = self.part.settings()
        self.cohort = Cohort.open(layout)
        self.people = self.cohort.people
        self._features: dict[str, pd.DataFrame] = {}

    def features(self, side: str) -> "pd.DataFrame":
        if side not in self._features:
            self._features[side] = self.layout.part(side).store.features()
        return self._features[side]

    def adjustments(self, train: Indices) -> list[Adjustment]:
        return [self.cohort.adjustment(side, train) for side in SIDES]

    def residuals(self, side: str, rows: Indices) -> Array:
        """Some features of a side by all people, as the final model sees them."""
        return residuals(self.cohort.matrix(side), rows, self.people.covariates)


class SparseAnalysis(Analysis):
    """A sparse CCA analysis."""

    @property
    def cells(self) -> list[Cell]:
        return Model(self.settings).cells

    def fitter(self, **changes: float) -> Fitter:
        """What fits the analysis's model, with some of its settings changed."""
        return Model({**self.settings, **changes}).bind(self.features, self.settings["seed"])


def gather(paths: Iterable[Path]) -> dict[str, Array]:
    """The arrays of several jobs' files, each joined along its first axis."""
    pieces: dict[str, list[Array]] = {}
    for path in paths:
        with np.load(path) as saved:
            for name, array in saved.items():
                pieces.setdefault(name, []).append(array)
    return {name: np.concatenate(arrays) for name, arrays in pieces.items()}
