"""The linear mixed model, with the tested chromosome left out of the relationship matrix.

Each trait's test is that of EMMAX (Kang et al., 2010), which agrees with GEMMA's Wald test unless
an effect is very large. For the joint tests the traits become combinations that are uncorrelated
both genetically and otherwise (Thompson, 1977), so that each again takes a model of one trait.

Siblings may also be alike through a home or a litter, which this model lacks. The scan's tests
therefore take their variance from a sandwich estimate that allows for it. Where the traits are
clearly heritable beside it, `effects` does not, and stays the standard model.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from genvox.analyses.scan.null_model import (
    Correlations,
    Effects,
    Gain,
    NullModel,
    SharedPattern,
    add_effects,
    largest_of,
    matrix_power,
    no_effects,
)
from genvox.analyses.scan.traits import Traits
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import Matrix, block_slices, product_slices, thinned
from genvox.core.notes import note, progress, warn
from genvox.population.grm import summed_grm
from genvox.population.model import Population
from genvox.population.pedigree import home_sums
from genvox.population.sample_space import SampleSpace, unit_rows
from genvox.population.variants import Variants
from genvox.stats.association import COLLINEAR, centre_calls
from genvox.stats.incomplete import standard_residuals
from genvox.stats.prepare import scratch_array
from genvox.stats.reml import GRID, Spectrum, fit_traits, variance_share

_TYPICAL_STEP = len(GRID) // 2
"""The weights with which the combinations are found. Any would do, and these suit most traits."""
_SAMPLED_MARKERS = 2000
_NOTABLE_INFLATION = 1.1
_STANDARD_MODEL = (
    "Siblings are more alike in some measures than their genes explain. The effects on single "
    "measures come from the standard mixed model, as in GEMMA, which takes no account of that, so "
    "their errors are somewhat too small. With `mixed_model: false` they allow for it."
)


@dataclass(frozen=True)
class LeftOut:
    """The relationship matrix of all chromosomes but one."""

    spectrum: Spectrum
    spread: Array
    """The mean square of that chromosome's own markers along each eigenvector."""
    homes: Indices
    """Empty if nobody shares one."""
    home_slopes: Array
    """How its markers covary between eigenvectors, over how homes do: for each step of the grid."""

    def sandwich(self, residuals: Array, step: int, pairs: bool = False) -> Array:
        """The variance of a marker's product with each rotated residual; or their covariances."""
        spread, sums, slope = self.spread, self._home_sums, float(self.home_slopes[step])
        spread = (spread - slope * np.vecdot(sums.T, sums.T)).astype(np.float32)
        between = residuals @ sums.T
        if pairs:
            return np.asarray(residuals * spread @ residuals.T + slope * between @ between.T)
        return np.asarray(residuals**2 @ spread + slope * np.vecdot(between, between))

    @cached_property
    def _home_sums(self) -> Array:
        vectors = self.spectrum.vectors
        return home_sums(self.homes, vectors) if len(self.homes) else vectors[:0]


class Genome:
    """Markers in the groups that are left out together, and the relationship matrix of all."""

    def __init__(
        self, markers: Variants, group: Indices, space: SampleSpace, population: Population
    ) -> None:
        self._population, self._homes = (
            population,
            population.homes[: None if population.has_homes else 0],
        )
        self._markers, self._group, self._space = markers, group, space
        self._total = summed_grm(markers, np.flatnonzero(group >= 0))

    def without(self, group: int) -> LeftOut:
        own = np.flatnonzero((self._group == group) & (group >= 0))
        spectrum = Spectrum.of(self._total - summed_grm(self._markers, own), self._space.basis)
        # A chromosome without markers, such as X, is taken to vary as the others do.
        own = own if len(own) else np.flatnonzero(self._group >= 0)
        x = spectrum.rotate(self._markers.z_scores(thinned(own, _SAMPLED_MARKERS)))
        slopes = np.zeros(len(GRID))
        if len(self._homes):
            sums, w = home_sums(self._homes, spectrum.vectors), spectrum.weights.astype(np.float32)
            np.fill_diagonal(homes := sums.T @ sums, 0)
            shared, own = (np.vecdot(w @ (homes * each), w) for each in (x.T @ x / len(x), homes))
            slopes = np.maximum(shared / own, 0)
        return LeftOut(spectrum, np.mean(x**2, axis=0, dtype=float), self._homes, slopes)

    def leave_each_out(self, groups: Iterable[int]) -> Iterator[tuple[int, LeftOut]]:
        for group in groups:
            yield group, self.without(group)
            progress(f"The relationship matrix without chromosome group {group + 1} is decomposed.")

    def expected_gain(self, traits: Array) -> Gain:
        """For the markers of the largest chromosome, beside the test without the model."""
        largest = int(np.bincount(self._group[self._group >= 0]).argmax())
        model, space = self.without(largest), self._population.space
        own = thinned(np.flatnonzero(self._group == largest), _SAMPLED_MARKERS)
        signal = np.vecdot(
            space.read(self._markers, own), space.rotate(self._markers.z_scores(own))
        )
        rows = space.project(space.rotate(traits.astype(np.float32)))
        plain = np.mean(signal**2) * space.df / np.vecdot(rows, rows)
        found, homes = [], None
        if len(self._homes):
            homes = (sums := home_sums(self._homes, model.spectrum.vectors)).T @ sums
        for fit in fit_traits(model.spectrum, traits, None, homes):
            mixed = (model.spread @ fit.precision.weights) ** 2 / model.sandwich(
                fit.residuals, fit.precision.step
            )
            h2, se = variance_share(fit, np.eye(len(fit.covariance))[0])
            found.append([mixed / np.maximum(plain[fit.traits], 1e-300) - 1, h2 / se])
        return Gain(*np.hstack(found).mean(axis=1).tolist())


