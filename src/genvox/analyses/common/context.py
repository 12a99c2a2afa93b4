"""What every job of an analysis starts from."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from genvox.analyses.common.plan import share, share_files
from genvox.analyses.common.spec import AnalysisSpec
from genvox.cohort.cohort import Cohort
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.io.layout import Layout
from genvox.stats.adjust import residuals

if TYPE_CHECKING:
    import pandas as pd

TUNING, PERMUTATION, RESAMPLING = 1, 2, 3
"""Keys that keep the random streams of a study apart."""


S = TypeVar("S", bound=AnalysisSpec, covariant=True)


class Analysis(Generic[S]):
    """One named analysis of a study: its files, its settings and the cohort."""

    kind: type[S]

    def __init__(self, layout: Layout, name: str, spec: Any = None) -> None:
        self.layout, self.name, self.part = layout, name, layout.analysis(name)
        self.spec: S = spec or self.part.spec(self.kind)
        self.cohort = Cohort.open(layout)
        self.people = self.cohort.people
        if self.spec.uses_folds:
            self.people.check_folds()
        self._features: dict[str, pd.DataFrame] = {}
        self._prepared: dict[str, Matrix] = {}

    def features(self, side: str) -> "pd.DataFrame":
        if side not in self._features:
            self._features[side] = self.layout.part(side).store.features()
        return self._features[side]

    def share(self, kind: str, count: int, chunk: int) -> range:
        """The numbers below `count` that one job takes of a kind of work."""
        return share(count, self.spec.work[kind], chunk)

    def gather(self, kind: str, folds: Iterable[int] | None = None) -> dict[str, Array]:
        """The arrays of all jobs of a kind, in some folds, each joined along its first axis."""
        pieces: dict[str, list[Array]] = {}
        for fold in [()] if folds is None else [(each,) for each in folds]:
            for path in share_files(self.part, self.spec, kind, *fold):
                with np.load(path) as saved:
                    for name, array in saved.items():
                        pieces.setdefault(name, []).append(array)
        return {name: np.concatenate(arrays) for name, arrays in pieces.items()}

    @property
    def ranks(self) -> bool:
        """Whether the traits are rank-normalised, at the study's wish or the method's."""
        return self.people.ranks or self.spec.ranks_traits

    def prepared(self, side: str) -> Matrix:
        """A side's features as the final model takes them, before the covariates are out."""
        if side not in self._prepared:
            self._prepared[side] = self.cohort.prepared(side, None, self.ranks)
        return self._prepared[side]

    def residuals(self, side: str, rows: Indices) -> Array:
        """Some features of a side by all people, as the final model sees them."""
        return residuals(self.prepared(side), rows, self.people.covariates)
