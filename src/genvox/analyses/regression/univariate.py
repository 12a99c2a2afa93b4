"""The ordinary test of one feature at a time, with covariates, as `plink2 --glm` makes it.

A person with a missing call is left out of that feature's test, and of no other.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from genvox.analyses.regression.data import Data, observed
from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, block_slices
from genvox.solvers.regression.losses import LogisticLoss
from genvox.solvers.regression.problem import Problem
from genvox.solvers.regression.sweep import in_threads
from genvox.solvers.vectors import dot, subtract
from genvox.stats.association import COLLINEAR, centre_calls, linear_tests
from genvox.stats.relationship import Relationship, design_effect

_TRAITS_AT_ONCE = 256


class Tests(NamedTuple):
    """Each array is features by traits, with NaN where no test is possible."""

    n: Array
    beta: Array
    """The change in the trait, or in its log odds, for one unit of the feature."""
    se: Array
    statistic: Array
    """t, or Wald's z."""
    p: Array


def each_feature(
    data: Data,
    traits: Sequence[Array],
    loss: str,
    threads: int = 1,
    relationship: Relationship | None = None,
) -> Iterator[tuple[Indices, slice, Tests]]:
    """The tests in blocks, each with the numbers of its traits and its run of features.

    Given a `relationship`, standard errors grow by the root of each trait's design effect.
    """
    alike: dict[bytes, list[int]] = {}
    for number, y in enumerate(traits):
        alike.setdefault(observed(y, data.everyone).tobytes(), []).append(number)
    test = _logistic if loss == "logistic" else _linear
    for numbers in alike.values():
        for some in np.array_split(numbers, -(-len(numbers) // _TRAITS_AT_ONCE)):
            problems = [data.pose(traits[number], data.everyone) for number in some]
            rows, rank = problems[0].rows, problems[0].basis.shape[1]
            runs = list(block_slices(data.matrix.n_features, len(rows) + rank * (rank + len(some))))
            kin = (relationship or Relationship()).among(observed(traits[some[0]], data.everyone))
            widening = np.sqrt(design_effect(kin, np.array([each.residual for each in problems])))
            work = partial(test, data.matrix, problems, widening)

            for start in range(0, len(runs), threads):
                batch = runs[start : start + threads]
                for run, tests in zip(batch, in_threads(work, batch, threads), strict=True):
                    yield some, run, tests


def _linear(matrix: Matrix, problems: list[Problem], widening: Array, run: slice) -> Tests:
    y = np.array([problem.residual for problem in problems]).T
    counts, beta, se, df = linear_tests(matrix.read(run, problems[0].rows), problems[0].basis, y)
    se *= widening
    with np.errstate(divide="ignore", invalid="ignore"):
        t = beta / se
    return Tests(counts, beta, se, t, 2 * special.stdtr(df, -np.abs(t)))


def _logistic(matrix: Matrix, problems: list[Problem], widening: Array, run: slice) -> Tests:
    x, missing = centre_calls(matrix.read(run, problems[0].rows))
    beta, se = np.empty((2, len(problems), len(x)))
    for number, problem in enumerate(problems):
        start, basis = LogisticLoss(problem).null.offsets, problem.basis.T.copy()
        _newton(x, missing, problem.y, basis, start, beta[number], se[number])
    counts = np.broadcast_to(x.shape[1] - missing.sum(axis=1, keepdims=True), beta.T.shape)
    se *= widening[:, None]
    z = (beta / se).T
    return Tests(counts, beta.T, se.T, z, 2 * special.ndtr(-np.abs(z)))


@kernel
def _newton(
    x: Array, missing: Array, y: Array, basis: Array, start: Array, beta: Array, se: Array
) -> None:
    """Maximum likelihood for each feature. A feature that separates the classes gets NaN."""
    k, n = basis.shape
    columns, ridge = np.empty((k + 1, n)), 1e-12 * np.eye(k + 1)
    columns[:k] = basis
    for j in range(len(x)):
        beta[j] = se[j] = np.nan
        length = np.sqrt(dot(x[j], x[j]))
        if length == 0:
            continue
        columns[k], coefs = x[j] / length, np.append(start, 0.0)
        for _ in range(25):
            mean = 1 / (1 + np.exp(-(coefs @ columns)))
            weights = mean * (1 - mean) * ~missing[j]
            inverse = np.linalg.inv((columns * weights) @ columns.T + ridge)
            step = inverse @ (columns @ ((y - mean) * ~missing[j]))
            subtract(coefs, -1.0, step)
            if not inverse[k, k] < 1 / COLLINEAR or not np.isfinite(step).all():
                break
            if abs(step[k]) < 1e-8 and dot(step, columns @ ((y - mean) * ~missing[j])) < 1e-10:
                beta[j], se[j] = coefs[k] / length, np.sqrt(inverse[k, k]) / length
                break
