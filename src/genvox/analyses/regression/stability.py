"""Stability selection (Meinshausen and Buhlmann 2010): how often half the people select a feature.

Subsamples come in complementary pairs (Shah and Samworth 2013). Each half keeps families whole
and strata balanced. A feature is selected in a subsample if it is non-zero anywhere on the path.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from genvox.analyses.regression.data import Data
from genvox.analyses.regression.model import Task, solve_paths
from genvox.analyses.regression.spec import RegressionSpec, StabilitySpec
from genvox.core.kinds import Array, Indices
from genvox.stats.folds import assign_parts


class Votes(NamedTuple):
    """One entry for each feature that a subsample selected for a trait."""

    trait: Indices
    subsample: Indices
    feature: Indices
    entry: Array
    """The largest lambda / lambda_max at which it was selected."""
    sign: Array
    """The sign of its weight there."""
    converged: Array
    """Whether the whole path converged."""


def features_allowed(stability: StabilitySpec, p: int) -> int | None:
    """How many features a subsample may select, for the error bound to be as asked."""
    if stability.false_positives is None:
        return None
    return max(1, int(np.sqrt(stability.false_positives * (2 * stability.threshold - 1) * p)))


def error_bound(selected: float, threshold: float, p: int) -> float:
    """Most null features expected at the threshold, if subsamples select so many on average."""
    return selected**2 / ((2 * threshold - 1) * p)


def cast_votes(
    spec: RegressionSpec,
    data: Data,
    traits: Sequence[Array],
    family: Indices,
    strata: Indices,
    subsamples: Sequence[int],
    seed: int,
    threads: int = 1,
) -> Votes:
    """The votes of the subsamples with the given numbers. A number always means the same people."""
    assert spec.stability is not None

    @lru_cache(16)
    def halves(labels: bytes, pair: int) -> tuple[Indices, Indices]:
        label = np.frombuffer(labels, dtype=np.int64)
        people = np.flatnonzero(label >= 0)
        part = assign_parts(family[people], label[people], 2, np.random.default_rng([seed, pair]))
        return people[part == 0], people[part == 1]

    def task(y: Array, subsample: int) -> Task:
        """A trait's halves are of the people who have it, balanced in its classes if it has any."""
        case = (y == 1) & (spec.loss == "logistic")
        labels = np.where(np.isnan(y), -1, 2 * strata.astype(np.int64) + case).tobytes()
        return Task(y, halves(labels, subsample // 2)[subsample % 2], spec.middle_cell)

    work = list(product(subsamples, range(len(traits))))
    tasks = (task(traits[trait], subsample) for subsample, trait in work)
    limits = (
        features_allowed(spec.stability, data.matrix.n_features),
        spec.max_features,
    )
    limit = min(filter(None, limits), default=None)

    votes = [Votes(*(np.empty(0, kind) for kind in (int, int, int, float, float, bool)))]
    paths = solve_paths(spec, data, tasks, spec.ratios, limit, threads)
    for (subsample, trait), path in zip(work, paths, strict=True):
        weights = path.coefs.tocoo()
        features, first = np.unique(weights.col, return_index=True)
        found = features, spec.ratios[weights.row[first]], np.sign(weights.data[first])
        votes.append(Votes(*np.broadcast_arrays(trait, subsample, *found, path.converged.all())))
    return join_votes(votes)


def join_votes(parts: Sequence[Votes]) -> Votes:
    return Votes(*(np.concatenate(column) for column in zip(*parts, strict=True)))
