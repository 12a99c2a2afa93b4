"""From related pairs to families, and from one large pedigree to groups that folds can hold."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from genvox.core.errors import examples
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices, thinned
from genvox.core.notes import warn
from genvox.population.variants import Variants

FIRST_DEGREE, SECOND_DEGREE = 0.354, 0.177
"""Bounds on relatedness: halfway, on a log scale, to the next degree (Manichaikul et al., 2010)."""
LARGEST_FAMILY = 0.2
"""A family with a larger share of the people does not fit into one of five folds."""
_SIBLINGS = 0.4
"""Mean relatedness is about 0.5 within a litter, and up to 0.35 between those of a closed stock."""
_HOUSEHOLD = 2.75
"""Summed relatedness. Studies of twins, siblings and parents have at most five others in a home."""
_REPLICATED = 0.05
"""The least mean relatedness of picked pairs on the other half. That of noise is below zero."""
_SAMPLED_MARKERS, _SAMPLED_PEOPLE = 2000, 100
_GROUPS = 25
"""A cut pedigree gives at least this many groups: five outer folds of five."""


def join_families(family: Indices, a: Indices, b: Indices) -> Indices:
    """Codes from 0, in order of appearance, once each pair (a, b) is of one family."""
    n, family = len(family), np.unique(family, return_inverse=True)[1]
    links = sparse.coo_array((np.ones(len(a)), (family[a], family[b])), shape=(n, n))
    return _in_order(connected_components(links, directed=False)[1][family])


def is_too_large(family: Indices) -> bool:
    return bool(np.bincount(family).max() > LARGEST_FAMILY * len(family))


def is_pedigree(variants: Variants, markers: Indices) -> bool:
    """Whether the typical person has more close relatives than a household holds.

    Components cannot tell a large family from an ancestry, so this goes by KING-robust kinship
    (Manichaikul et al., 2010). Relatives are picked on one half of the genome and measured on
    the other, so that the noise of few markers counts for nothing.
    """
    some = thinned(np.arange(len(variants.rows)), _SAMPLED_PEOPLE)
    picking, measured = (_king(variants, half, some) for half in np.array_split(markers, 2))
    picking[np.arange(len(some)), some] = 0
    close = np.where(picked := picking > SECOND_DEGREE, measured, 0)
    is_real = close.sum() > _REPLICATED * picked.sum()
    return bool(is_real and np.median(close.sum(axis=1)) > _HOUSEHOLD)


def _king(variants: Variants, markers: Indices, some: Indices) -> Array:
    """Some people by everyone: twice their kinship, with missing calls at the mean."""
    n, markers = len(variants.rows), thinned(markers, _SAMPLED_MARKERS)
    products, (squares, heterozygous) = np.zeros((len(some), n)), np.zeros((2, n))
    for run in block_slices(len(markers), n):
        means = np.full(len(markers[run]), np.nan)
        x = variants.matrix.centred(markers[run], variants.rows, means)
        products += x[:, some].T @ x
        squares += np.einsum("ji,ji->i", x, x)
        heterozygous += (np.abs(x + means[:, None] - 1) < 0.5).sum(axis=0)
    distance = squares[some, None] + squares - 2 * products
    fewer = np.minimum(heterozygous[some, None], heterozygous)
    return np.where(fewer > 0, 1 - distance / np.maximum(2 * fewer, 1), 0)


def households(n: int, a: Indices, b: Indices, relatedness: Array) -> Indices:
    """The groups that first-degree pairs make; none if those chain too many people.

    In a short genome siblings scatter widely around a half. Those who share little must not be
    missed, so the bound lies three of their standard deviations below it, where that is lower.
    """
    above = relatedness[(relatedness > 0.5) & (relatedness < 0.9)] - 0.5
    close = relatedness > min(
        FIRST_DEGREE, 0.5 - 3 * np.sqrt(np.sum(above**2) / max(len(above), 1))
    )
    homes = join_families(np.arange(n), a[close], b[close])
    return np.arange(n) if is_too_large(homes) else homes


def sibships(relatedness: Array) -> Indices:
    """The litters of a pedigree, by average linkage. Single pairs would chain them together."""
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    tree = linkage(np.maximum(squareform(1 - relatedness, checks=False), 0), "average")
    return _in_order(fcluster(tree, 1 - _SIBLINGS, "distance"))


def home_sums(homes: Indices, values: Array) -> Array:
    """People by anything, summed within each home."""
    members = np.ones(len(homes), values.dtype), (homes, np.arange(len(homes)))
    return np.asarray(sparse.csr_array(members) @ values)


def cut_weakest_links(declared: Indices, a: Indices, b: Indices, strength: Array) -> Indices:
    """Families that are small enough to be dealt into folds. Declared ones stay whole.

    Pairs are joined from the closest down, as in Kruskal's algorithm, unless the group that they
    make would be too large. Only the families that are too large are cut.
    """
    whole = join_families(declared, a, b)
    if not is_too_large(whole):
        return whole
    n, parent = len(declared), list(range(len(declared)))
    codes = np.unique(declared, return_inverse=True)[1]
    size, most = np.bincount(codes, minlength=n).tolist(), max(n // _GROUPS, 2)
    is_cut = np.bincount(whole)[whole] > LARGEST_FAMILY * n

    def root(group: int) -> int:
        while parent[group] != group:
            parent[group] = group = parent[parent[group]]
        return group

    order = np.argsort(-strength, kind="stable")
    ends = codes[a[order]].tolist(), codes[b[order]].tolist(), is_cut[a[order]].tolist()
    for one, other, bounded in zip(*ends, strict=True):
        one, other = root(one), root(other)
        if one != other and not (bounded and size[one] + size[other] > most):
            parent[other], size[one] = one, size[one] + size[other]
    return _in_order(np.array([root(code) for code in codes.tolist()]))


def warn_of_duplicates(pairs: list[tuple[str, str]]) -> None:
    if pairs:
        named = examples(f"{a} and {b}" for a, b in pairs)
        warn(
            f"{len(pairs):,} {'pair' if len(pairs) == 1 else 'pairs'} of people with the same "
            f"genotypes could be identical twins or duplicates of one person ({named}). They are "
            "kept, as twins. To remove one of each pair, set `genetics.qc.kinship: 0.354`."
        )


def _in_order(labels: Indices) -> Indices:
    _, first, number = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[number]