class _Fitted:
    """Traits, each at its own heritability. Rotated variants meet them through two products."""

    def __init__(self, model: LeftOut, values: Array, missing: Mask | None) -> None:
        m, self._weights = len(values), model.spectrum.weights.astype(np.float32)
        self.residuals = scratch_array(m, len(model.spread), np.float32)
        self.step, self.df = np.zeros((2, m), int)
        self.squares, self.kept = np.ones((2, m), np.float32)
        """y'Py, and the share of a typical variant's information that the missing values leave."""
        self.inflation = np.ones(m, np.float32)
        """By how much a shared home raises the variance of each trait's test."""
        for run in product_slices(*values.shape):
            lacking = None if missing is None else missing[run]
            for fit in fit_traits(model.spectrum, values[run], lacking):
                own, precision = run.start + fit.traits, fit.precision
                self.residuals[own], self.squares[own] = fit.residuals, fit.squares
                self.step[own], self.df[own] = precision.step, precision.df
                self.kept[own] = (model.spread @ precision.diagonal) / (
                    model.spread @ precision.weights
                )
                if len(model.homes):
                    expected = fit.squares / precision.df * (model.spread @ precision.diagonal)
                    ratio = model.sandwich(fit.residuals, fit.precision.step) / np.maximum(
                        expected, 1e-300
                    )
                    self.inflation[own] = np.maximum(ratio, 1)
                if not fit.converged:
                    warn("For some traits the mixed model's heritability did not converge.")

    def information(self, rotated: Array) -> Array:
        """Variants by the steps of the grid: x'Px if nobody were missing."""
        return np.maximum(rotated**2 @ self._weights.T, 1e-20)

    def correlations(self, rotated: Array, information: Array, run: slice = slice(None)) -> Array:
        scale = information[:, self.step[run]] * (self.kept * self.squares)[run]
        return np.asarray(rotated @ self.residuals[run].T / np.sqrt(scale))


@dataclass(frozen=True)
class _Joint:
    fitted: _Fitted
    information: Array
    """Each combination's, for a typical variant."""
    whitener: Array
    transfer: Array


