"""The features and covariates on which traits are regressed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from genvox.core.design import Design, LaterDesign
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.solvers.regression.losses import Loss
from genvox.solvers.regression.problem import Problem
from genvox.solvers.regression.sweep import read_standardised
from genvox.stats.adjust import Adjustment, CovariateBasis

if TYPE_CHECKING:
    import pandas as pd


def observed(y: Array, people: Indices) -> Indices:
    """Those of the people who have a value of the trait."""
    return people[~np.isnan(y[people])]


def as_classes(y: Array, name: str) -> Array:
    """A trait with two values as 0 for the lower and 1 for the higher."""
    levels = np.unique(y[~np.isnan(y)])
    if len(levels) != 2:
        raise InputError(
            f"The logistic loss needs a trait with two values, but {name} has {len(levels)} "
            f"({examples(f'{level:g}' for level in levels)}). Recode it, or use the squared loss."
        )
    return (y - levels[0]) / (levels[1] - levels[0])


@dataclass(frozen=True)
class Data:
    """A matrix of features, and what is known of each person. Traits have NaN where missing."""

    matrix: Matrix
    rows: Indices
    """Each person's sample in the matrix."""
    covariates: Array
    features: "Callable[[], pd.DataFrame]"
    """The table of features, read only by the methods that need it."""

    @property
    def everyone(self) -> Indices:
        return np.arange(len(self.rows))

    def pose(self, y: Array, people: Indices) -> Problem:
        """The regression of a trait on those of the people who have it."""
        people = observed(y, people)
        basis = CovariateBasis(self.covariates[people]).vectors
        return Problem(self.rows[people], y[people], basis)

    def design(self, people: Indices) -> Design:
        """The standardised features of some people, from which structure is learned."""

        def make() -> Design:
            return Adjustment(self.matrix, self.rows[people]).design()

        return LaterDesign(make, len(people), self.matrix.n_features)


class Predictor(NamedTuple):
    """Fitted models, one a row, with all that they learned from their training people."""

    features: Indices
    """The features that any of the models uses."""
    mean: Array
    slopes: Array
    """Models by those features, per unit of the raw feature."""
    basis: CovariateBasis
    offsets: Array
    """Models by the directions of the basis."""

    @classmethod
    def of(
        cls, data: Data, y: Array, people: Indices, coefs: sparse.csr_array, loss_type: type[Loss]
    ) -> "Predictor":
        problem, used = data.pose(y, people), np.unique(coefs.indices)
        z, mean, scale = read_standardised(data.matrix, used, problem.rows)
        loss, weights = loss_type(problem), coefs[:, used].toarray()
        offsets = np.array([loss.fit(eta).offsets for eta in weights @ z])
        basis = CovariateBasis(data.covariates[observed(y, people)])
        return cls(used, mean, weights * scale, basis, offsets)

    def linear(self, data: Data, people: Indices) -> Array:
        """The linear predictors: models by people. A missing feature counts as its mean."""
        centred = data.matrix.read(self.features, data.rows[people]) - self.mean[:, None]
        unpenalised = self.offsets @ self.basis.extend(data.covariates[people]).T
        return self.slopes @ np.nan_to_num(centred, copy=False) + unpenalised
