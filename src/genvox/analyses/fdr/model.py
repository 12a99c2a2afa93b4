"""FDR-corrected sparse CCA (Gossmann et al., 2018): from tested splits to discoveries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from genvox.analyses.fdr.data import Data
from genvox.analyses.fdr.preliminary import from_model
from genvox.analyses.fdr.spec import FdrSpec
from genvox.analyses.fdr.splits import Split, run_split
from genvox.analyses.scca.updates import Features
from genvox.core.kinds import Array, Indices
from genvox.core.notes import progress
from genvox.stats.adjust import residuals
from genvox.stats.association import correlate
from genvox.stats.multiple import Adjusted, Tests, adjust


@dataclass(frozen=True)
class Discoveries:
    """The result of `fdr_scca`. All but the selections have one entry per column of their side."""

    x_selected: Indices
    """The discovered columns of X, in ascending order."""
    y_selected: Indices
    x_pvalues: Array
    """NaN for a column that was never tested."""
    y_pvalues: Array
    x_qvalues: Array
    """The lowest level at which the column is discovered; NaN if it was never tested."""
    y_qvalues: Array
    x_weights: Array
    """The corrected canonical vector: of unit length, and zero outside the selection."""
    y_weights: Array
    converged: bool
    """Whether every preliminary fit converged."""


def run_splits(
    spec: FdrSpec, data: Data, numbers: range, features: Features | None = None
) -> list[Split]:
    """The splits with the given numbers. Each has its own random stream."""
    fit, splits = None, []
    if spec.preliminary:
        fit = from_model(replace(spec.preliminary, components=1, seed=spec.seed), features)
    for number in numbers:
        rng = np.random.default_rng([spec.seed, number])
        splits.append(run_split(data, spec.procedure, rng, fit, spec.candidates))
        progress(f"Split {number + 1} of {spec.splits} is tested.")
    return splits


def adjust_sides(tests: Sequence[tuple[Tests, Tests]], joint: bool) -> list[Adjusted]:
    """Each side's q-values over the splits: separately, or from one list of both sides' tests."""
    if not joint:
        return [adjust([pair[side] for pair in tests]) for side in range(2)]
    # Even indices stand for X and odd ones for Y.
    both = adjust(
        [Tests(np.r_[2 * x.indices, 2 * y.indices + 1], np.r_[x.p, y.p]) for x, y in tests]
    )
    sides = [both.indices % 2 == side for side in range(2)]
    return [Adjusted(both.indices[own] // 2, both.p[own], both.q[own]) for own in sides]


def conclude(data: Data, splits: list[Split], levels: Sequence[float], joint: bool) -> Discoveries:
    """Step 6 of Procedure 1."""
    adjusted = adjust_sides([split.tests for split in splits], joint)
    selected = [each.indices[each.q <= level] for each, level in zip(adjusted, levels, strict=True)]
    data = data.prepared()
    variates = _mean_variates(data, splits)
    p, q, weights = [], [], []
    for side, (matrix, each) in enumerate(zip(data.sides, adjusted, strict=True)):
        p.append(_spread(each.p, each.indices, matrix.n_features, np.nan))
        q.append(_spread(each.q, each.indices, matrix.n_features, np.nan))
        r = correlate(residuals(matrix, selected[side], data.covariates), variates[1 - side])
        weights.append(_spread(r / (np.linalg.norm(r) or 1), selected[side], matrix.n_features, 0))
    converged = all(split.converged for split in splits)
    return Discoveries(
        selected[0], selected[1], p[0], p[1], q[0], q[1], weights[0], weights[1], converged
    )


def _mean_variates(data: Data, splits: list[Split]) -> Array:
    """2 x n: the preliminary variates of everyone, averaged over splits with their signs aligned.

    The sign makes the largest genetic weight of the best split positive.
    """
    variates = np.array(
        [
            [
                weights @ residuals(matrix, tests.indices, data.covariates)
                for matrix, tests, weights in zip(data.sides, s.tests, s.weights, strict=True)
            ]
            for s in splits
        ]
    )
    best = int(np.argmax([split.r for split in splits]))
    u = splits[best].weights[0]
    reference = variates[best] * (-1 if len(u) and u[np.abs(u).argmax()] < 0 else 1)
    return np.tensordot(np.sign(np.tensordot(variates, reference)), variates, 1) / len(splits)


def _spread(values: Array, indices: Indices, size: int, fill: float) -> Array:
    full = np.full(size, fill, dtype=float)
    full[indices] = values
    return full
