"""From many p-values to few claims: adjusting, grouping, and combining repeated splits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array, Indices

_KNEE = 1e-6


class Tests(NamedTuple):
    """The p-values of the hypotheses that one split chose to test, by index."""

    indices: Indices
    p: Array


class Adjusted(NamedTuple):
    """The hypotheses tested in any split, by ascending index."""

    indices: Indices
    p: Array
    q: Array


def _step_up(scaled: Array) -> Array:
    """min over j >= i of scaled_(j) / j, in the original order and at most 1."""
    order = np.argsort(scaled, kind="stable")
    ratios = scaled[order] / np.arange(1, len(scaled) + 1)
    q = np.empty(len(scaled))
    q[order] = np.minimum.accumulate(ratios[::-1])[::-1]
    return np.minimum(q, 1)


def benjamini_hochberg(p: Array) -> Array:
    """The q-values of Benjamini and Hochberg."""
    return _step_up(p * len(p))


def e_value(p: Array) -> Array:
    """A decreasing function of p with integral 1 on [0, 1], so that its null mean is at most 1.

    It is proportional to 1 / p down to `_KNEE`, and to 1 / sqrt(p) below.
    """
    p = np.maximum(p, np.finfo(float).tiny)
    return 1 / np.maximum(p, np.sqrt(p) * np.sqrt(_KNEE)) / (2 - np.log(_KNEE))


def adjust(splits: Sequence[Tests]) -> Adjusted:
    """Control the FDR over what one split tested, or over repeated splits of the same people.

    One split gets Benjamini-Hochberg. Over several, each p-value becomes an e-value, divided by
    the number of tests in its split and zero where untested. The null hypotheses' averages then
    sum to at most 1 in expectation, which is all that the e-value form of Benjamini-Hochberg
    needs, whatever the dependence between features and splits.
    """
    indices, place = np.unique(np.concatenate([s.indices for s in splits]), return_inverse=True)
    if len(splits) == 1:
        p = splits[0].p[np.argsort(place)]
        return Adjusted(indices, p, benjamini_hochberg(p))
    e = np.concatenate([e_value(split.p) for split in splits]) / len(splits)
    tested = np.concatenate([np.full(len(split.p), len(split.p)) for split in splits])
    p = np.minimum(1, 1 / np.bincount(place, e))
    return Adjusted(indices, p, _step_up(1 / np.bincount(place, e / tested)))


def simes_neg_log_p(neg_log_p: Array) -> float:
    """Simes's (1986) test of whether any of some hypotheses is false, in and out as -log p."""
    ranked = -np.sort(-neg_log_p)
    return float(np.max(ranked - np.log(len(ranked) / np.arange(1, len(ranked) + 1))))


def simes(tests: Tests, members: Indices, groups: Indices) -> Tests:
    """One test for each group with a tested member: is any of those associated?

    `members[i]` is a feature of group `groups[i]`; a feature may be in several groups.
    """
    p_of = dict(zip(tests.indices.tolist(), tests.p.tolist(), strict=True))
    by_group: dict[int, list[float]] = {}
    for member, group in zip(members.tolist(), groups.tolist(), strict=True):
        if member in p_of:
            by_group.setdefault(group, []).append(p_of[member])
    with np.errstate(divide="ignore"):
        combined = np.array([simes_neg_log_p(-np.log(p)) for p in by_group.values()])
    return Tests(np.array(list(by_group), dtype=int), np.exp(-combined))
