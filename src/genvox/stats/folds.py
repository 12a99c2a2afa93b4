"""Seeded splits that keep families together and balance strata."""

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Indices

MIN_FOLD_SIZE = 3
"""Two people always correlate perfectly, so a held-out part needs at least three."""


def members_of(family: Indices) -> list[Indices]:
    """The people of each family."""
    order = np.argsort(family, kind="stable")
    return np.split(order, np.unique(family[order], return_index=True)[1][1:])


def assign_parts(
    family: Indices, strata: Indices, n_parts: int, rng: np.random.Generator
) -> Indices:
    """Deal people into parts numbered from 0, of nearly equal size and make-up.

    Families are dealt whole, the largest first and otherwise at random. Each goes to the part
    that has the fewest people of its strata, then the fewest people.
    """
    strata = np.unique(strata, return_inverse=True)[1]
    members = members_of(family)
    sizes = np.array([len(each) for each in members])
    shuffled = rng.permutation(len(sizes))

    # Stratum by stratum, so that each one's remainder goes to the parts that are behind.
    first_stratum = strata[[each[0] for each in members]]
    order = shuffled[np.lexsort((first_stratum[shuffled], -sizes[shuffled]))]

    part = np.empty(len(family), dtype=np.int32)
    counts = np.zeros((strata.max() + 1, n_parts), dtype=int)
    totals = np.zeros(n_parts, dtype=int)
    for each in order:
        people = members[each]
        chosen = np.argmin(counts[strata[people]].sum(axis=0) * (len(family) + 1) + totals)
        part[people] = chosen
        totals[chosen] += len(people)
        for stratum in strata[people]:
            counts[stratum, chosen] += 1
    if totals.min() < MIN_FOLD_SIZE:
        raise InputError(
            f"{len(family)} people in {len(sizes)} families cannot be split into {n_parts} parts "
            f"of at least {MIN_FOLD_SIZE} people. Use fewer folds or more people, and check that "
            "`folds.family` does not join unrelated people."
        )
    return part


def nested_folds(
    family: Indices, strata: Indices, n_outer: int, n_inner: int, seed: int
) -> tuple[Indices, Indices]:
    """The `outer` and `inner` arrays of `People`."""
    outer = 1 + assign_parts(family, strata, n_outer, np.random.default_rng(seed))
    inner = np.zeros((1 + n_outer, len(family)), dtype=np.int32)
    for fold in range(1 + n_outer):
        train = outer != fold
        rng = np.random.default_rng([seed, 1 + fold])
        inner[fold, train] = 1 + assign_parts(family[train], strata[train], n_inner, rng)
    return outer, inner


def inner_splits(inner: Indices) -> list[tuple[Indices, Indices]]:
    """The training and validation people of each fold from 1. Those of fold 0 are in neither."""
    return [
        (np.flatnonzero((inner != each) & (inner > 0)), np.flatnonzero(inner == each))
        for each in range(1, inner.max() + 1)
    ]
