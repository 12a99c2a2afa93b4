"""Structure learned from the correlations of a design's features, never all held at once."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numba import njit

from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.structure.types import Graph

MAX_EXACT_FEATURES = 4000
"""The most features that are clustered from their full correlation matrix."""

_BLOCK, _BAND = 1024, 256
_DECIMALS = 10  # so that rounding error, and with it the order of rows, never breaks a tie


def chance_level(design: Design) -> float:
    """The |r| that a feature exceeds with any of p independent others one time in twenty."""
    from scipy.special import stdtrit

    freedom = max(design.n - 2, 1)
    t = stdtrit(freedom, 0.025 / design.p)
    return float(abs(t) / np.sqrt(freedom + t * t))


def strongest_pairs(
    design: Design, threshold: float, neighbours: int, window: int | None = None
) -> Graph:
    """Link each feature to its `neighbours` most correlated others with |r| >= `threshold`.

    With a `window`, only features at most that far apart are compared. The weights are r.
    """
    p, reach = design.p, window or design.p
    partner = np.full((p, min(neighbours, p)), -1)
    found, bar = np.zeros(partner.shape), np.full(p, max(threshold, 1e-9) - 1e-12)
    for first in range(0, p, _BLOCK):
        rows = design.read(slice(first, first + _BLOCK))
        for second in range(first, min(p, first + _BLOCK + reach), _BLOCK):
            others = rows if second == first else design.read(slice(second, second + _BLOCK))
            _offer(rows @ others.T, design.n - 1.0, first, second, reach, partner, found, bar)
    own, slot = np.nonzero(partner >= 0)
    heads, tails = np.sort([own, partner[own, slot]], axis=0)
    once = np.unique(heads * p + tails, return_index=True)[1]
    return Graph(heads[once], tails[once], found[own, slot][once], p)


def crossing_strength(design: Design, window: int) -> Array:
    """For each gap between consecutive features, the largest |r| across it within `window`."""
    strength = np.zeros(max(design.p - 1, 0))
    for first in range(0, design.p, _BAND):
        rows = design.read(slice(first, first + _BAND + window))
        r = np.abs(np.tril(np.triu(rows @ rows.T, 1), window)) / (design.n - 1)
        beyond = np.maximum.accumulate(r[:, ::-1], axis=1)[:, ::-1]
        own = strength[first : first + len(rows) - 1]
        np.maximum(own, np.maximum.accumulate(beyond).diagonal(1), out=own)
    return strength.round(_DECIMALS)


def cut_into_blocks(count: int, cuts: Indices, cut_of: Callable[[int, int], int | None]) -> Indices:
    """Where blocks of `count` features begin, the first apart: at `cuts`, and within those runs.

    A run from start to stop is cut again and again where `cut_of` says, until it says None.
    """
    found = cuts.tolist()
    pending = list(pairwise([0, *found, count]))
    while pending:
        start, stop = pending.pop()
        if (cut := cut_of(start, stop)) is not None:
            found.append(cut)
            pending += [(start, cut), (cut, stop)]
    return np.array(sorted(found), int)


def hierarchy(design: Design) -> tuple[Indices, Array]:
    """Average-linkage clustering on 1 - |r|: each node's parent and height, leaves first.

    Too many features are first gathered along their strongest correlations into parts of at
    most `MAX_EXACT_FEATURES`, and each part becomes a tree of its own.
    """
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import squareform

    p = design.p
    parent, height, free = np.full(2 * p, -1), np.zeros(2 * p), p
    for members in _parts(design):
        if len(members) < 2:
            continue
        rows = design.read(members)
        r = squareform(rows @ rows.T, checks=False) / (design.n - 1)
        merges = linkage(np.maximum(1 - np.abs(r), 0).round(_DECIMALS), "average")
        new = free + np.arange(len(merges))
        parent[np.r_[members, new][merges[:, :2].astype(int)]] = new[:, None]
        height[new], free = merges[:, 2], free + len(merges)
    return parent[:free], height[:free]


def _parts(design: Design) -> list[Indices]:
    if design.p <= MAX_EXACT_FEATURES:
        return [np.arange(design.p)]
    graph = strongest_pairs(design, threshold=0, neighbours=10)
    order = np.argsort(-np.abs(graph.weights), kind="stable")
    label = _gather(graph.heads[order], graph.tails[order], design.p, MAX_EXACT_FEATURES)
    return split_by(label)


def split_by(label: Indices) -> list[Indices]:
    """The positions that share each label."""
    order = np.argsort(label, kind="stable")
    return np.split(order, 1 + np.flatnonzero(np.diff(label[order])))


@njit(cache=True)
def _offer(
    products: Array,
    freedom: float,
    first: int,
    second: int,
    reach: int,
    partner: Indices,
    found: Array,
    bar: Array,
) -> None:
    """Offer each pair in a block to both its features. `bar` is the |r| each needs to beat."""
    for a in range(products.shape[0]):
        i = first + a
        for j in range(max(second, i + 1), min(second + products.shape[1], i + reach + 1)):
            if abs(products[a, j - second]) < (min(bar[i], bar[j]) - 1e-9) * freedom:
                continue
            r = np.round(products[a, j - second] / freedom, _DECIMALS)
            for own, other in ((i, j), (j, i)):
                if abs(r) > bar[own]:
                    slot = np.argmin(np.abs(found[own]))
                    partner[own, slot], found[own, slot] = other, r
                    bar[own] = max(bar[own], np.abs(found[own]).min())


@njit(cache=True)
def _gather(heads: Indices, tails: Indices, p: int, most: int) -> Indices:
    """Kruskal's joining along edges in order, skipping those that would make a part too large."""
    leader, count = np.arange(p), np.ones(p, np.int64)
    for edge in range(len(heads)):
        a, b = _leader_of(leader, heads[edge]), _leader_of(leader, tails[edge])
        if a != b and count[a] + count[b] <= most:
            leader[b], count[a] = a, count[a] + count[b]
    return np.array([_leader_of(leader, j) for j in range(p)])


@njit(cache=True)
def _leader_of(leader: Indices, j: int) -> int:
    while leader[j] != j:
        leader[j] = leader[leader[j]]
        j = leader[j]
    return j
