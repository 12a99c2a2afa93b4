"""What acts on all chromosomes at once, found from the genotypes: relatives and ancestry."""

from dataclasses import dataclass

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import thinned
from genvox.core.notes import note, warn
from genvox.population import pc_relate, pedigree
from genvox.population.markers import select_markers, unlinked_parts
from genvox.population.pca import HELD_VALUES, MarkerPCA, count_replicated, is_local
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants
from genvox.stats.relationship import Decorrelation, Relationship

_MOST_COMPONENTS = 30
"""As many as studies of several continents use; and at most one for ten people or markers."""
_RELATEDNESS_MARKERS = 10_000
"""They give relatedness to within 0.01, which is enough to tell first cousins from strangers."""
LARGEST_BLOCK = 8000
"""The most people whose relationship matrix is decomposed whole: in about 2 minutes and 2 GB."""
_CLOSE = 0.25
"""The relatedness of half-siblings."""


@dataclass(frozen=True)
class Population:
    """The ancestry and relatives of some people."""

    space: SampleSpace
    """Its covariates end with the ancestry components, and it decorrelates the relatives."""
    relationship: Relationship
    homes: Indices
    """A code from 0 for each person, which is equal for siblings, and for parents and children."""
    n_components: int
    spans_genome: bool
    """Whether the markers were enough to tell ancestry and relatives from a single locus."""
    is_pedigree: bool = False
    """Whether most people have many relatives, as in an animal stock or an isolate.

    The leading components are then the pedigree's branches, and families run into each other.
    """

    @classmethod
    def of_strangers(cls, covariates: Array) -> "Population":
        return cls(SampleSpace(covariates), Relationship(), np.arange(len(covariates)), 0, True)

    @property
    def given_covariates(self) -> Array:
        covariates = self.space.covariates
        return covariates[:, : covariates.shape[1] - self.n_components]

    @property
    def components(self) -> Array:
        """People by ancestry components."""
        return self.space.covariates[:, self.given_covariates.shape[1] :]

    @property
    def has_close_relatives(self) -> bool:
        found = self.spans_genome and len(self.relationship.pairs(_CLOSE)[0]) > 0
        return found or self.is_pedigree

    @property
    def has_homes(self) -> bool:
        return bool(0 < self.homes.max() < len(self.homes) - 1)

    def fixed_effects(self, wanted: int | None) -> Array:
        """The covariates of a mixed model. Its random effect carries a pedigree's branches."""
        is_carried = wanted is None and self.is_pedigree
        return self.given_covariates if is_carried else self.space.covariates

    def warn_if_blind(self, wanted: int | None) -> None:
        if wanted is None and not self.spans_genome:
            warn(TOO_FEW_MARKERS)


TOO_FEW_MARKERS = (
    "The variants are too few or too close together to tell ancestry from a locus, so no ancestry "
    "components are added. In a cohort of several ancestries, give components from the whole "
    "genome as covariates."
)


def find_population(
    variants: Variants,
    covariates: Array,
    family: Indices,
    wanted: int | None,
    search: bool,
    seed: int,
    genome: Variants | None = None,
) -> Population:
    """Allow for the known families, for those that a `search` finds, and for ancestry.

    `wanted` is the number of ancestry components, or None for as many as the data call for.
    Ancestry makes strangers look related, and relatives make components that look like ancestry.
    So, as in PC-AiR and PC-Relate (Conomos et al., 2015 and 2016), each is found beside the other:
    relatives beside all components, and the components then among decorrelated people.

    In a pedigree, the weak links between families add up. So there `relationship` has all pairs,
    measured on the variants of `genome`, by default the same ones. Decorrelating all those would
    take most of any effect away, and is left to a mixed model.
    """
    rng, plain = np.random.default_rng(seed), SampleSpace(covariates)
    which = select_markers(variants, covariates)
    part = unlinked_parts(variants.chromosome[which], variants.position[which])
    most = min(_MOST_COMPONENTS, plain.df // 10, len(which) // 10)
    if not (spans_genome := bool(most and part.any())):
        wanted = wanted or 0
    search, relationship = search and bool(part.any()), Relationship()
    is_pedigree = spans_genome and pedigree.is_pedigree(variants, which)
    is_one_family = is_pedigree and len(family) <= LARGEST_BLOCK

    def relatives_beside(components: Array) -> Relationship:
        profiles = pc_relate.profiles(z, components)
        joined = pc_relate.find_relatives(family, profiles) if search else family
        return pc_relate.shrunk(pc_relate.relationship_within(joined, profiles), profiles)

    pca = MarkerPCA(variants, which, plain)
    if len(which) and (search or len(np.unique(family)) < len(family)):
        some = _for_relatedness(variants, which, plain)
        z = some.values
        relationship = relatives_beside(some.components(some.start(most, rng)) if most else z[:0])
        if relationship:
            space = SampleSpace(covariates, Decorrelation.of(relationship))
            pca = MarkerPCA(variants, which, space)

    count = count_replicated(pca, part, most, rng) if wanted is None else min(wanted, len(which))
    found = pca.components(pca.start(count, rng)) if count else np.empty((0, pca.n), np.float32)
    if wanted is None and count:
        found = found[~is_local(pca, found, variants.chromosome[which])]
    covariates = np.hstack([covariates, pca.space.to_people(found).T])
    if relationship:
        relationship = relatives_beside(SampleSpace(covariates).basis.T)
    if relationship and not is_one_family:
        sizes = relationship.sizes
        families = "one family" if len(sizes) == 1 else f"{len(sizes):,} families"
        note(
            f"{sizes.sum():,} people in {families} are allowed for, by the correlation of their "
            "genotypes."
        )
    space = SampleSpace(covariates, Decorrelation.of(relationship))
    homes = np.arange(len(family))
    if is_one_family:
        note("Most people have many relatives, so the cohort is treated as one pedigree.")
        profiles = relatedness_profiles(genome or variants, covariates)
        relationship = pc_relate.relationship_within(np.zeros_like(family), profiles)
        profiles = relatedness_profiles(genome or variants, plain.covariates)
        homes = pedigree.sibships(profiles @ profiles.T)
    elif spans_genome:
        homes = pedigree.households(len(family), *relationship.pairs(pedigree.SECOND_DEGREE))
    return Population(space, relationship, homes, len(found), spans_genome, is_pedigree)


def relatedness_profiles(variants: Variants, covariates: Array) -> Array:
    """People by some of the variants, beside covariates. Inner products are their relatedness."""
    everything = np.arange(variants.matrix.n_features)
    z = _for_relatedness(variants, everything, SampleSpace(covariates)).values
    return pc_relate.profiles(z, z[:0])


def _for_relatedness(variants: Variants, which: Indices, space: SampleSpace) -> MarkerPCA:
    most = min(_RELATEDNESS_MARKERS, HELD_VALUES // len(variants.rows))
    return MarkerPCA(variants, thinned(which, most), space)
