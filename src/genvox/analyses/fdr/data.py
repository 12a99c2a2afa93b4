"""What an `fdr` analysis knows of its people."""

from typing import NamedTuple

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.stats.adjust import Adjustment
from genvox.stats.prepare import Preparation
from genvox.stats.relationship import Relationship, design_effect


class Data(NamedTuple):
    """Both sides' raw features, and per person the covariates, family and stratum."""

    sides: tuple[Matrix, Matrix]
    covariates: Array
    family: Indices
    strata: Indices
    preparation: Preparation = Preparation()
    """What is still to be done to the traits."""
    relationship: Relationship | None = None
    """That of their genotypes, where it was measured."""

    def design_effect(self, rows: Indices, genetic: Array, imaging: Array) -> Array:
        """That of the tests of some people's residuals. One of the two sides is a single row."""
        if self.relationship:
            return design_effect(self.relationship.among(rows), imaging)
        return design_effect(Relationship.of_labels(self.family[rows]), imaging, genetic)

    def prepared(self, rows: Indices | None = None) -> "Data":
        """With the traits prepared as some people's values say, by default everyone's."""
        x, y = self.sides
        return self._replace(sides=(x, self.preparation.apply(y, rows)), preparation=Preparation())

    def adjustments(self, rows: Indices) -> list[Adjustment]:
        return [Adjustment(side, rows, self.covariates) for side in self.prepared(rows).sides]
