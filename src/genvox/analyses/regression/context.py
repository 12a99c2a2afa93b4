"""What every job of a regression starts from."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from genvox.analyses.common.context import Analysis
from genvox.analyses.regression.data import Data
from genvox.analyses.regression.spec import RegressionSpec
from genvox.core.kinds import Array, Indices

if TYPE_CHECKING:
    import pandas as pd

_BESIDE = ["feature", "chrom", "pos", "gene", "counted_allele", "other_allele"]


class Regression(Analysis[RegressionSpec]):
    """A regression of traits on the genetic features. Its store holds the traits."""

    kind = RegressionSpec

    @cached_property
    def data(self) -> Data:
        store, rows = self.cohort.stores["genetics"], self.cohort.store_rows("genetics")
        return Data(store, rows, self.people.covariates, lambda: self.features("genetics"))

    @property
    def traits_notes(self) -> Path:
        return self.part.work / "traits.json"

    @cached_property
    def n_traits(self) -> int:
        return self.part.store.matrix().n_features

    @cached_property
    def trait_names(self) -> Array:
        return self.part.store.features()["trait"].to_numpy()

    def traits(self, numbers: range) -> Array:
        """Traits by people, in their own units."""
        return self.part.store.matrix().read(slice(numbers.start, numbers.stop))

    def scaled_traits(self, numbers: range) -> tuple[list[Array], Array]:
        """Traits at variance 1, so that no penalty depends on their units; and those units."""
        traits = self.traits(numbers)
        sd = np.nanstd(traits, axis=1) if self.spec.loss == "squared" else np.ones(len(traits))
        return list(traits / sd[:, None]), sd

    def describe(self, indices: Indices) -> "pd.DataFrame":
        """The name, place, gene and alleles of some genetic features, as far as known."""
        features = self.features("genetics")
        columns = [name for name in _BESIDE if name in features]
        return features[columns].iloc[indices].reset_index(drop=True)