class LinearMixedModel(NullModel):
    """Its rows are people, and it is the random effect that allows for their being related."""

    def __init__(
        self,
        traits: Traits,
        space: SampleSpace,
        population: Population,
        robust: bool,
        model: LeftOut,
        is_standard: bool,
    ) -> None:
        super().__init__(traits, space, population, robust)
        self._model, self._spectrum, self._is_standard = model, model.spectrum, is_standard

    def transfer(self, effects: Array) -> Array:
        return np.asarray(self._joint.transfer @ effects)

    def correlate(self, x: Array) -> Correlations:
        single, rotated = self._single, self._spectrum.rotate(x)
        information = single.information(rotated)
        root = np.sqrt(single.df / single.inflation, dtype=np.float32)
        z, trait = largest_of(
            len(root), lambda run: single.correlations(rotated, information, run) * root[run]
        )
        joint = self._joint
        relative = information[:, joint.fitted.step] / joint.information
        return Correlations(
            joint.fitted.correlations(rotated, information) @ joint.whitener,
            z / np.sqrt(single.df[trait]),
            trait,
            single.df[trait],
            1 / np.sqrt(relative.mean(axis=1)),
        )

    def shared_pattern(self, pattern: Array) -> SharedPattern:
        joint, weights = self._joint, unit_rows(self.transfer(pattern)[None].copy())[0]
        scale = np.sqrt(joint.information * joint.fitted.kept * joint.fitted.squares)
        rotated = (joint.whitener @ weights / scale) @ joint.fitted.residuals
        return SharedPattern(weights, self._spectrum.vectors @ rotated.astype(np.float32))

    def correlate_shared(self, x: Array, pattern: SharedPattern) -> Array:
        fitted, rotated = self._joint.fitted, self._spectrum.rotate(x)
        r = fitted.correlations(rotated, fitted.information(rotated))
        return np.asarray(r @ (self._joint.whitener @ pattern.weights))

    def beside(self, x: Array, others: Array) -> Array:
        """By generalised least squares, or the others' effects would stay in."""
        root = np.sqrt(self._spectrum.weights[int(np.median(self._joint.fitted.step))])
        known, wanted = ((self._spectrum.rotate(each) * root).T for each in (others, x))
        return np.asarray(x - np.linalg.lstsq(known, wanted)[0].T @ others, np.float32)

    def effects(self, traits: Matrix) -> Effects:
        """A missing call counts as the variant's mean, as in GEMMA."""
        shape = traits.n_features, traits.n_samples
        values, missing, sd = scratch_array(*shape, np.float32), np.empty(shape, bool), []
        for run in traits.slices():
            missing[run] = np.isnan(raw := traits.read(run))
            values[run], own = standard_residuals(raw, self.space.covariates, self.robust)
            sd.append(own)
        units = np.concatenate(sd)
        missing[units == 0] = False
        fitted = _Fitted(self._model, values, missing)
        widening = np.ones(len(units)) if self._is_standard else np.sqrt(fitted.inflation)
        if self._is_standard and fitted.inflation.max() > _NOTABLE_INFLATION:
            note(_STANDARD_MODEL)

        def effects(raw: Array) -> dict[str, Array]:
            x, uncalled = centre_calls(np.array(raw, float))
            rotated, found = self._spectrum.rotate(x), no_effects(len(x), len(units))
            information, squares = fitted.information(rotated), np.vecdot(x, x)[:, None]
            is_left = np.vecdot(rotated, rotated)[:, None] > 1e3 * COLLINEAR * squares
            for run in block_slices(len(units), max(x.shape)):
                own = run.start + np.flatnonzero(units[run])
                known = 1.0 - missing[own].T
                people = known.sum(axis=0)
                # A variant loses more than a typical one if its carriers lack the trait.
                spread = x**2 @ known - (x @ known) ** 2 / people
                spread[~is_left | (spread <= COLLINEAR * squares)] = np.nan
                precision = information[:, fitted.step[own]] * fitted.kept[own]
                precision = precision * spread / squares * len(known) / people
                beta, df = rotated @ fitted.residuals[own].T / precision, fitted.df[own] - 1
                se = np.sqrt(np.maximum(fitted.squares[own] / precision - beta**2, 0) / df)
                n = people - uncalled @ known
                add_effects(found, own, n, beta * units[own], se * (units * widening)[own], df)
            return found

        return effects

    @cached_property
    def _single(self) -> _Fitted:
        missing = self.traits.missing
        return _Fitted(self._model, self.traits.values, missing if len(missing) else None)

    @cached_property
    def _joint(self) -> _Joint:
        spectrum, spread, components = self._spectrum, self._model.spread, self.traits.components
        weighted = spectrum.rotate(components) * spectrum.weights[_TYPICAL_STEP]
        canonical = linalg.eigh(weighted * spectrum.values @ weighted.T, weighted @ weighted.T)[1].T
        unseen = self.traits.missing.all(axis=0) if len(self.traits.missing) else None
        missing = None if unseen is None else np.broadcast_to(unseen, components.shape)
        fitted = _Fitted(self._model, canonical @ components, missing)
        information = spectrum.weights[fitted.step] @ spread / spread.sum()
        # The combinations are estimates. So their tests are brought to variance 1, and made
        # uncorrelated, by a sandwich estimate, which does not rest on the model of the traits.
        scaled = fitted.residuals / np.sqrt(information * fitted.kept * fitted.squares)[:, None]
        covariance = self._model.sandwich(scaled.astype(np.float32), int(fitted.step.mean()), True)
        covariance *= self.space.df / spread.sum()
        whitener = matrix_power(covariance, -0.5)
        transfer = whitener * np.sqrt(information / fitted.squares) @ canonical
        return _Joint(fitted, information, whitener.astype(np.float32), transfer.astype(np.float32))
