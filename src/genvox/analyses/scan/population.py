"""What acts on all chromosomes at once, found from the genotypes: relatives and ancestry."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genvox.analyses.scan.markers import HELD_VALUES, Markers
from genvox.analyses.scan.people import Family, Rows, Variants
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import block_slices
from genvox.core.notes import note, warn
from genvox.stats.folds import members_of

_CANDIDATES, _MARKERS, _KIN_MARKERS = 100_000, 50_000, 10_000
_WINDOW, _MARKER_R2 = 256, 0.2
_MOST_COMPONENTS, _PARTS = 30, 5
_FAR = 20e6
"""Base pairs. A chromosome that is alone counts as several parts if each can be this long."""
_REPLICATED = 3.0
_RELATED = 0.1
"""The least correlation of two genomes that makes a family, about that of first cousins."""


class Population(NamedTuple):
    rows: Rows
    components: int
    """How many ancestry components were added to the covariates."""


def find_population(
    variants: Variants,
    covariates: Array,
    family: Indices,
    wanted: int | None,
    search: bool,
    seed: int,
) -> Population:
    """Allow for declared families, for those that a `search` finds, and for ancestry.

    Ancestry makes strangers look related, and relatives make components that look like ancestry.
    So relatives are found beside all components, and the components then among decorrelated rows.
    """
    rng, plain = np.random.default_rng(seed), Rows.of([], covariates)
    which = _choose_markers(variants, plain)
    part = _parts(variants.chromosome[which], variants.position[which])
    most = min(_MOST_COMPONENTS, plain.df // 10, len(which) // 10)
    if wanted is None and not (most and part.any()):
        warn(
            "The variants are too few or too close together to tell ancestry from a locus, so the "
            "scan adds no ancestry components. In a cohort of several ancestries, give components "
            "from the whole genome as covariates."
        )
        wanted = 0
    families: list[Family] = []
    search = search and bool(part.any())
    markers = Markers(variants, which, plain)
    if len(which) and (search or len(np.unique(family)) < len(family)):
        some = Markers(variants, _spread(which, min(_KIN_MARKERS, HELD_VALUES // markers.n)), plain)
        z = some.values
        leading = some.components(some.start(most, rng)) if most else z[:0]
        if families := _families(family, _profiles(z, leading), search):
            markers = Markers(variants, which, Rows.of(families, covariates))

    count = _replicated(markers, part, most, rng) if wanted is None else min(wanted, len(which))
    found = np.empty((0, markers.n), np.float32)
    if count:
        found = markers.components(markers.start(count, rng))
    if wanted is None and count:
        found = found[~_is_local(markers, found, variants.chromosome[which])]
    covariates = np.hstack([covariates, markers.rows.to_people(found).T])
    if families:
        families = _families(family, _profiles(z, Rows.of([], covariates).basis.T), search)
    if families:
        note(
            f"{sum(len(each.members) for each in families):,} people in {len(families):,} "
            "families are allowed for, by the correlation of their genotypes."
        )
    return Population(Rows.of(families, covariates), len(found))


def _spread(values: Indices, most: int) -> Indices:
    return values[np.arange(most) * len(values) // most] if len(values) > most else values


def _choose_markers(variants: Variants, rows: Rows) -> Indices:
    """Variants in little LD, by their place, without those that a few people dominate."""
    order = _spread(np.lexsort((variants.position, variants.chromosome)), _CANDIDATES)
    people = _spread(np.arange(len(variants.rows)), 2000)
    some, plain = (
        variants._replace(rows=variants.rows[people]),
        Rows.of([], rows.covariates[people]),
    )
    kept, before = [], np.empty((0, len(people)), np.float32)
    for run in np.split(order, range(_WINDOW, len(order), _WINDOW)):
        x = plain.read(some, run)
        kurtosis = len(people) * np.vecdot(x * x, x * x)  # about 11 at an allele frequency of 0.05
        free = (kurtosis > 0) & (kurtosis < 12) & ~((x @ before.T) ** 2 > _MARKER_R2).any(axis=1)
        run, x = run[free], x[free]
        linked, free = np.triu((x @ x.T) ** 2 > _MARKER_R2, 1), np.ones(len(run), bool)
        for k in np.flatnonzero(linked.any(axis=1)):
            free &= ~(linked[k] & free[k])
        kept.append(run[free])
        before = np.vstack([before, x[free]])[-_WINDOW:]
    return _spread(np.concatenate(kept), _MARKERS)


def _parts(chromosome: Indices, position: Array) -> Indices:
    """Up to five runs of markers, of about equal size, that are not in LD with each other."""
    if len(np.unique(chromosome)) > 1:
        unit = chromosome
    elif position.any():
        unit = (position - position.min()) // _FAR
    else:
        unit = np.arange(len(position)) // _WINDOW
    _, first, number = np.unique(unit, return_index=True, return_inverse=True)
    return np.unique(first * _PARTS // max(len(unit), 1), return_inverse=True)[1][number]


def _replicated(markers: Markers, part: Indices, most: int, rng: np.random.Generator) -> int:
    """How many components to take, from those that explain a part that they were not learned on.

    One that is a region's haplotypes, or noise, explains no more than with its signs shuffled.
    """
    parts = [slice(own[0], own[-1] + 1) for own in members_of(part)]
    signs, starts = [], []
    for _ in parts:
        starts.append(markers.start(most, rng))
        signs.append([rng.choice(np.array([-1, 1], np.int8), (most, markers.n)) for _ in range(3)])
    excess, variance = np.zeros(most), 0.0
    learned = markers.components_without(parts, np.array(starts))
    for run, vectors, own in zip(parts, learned, signs, strict=True):
        shuffled = np.vstack([vectors * each for each in own])
        markers.rows.project(shuffled)
        both = np.vstack([vectors, shuffled / np.linalg.norm(shuffled, axis=1, keepdims=True)])
        explained = (markers.loadings(both, run) ** 2).sum(axis=0)
        excess += explained[:most] - explained[most:].mean()
        variance += 2 * explained[most:].var()  # any two parts meet twice
    passing = np.flatnonzero(excess > _REPLICATED * np.sqrt(variance))
    # Finer structure is smeared over the components that follow, so take as many again.
    return min(2 * (int(passing[-1]) + 1), most) if len(passing) else 0


def _is_local(markers: Markers, components: Array, chromosome: Indices) -> Mask:
    """Whether most of a component comes from one chromosome, out of all proportion."""
    squares = markers.loadings(components) ** 2
    own = [(squares[rows].sum(axis=0), len(rows)) for rows in members_of(chromosome)]
    total = squares.sum(axis=0)
    return np.any([got > max(0.5, 3 * size / len(squares)) * total for got, size in own], axis=0)


def _profiles(markers: Array, without: Array) -> Array:
    """People by markers, less some components, so that inner products are correlations."""
    left = markers @ without.T @ without
    np.subtract(markers, left, out=left)
    left /= np.maximum(np.sqrt(np.einsum("ji,ji->i", left, left)), 1e-10)
    return left.T


def _noise(profiles: Array) -> float:
    """The spread of the correlations among strangers, from the median of a sample of pairs."""
    some = profiles[_spread(np.arange(len(profiles)), 500)]
    return 1.4826 * float(np.median(np.abs(some @ some.T)))


def _with_found(family: Indices, profiles: Array) -> Indices:
    """Join the families of any two people who are more alike than chance makes any pair."""
    n, family = len(family), np.unique(family, return_inverse=True)[1]
    least = max(_RELATED, (np.sqrt(4 * np.log(n)) + 0.5) * _noise(profiles))
    pairs = [
        run.start + np.argwhere(profiles[run] @ profiles[run.start :].T > min(least, 0.9))
        for run in block_slices(n, n)
    ]
    a, b = np.vstack(pairs).T
    # Strangers who share a few long haplotypes pass too. Without one clear pair, all are such.
    if not (np.vecdot(profiles[a[a < b]], profiles[b[a < b]]) > min(2 * least, 0.4)).any():
        return family
    ends = family[np.array([a, b])]
    links = sparse.coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(n, n))
    return connected_components(links, directed=False)[1][family]


def _families(family: Indices, profiles: Array, search: bool) -> list[Family]:
    """Each family's correlations, drawn towards those of all families as far as they are noise."""
    family = _with_found(family, profiles) if search else family
    groups = [members for members in members_of(family) if len(members) > 1]
    if not groups:
        return []
    own = np.split(profiles[np.concatenate(groups)], np.cumsum(list(map(len, groups)))[:-1])
    blocks = [(each @ each.T).astype(float) for each in own]
    pairs = np.concatenate([block[np.triu_indices(len(block), 1)] for block in blocks])
    trust = max(0, 1 - _noise(profiles) ** 2 / max(pairs.var(), 1e-12))
    for block in blocks:
        block[:] = np.where(block > 1 - 0.05, block, pairs.mean() + trust * (block - pairs.mean()))
        np.fill_diagonal(block, 1)
    return list(map(Family, groups, blocks))
