"""The ordinary test of one feature at a time, with covariates, as `plink2 --glm` makes it.

A person with a missing call is left out of that feature's test, and of no other.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from genvox.analyses.regression.data import Data, observed
from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.solvers.regression.losses import LogisticLoss
from genvox.solvers.regression.problem import Problem
from genvox.solvers.regression.sweep import in_threads
from genvox.solvers.vectors import dot, subtract

_COLLINEAR = 1e-9
"""A feature has no test if the covariates leave less than this share of its variance."""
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
    data: Data, traits: Sequence[Array], loss: str, threads: int = 1
) -> Iterator[tuple[Indices, slice, Tests]]:
    """The tests in blocks, each with the numbers of its traits and its run of features."""
    alike: dict[bytes, list[int]] = {}
    for number, y in enumerate(traits):
        alike.setdefault(observed(y, data.everyone).tobytes(), []).append(number)
    test = _logistic if loss == "logistic" else _linear
    for numbers in alike.values():
        for some in np.array_split(numbers, -(-len(numbers) // _TRAITS_AT_ONCE)):
            problems = [data.pose(traits[number], data.everyone) for number in some]
            rows, rank = problems[0].rows, problems[0].basis.shape[1]
            runs = list(block_slices(data.matrix.n_features, len(rows) + rank * (rank + len(some))))

            def work(run: slice, rows: Indices = rows, each: list[Problem] = problems) -> Tests:
                return test(*_centred(data.matrix.read(run, rows)), each)

            for start in range(0, len(runs), threads):
                batch = runs[start : start + threads]
                for run, tests in zip(batch, in_threads(work, batch, threads), strict=True):
                    yield some, run, tests


def _centred(x: Array) -> tuple[Array, Array]:
    """Centred features, zero where missing or constant; and where they are missing."""
    missing = np.isnan(x)
    x[missing] = 0
    mean = x.sum(axis=1) / np.maximum(x.shape[1] - missing.sum(axis=1), 1)
    x -= mean[:, None]
    x[missing] = 0
    x[np.einsum("ij,ij->i", x, x) <= 1e-24 * x.shape[1] * mean**2] = 0
    return x, missing


def _linear(x: Array, missing: Array, problems: list[Problem]) -> Tests:
    """Least squares from sums of squares and products, less what the missing people put in."""
    basis, y = problems[0].basis, np.array([problem.residual for problem in problems]).T
    n, rank = basis.shape
    squares, xb, xy = np.einsum("ij,ij->i", x, x), x @ basis, x @ y
    xx, yy = squares - (xb**2).sum(axis=1), np.tile((y**2).sum(axis=0), (len(x), 1))
    df = n - missing.sum(axis=1) - rank - 1

    some = np.flatnonzero(missing.any(axis=1))
    if len(some):
        lost = sparse.csr_array(missing[some], dtype=float)
        by = -np.stack([lost @ (column[:, None] * y) for column in basis.T], axis=1)
        gram = np.eye(rank) - np.stack([lost @ (each[:, None] * basis) for each in basis.T], axis=1)
        # Leaving people out can remove a direction, as when they were all of one site.
        values, vectors = np.linalg.eigh(gram)
        kept = values > 1e-10
        whiten = vectors * (kept / np.sqrt(np.where(kept, values, 1)))[:, None, :]
        wx, wy = xb[some, None] @ whiten, whiten.transpose(0, 2, 1) @ by
        xx[some] = squares[some] - (wx**2).sum(axis=(1, 2))
        xy[some] -= (wx @ wy)[:, 0]
        yy[some] -= lost @ y**2 + (wy**2).sum(axis=1)
        df[some] += rank - kept.sum(axis=1)

    xx = np.where((xx > _COLLINEAR * squares) & (df > 0), xx, np.nan)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        beta = xy / xx
        se = np.sqrt(np.maximum(yy - beta * xy, 0) / (df[:, None] * xx))
        t = beta / se
    counts = np.broadcast_to(n - missing.sum(axis=1, keepdims=True), beta.shape)
    return Tests(counts, beta, se, t, 2 * special.stdtr(df[:, None], -np.abs(t)))


def _logistic(x: Array, missing: Array, problems: list[Problem]) -> Tests:
    beta, se = np.empty((2, len(problems), len(x)))
    for number, problem in enumerate(problems):
        start, basis = LogisticLoss(problem).null.offsets, problem.basis.T.copy()
        _newton(x, missing, problem.y, basis, start, beta[number], se[number])
    counts = np.broadcast_to(x.shape[1] - missing.sum(axis=1, keepdims=True), beta.T.shape)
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
            if not inverse[k, k] < 1 / _COLLINEAR or not np.isfinite(step).all():
                break
            if abs(step[k]) < 1e-8 and dot(step, columns @ ((y - mean) * ~missing[j])) < 1e-10:
                beta[j], se[j] = coefs[k] / length, np.sqrt(inverse[k, k]) / length
                break
