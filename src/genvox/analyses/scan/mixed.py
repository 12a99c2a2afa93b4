"""Whether a mixed model helps, which kind suits the cohort, and each chromosome's null model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from genvox.analyses.scan import lmm, polygenic
from genvox.analyses.scan.null_model import Gain, NullModel
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scan.traits import Allocate, Traits, check_size, prepare_traits
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, thinned
from genvox.core.notes import note, warn
from genvox.core.records import as_arrays, from_arrays
from genvox.io.shelf import shelve
from genvox.population.model import LARGEST_BLOCK, Population
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants
from genvox.stats.incomplete import standard_residuals

NONE, EXACT, POLYGENIC = "none", "exact", "polygenic"
_MOST_EXACT = 5000
"""People. Beyond that, an eigendecomposition for each chromosome outlasts the scan."""
_LEAST_GAIN = {EXACT: 0.05, POLYGENIC: 0.02}
"""The exact model must gain more, since only its tests assume something about the traits."""
_LEAST_Z = 2.0
"""The typical trait must be heritable by this many standard errors, or the gain is chance."""
_FEWEST_MARKERS = 500
"""Fewer are a panel of candidates, which says little about the rest of the genome."""
_SAMPLED_TRAITS = 64


@dataclass(frozen=True)
class NullModels:
    """The traits and the people, ready for the variants of any chromosome."""

    kind: str
    population: Population
    space: SampleSpace
    """The rows in which variants meet `traits`."""
    traits: Traits
    robust: bool
    is_standard: bool
    """Whether a mixed model's effects on single traits are left uncorrected for a shared home."""
    shelf: Mapping[str, Array] = field(default_factory=dict)
    """What a mixed model keeps for each group of chromosomes."""

    @property
    def n_components(self) -> int:
        """How many ancestry components were added to the covariates."""
        return int(self.space.covariates.shape[1] - self.population.given_covariates.shape[1])

    def without(self, group: int) -> NullModel:
        """The model for a group's variants. The last one is kept, so ask for a group at a time."""
        last = self.__dict__.setdefault("_last", {})
        if (key := None if self.kind == NONE else group) not in last:
            last.clear()
            last[key] = self._make(group)
        model: NullModel = last[key]
        return model

    def _make(self, group: int) -> NullModel:
        if self.kind == POLYGENIC:
            predictions = self.shelf[str(group)]
            return polygenic.PolygenicModel(self.traits, self.population, self.robust, predictions)
        parts = self.traits, self.space, self.population, self.robust
        if self.kind == EXACT:
            model = from_arrays(lmm.LeftOut, self.shelf, f"{group}.")
            return lmm.LinearMixedModel(*parts, model, self.is_standard)
        return NullModel(*parts)


def fit_null_models(
    spec: ScanSpec,
    matrix: Matrix,
    population: Population,
    markers: Variants,
    marker_group: Indices,
    groups: list[int],
    allocate: Allocate = lambda _, shape, kind: np.empty(shape, kind),
    path: Path | None = None,
) -> NullModels:
    """`groups` are those that have variants to test. A mixed model keeps its arrays at `path`."""
    check_size(population.space)
    most = LARGEST_BLOCK if population.is_pedigree else _MOST_EXACT
    kind = EXACT if matrix.n_samples <= most else POLYGENIC
    space, is_standard = population.space, True
    if kind == EXACT:
        space = SampleSpace(population.fixed_effects(spec.ancestry))
    genome: lmm.Genome | polygenic.Predictor | None = None
    if _is_possible(spec.mixed_model, marker_group):
        if kind == EXACT:
            genome = lmm.Genome(markers, marker_group, space, population)
        else:
            genome = polygenic.Predictor(markers, marker_group, space)
        if spec.mixed_model:
            note("A mixed model is used, as `mixed_model` asks.")
        elif not len(sample := _sample(matrix, space, spec.robust)):
            genome = None
        elif population.is_pedigree and kind == EXACT:
            note("A mixed model is used, as in any pedigree.")
            is_standard = genome.expected_gain(sample).heritability_z >= _LEAST_Z
        elif not _helps(genome.expected_gain(sample), kind):
            genome = None
    if genome is None:
        kind, space = NONE, population.space
    traits = prepare_traits(matrix, space, spec.robust, spec.seed, allocate)

    def arrays() -> Iterator[tuple[str, Array]]:
        if isinstance(genome, lmm.Genome):
            for group, model in genome.leave_each_out(groups):
                yield from as_arrays(model, f"{group}.").items()
        elif genome:
            for group, predictions in genome.leave_each_out(traits.components, groups):
                yield str(group), predictions

    shelf = shelve(arrays(), path) if genome or path else {}
    return NullModels(kind, population, space, traits, spec.robust, is_standard, shelf)


def _is_possible(asked: bool | None, group: Indices) -> bool:
    placed = group[group >= 0]
    if asked is False:
        note("No mixed model is used, as `mixed_model` asks.")
    elif len(np.unique(placed)) < 2:
        (warn if asked else note)(
            "No mixed model is used: it needs variants on at least two chromosomes."
        )
    elif not asked and len(placed) < _FEWEST_MARKERS:
        note(f"No mixed model is used: {len(placed):,} variants are too few to stand for a genome.")
    else:
        return True
    return False


def _sample(matrix: Matrix, space: SampleSpace, robust: bool) -> Array:
    some = matrix.read(thinned(np.arange(matrix.n_features), _SAMPLED_TRAITS))
    values, sd = standard_residuals(some, space.covariates, robust)
    return values[sd > 0]


def _helps(gain: Gain, kind: str) -> bool:
    least = _LEAST_GAIN[kind]
    if not gain.heritability_z >= _LEAST_Z:
        note("No mixed model is used: the measures are not clearly heritable in this cohort.")
    elif gain.chi_square < least:
        note(f"No mixed model is used: it would be worth under {least:.0%} more people.")
    else:
        note(
            "A mixed model is used: for a typical measure it is worth about "
            f"{gain.chi_square:.0%} more people."
        )
        return True
    return False
