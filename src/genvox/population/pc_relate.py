"""Relatedness beside ancestry, after PC-Relate (Conomos et al., 2016).

Two people's relatedness is the correlation of their z-scored markers, once those are rid of the
ancestry components. It is twice their kinship: 1 for identical twins, and about 0.5 for siblings.
"""

from dataclasses import replace

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices, thinned
from genvox.population.pedigree import join_families
from genvox.stats.folds import members_of
from genvox.stats.relationship import Family, Relationship

RELATED = 0.1
"""The least relatedness that makes a family, about that of first cousins."""
IDENTICAL = 0.95
"""Genotyping errors keep identical twins a little under 1."""
_CLEAR = 0.4
"""Strangers who share a few long haplotypes do not reach this."""
_SD_PER_MAD = 1.4826


def profiles(markers: Array, without: Array) -> Array:
    """People by markers, less some components, so that inner products are correlations."""
    left = markers @ without.T @ without
    np.subtract(markers, left, out=left)
    left /= np.maximum(np.sqrt(np.einsum("ji,ji->i", left, left)), 1e-10)
    return left.T


def relationship_within(family: Indices, profiles: Array) -> Relationship:
    """The correlations among the members of each family."""
    groups = [members for members in members_of(family) if len(members) > 1]
    if not groups:
        return Relationship()
    own = np.split(profiles[np.concatenate(groups)], np.cumsum(list(map(len, groups)))[:-1])
    blocks = [(each @ each.T).astype(float) for each in own]
    for block in blocks:
        np.fill_diagonal(block, 1)
    return Relationship.of(list(map(Family, groups, blocks)))


def shrunk(relationship: Relationship, profiles: Array) -> Relationship:
    """Each correlation drawn towards those of all families, as far as it is noise."""
    if not relationship:
        return relationship
    pairs, entries = relationship.pairs(-np.inf)[2], relationship.entries
    reliability, mean = max(0, 1 - _noise(profiles) ** 2 / max(pairs.var(), 1e-12)), pairs.mean()
    entries = np.where(entries > IDENTICAL, entries, mean + reliability * (entries - mean))
    return replace(relationship, entries=entries)


def pairs_above(profiles: Array, level: float) -> tuple[Indices, Indices, Array]:
    """The two ends of each pair whose relatedness exceeds a level, and that relatedness."""
    found = []
    for run in block_slices(len(profiles), len(profiles)):
        r = profiles[run] @ profiles[run.start :].T
        a, b = np.nonzero(np.triu(r > level, 1))
        found.append((run.start + a, run.start + b, r[a, b]))
    a, b, relatedness = map(np.concatenate, zip(*found, strict=True))
    return a, b, relatedness


def find_relatives(family: Indices, profiles: Array) -> Indices:
    """Join the families of any two people who are more alike than chance makes any pair."""
    family = np.unique(family, return_inverse=True)[1]
    # The largest of n² / 2 normal values is about the root of 4 log n.
    least = max(RELATED, (np.sqrt(4 * np.log(len(family))) + 0.5) * _noise(profiles))
    a, b, relatedness = pairs_above(profiles, min(least, 0.9))
    # Without one clear pair, all that pass are strangers who share a few long haplotypes.
    return join_families(family, a, b) if (relatedness > min(2 * least, _CLEAR)).any() else family


def _noise(profiles: Array) -> float:
    """The spread of the correlations among strangers, from the median of a sample of pairs."""
    some = profiles[thinned(np.arange(len(profiles)), 500)]
    return _SD_PER_MAD * float(np.median(np.abs(some @ some.T)))
