"""The mixed model of a large cohort, which needs no matrix of people by people.

As in regenie (Mbatchou et al., 2021), a variant is tested against the traits less their polygenic
predictions from the other chromosomes. A person's prediction uses the markers' effects in everyone
else, which is the first term of the best linear unbiased prediction. Relatives are decorrelated
beforehand, so the tests hold however poor the predictions are.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from genvox.analyses.scan.null_model import Effects, Gain, NullModel, linear_effects, matrix_power
from genvox.analyses.scan.traits import Traits
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix, Matrix, product_slices
from genvox.core.notes import progress
from genvox.population.markers import select_markers
from genvox.population.model import Population
from genvox.population.sample_space import SampleSpace, unit_rows
from genvox.population.variants import Variants
from genvox.stats.incomplete import standard_residuals


class Predictor:
    """Markers in little LD, in the groups that are left out together."""

    def __init__(self, markers: Variants, group: Indices, space: SampleSpace) -> None:
        which = select_markers(markers, space.covariates)
        self._markers, self._space = markers, space
        self._which, self._group = which[group[which] >= 0], group[which][group[which] >= 0]

    def expected_gain(self, traits: Array) -> Gain:
        """A test gains the share of the traits that is predicted."""
        space = self._space
        rows = unit_rows(space.project(space.rotate(traits.astype(np.float32))))
        r = np.vecdot(rows, unit_rows(self._scores(rows, self._which)))
        chance = 2 / space.df  # each pair of people counts twice
        return Gain(float(np.mean(r * np.abs(r))), float(r.mean() / np.sqrt(chance)))

    def leave_each_out(self, traits: Array, groups: Iterable[int]) -> Iterator[tuple[int, Array]]:
        """Predictions of orthonormal traits, by rows."""
        total = self._scores(traits, self._which)
        for group in groups:
            scores = total - self._scores(traits, self._which[self._group == group])
            yield group, self._slopes(traits, scores) @ scores
            progress(f"The traits are predicted without chromosome group {group + 1}.")

    def _scores(self, traits: Array, which: Indices) -> Array:
        scores, own = np.zeros_like(traits), np.zeros(traits.shape[1], np.float32)
        for run in product_slices(len(which), len(own)):
            x = self._space.read(self._markers, which[run])
            scores += traits @ x.T @ x
            own += np.einsum("ji,ji->i", x, x)
        return self._space.project(scores - traits * own)

    def _slopes(self, traits: Array, scores: Array) -> Array:
        """The regression of all traits on all scores, which follows their genetic covariance.

        As far as it is noise, it is drawn towards one common slope (Ledoit and Wolf, 2004).
        """
        k, squares = len(traits), max(np.vecdot(scores, scores).mean(), 1e-30)
        slopes = traits @ scores.T / squares
        common = np.trace(slopes) / k
        departure = (slopes + slopes.T) / 2 - common * np.eye(k)
        noise = k * (k + 1) / (self._space.df * squares)
        reliability = max(0, 1 - noise / max(np.sum(departure**2), 1e-30))
        return np.asarray(max(common, 0) * np.eye(k) + reliability * departure, np.float32)


class PolygenicModel(NullModel):
    """Traits that are pooled keep their values for the focal test, and their means are adjusted."""

    def __init__(
        self, traits: Traits, population: Population, robust: bool, predictions: Array
    ) -> None:
        self._given, self._predictions = traits, predictions
        left = traits.components - predictions
        root = matrix_power(left @ left.T, 0.5)
        self._whitener = np.linalg.inv(root).astype(np.float32)
        loadings = unit_rows(traits.loadings.T @ root).T.astype(np.float32)
        adjusted = replace(traits, components=self._whitener @ left, loadings=loadings)
        super().__init__(adjusted, population.space, population, robust)

    def transfer(self, effects: Array) -> Array:
        return np.asarray(self._whitener @ effects)

    def effects(self, traits: Matrix) -> Effects:
        if self._given.pooled:
            return super().effects(traits)
        raw, used = traits.read(), self._given.used
        values, sd = standard_residuals(raw, self.space.covariates, self.robust)
        predicted = self.space.to_people(self._given.loadings.T @ self._predictions)
        values[used] -= predicted * np.sqrt(self.space.df)
        left = DenseMatrix(np.where(np.isnan(raw), np.nan, values * sd[:, None]))
        return lambda x: linear_effects(x, left, self.population, False)
