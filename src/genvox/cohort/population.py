"""A study's ancestry and relatives: found once for its cohort, and read by every analysis."""

from typing import NamedTuple

import numpy as np

from genvox.cohort.cohort import People
from genvox.core.kinds import Array, Indices
from genvox.core.notes import note, warn
from genvox.core.records import from_arrays
from genvox.io.layout import Layout
from genvox.io.store import Store
from genvox.population import pc_relate, pedigree
from genvox.population.model import LARGEST_BLOCK, Population, find_population, relatedness_profiles
from genvox.population.variants import Variants
from genvox.stats.relationship import Relationship

_SEARCHED_AGAIN = 5000
"""In a larger cohort, relatives are those that QC found, if it found any that can be used."""
_MOST_SIBSHIPS = 0.75
"""As a share of the people. With more, under a quarter of them are left to compare."""
_LEAKING = 0.05
"""The share of people with a first-degree relative outside their group, above which held-out
people no longer count as new."""


class Kin(NamedTuple):
    """What is known of relatives before the search: one code for each person's family."""

    declared: Indices
    known: Indices
    """Those, joined by the pairs that QC found."""

    @property
    def needs_search(self) -> bool:
        is_joined = len(np.unique(self.known)) < len(np.unique(self.declared))
        return len(self.known) <= _SEARCHED_AGAIN or not is_joined


class Relatives(NamedTuple):
    """The fields of `People` of the same names."""

    family: Indices
    relationship: Relationship
    sibships: Indices = np.empty(0, int)
    leaks: bool = False
    is_cut: bool = False


def find_for_cohort(
    layout: Layout, rows: Indices, covariates: Array, kin: Kin, wanted: int | None, seed: int
) -> Population:
    """`rows` are the people's samples in the genetics stores."""
    markers = _variants(layout, layout.markers, rows, [])
    genome = _variants(layout, layout.genome, rows, [])
    return find_population(markers, covariates, kin.known, wanted, kin.needs_search, seed, genome)


def population_of(
    layout: Layout, people: People, wanted: int | None = None, seed: int = 0
) -> Population:
    """The cohort's own. For a `wanted` number of components it is found again."""
    with np.load(layout.population) as saved:
        population, kin = from_arrays(Population, saved), Kin(saved["declared"], saved["known"])
    if wanted is None or wanted == population.n_components:
        return population
    covariates = population.given_covariates
    return find_for_cohort(layout, people.store_rows[0], covariates, kin, wanted, seed)


def declared_families(layout: Layout) -> Indices:
    """A code for each person, which is equal within the families of `folds.family`."""
    with np.load(layout.population) as saved:
        return np.asarray(saved["declared"])


def genome_of(layout: Layout, people: People, names: list[str]) -> Variants:
    """The variants of relationship matrices. They span the genome where the features may not."""
    return _variants(layout, layout.genome, people.store_rows[0], names)


def _variants(layout: Layout, store: Store, rows: Indices, names: list[str]) -> Variants:
    return Variants.stored(store if len(store.features()) else layout.genetics.store, rows, names)


def relatives_for_folds(
    layout: Layout, rows: Indices, population: Population, kin: Kin, covariates: Array
) -> Relatives:
    """Families that folds can hold, and their relationship beside the analyses' `covariates`."""
    genome = _variants(layout, layout.genome, rows, [])
    if population.is_pedigree:  # its branches were taken for ancestry, and their links with them
        profiles = relatedness_profiles(genome, population.given_covariates)
        a, b, relatedness = pc_relate.pairs_above(profiles, pedigree.SECOND_DEGREE)
    else:
        a, b, relatedness = population.relationship.pairs(pc_relate.RELATED)
    family = whole = pedigree.join_families(kin.known, a, b)
    if pedigree.is_too_large(whole):
        family = pedigree.cut_weakest_links(kin.declared, a, b, relatedness)
    profiles, leaks = relatedness_profiles(genome, covariates), False
    if (cut := family[a] != family[b]).any():
        ends = pc_relate.pairs_above(profiles, pedigree.FIRST_DEGREE)[:2]
        exposed = len(np.unique(np.array(ends)[:, family[ends[0]] != family[ends[1]]]))
        leaks = exposed > _LEAKING * len(family)
        (warn if leaks else note)(
            f"One pedigree holds {np.bincount(whole).max():,} of the {len(family):,} people, so "
            f"for the folds it is cut at its weakest links, into {family.max() + 1:,} groups. That "
            f"parts {cut.sum():,} related pairs, the closest with a relatedness of "
            f"{relatedness[cut].max():.2f}. Beside the covariates, {exposed:,} people are as "
            "close as siblings to someone in another group. Held-out correlations therefore hold "
            "for new members of this pedigree, and may be lower in strangers."
        )
    blocks = np.zeros_like(whole) if population.is_pedigree else whole
    if np.bincount(blocks).max() > LARGEST_BLOCK:
        blocks, leaks = family, True
        warn(
            f"The pedigree has over {LARGEST_BLOCK:,} people, so only the relatives within each "
            "group are allowed for. But for the scan with a mixed model, p-values may be too small."
        )
    relationship = pc_relate.relationship_within(blocks, profiles)
    sibships = population.homes[:0]
    if population.is_pedigree and population.homes.max() < _MOST_SIBSHIPS * len(family):
        sibships = population.homes
        note(
            f"Permutation tests compare only siblings, within {sibships.max() + 1:,} sibships that "
            "the genotypes show. What differs between families cannot mislead them."
        )
    elif population.is_pedigree:
        warn(
            "This pedigree has too few siblings to compare only those. The permutation tests of "
            "sparse CCA may be misled by whatever its branches share."
        )
    return Relatives(family, relationship, sibships, leaks, bool(cut.any()))


def identical_pairs(population: Population, samples: Array) -> list[tuple[str, str]]:
    a, b, _ = population.relationship.pairs(pc_relate.IDENTICAL)
    return (
        list(zip(samples[a].tolist(), samples[b].tolist(), strict=True)) * population.spans_genome
    )
