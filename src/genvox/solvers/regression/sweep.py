"""Products of every standardised feature with many vectors, in one pass over the raw matrix."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np
import scipy.linalg  # noqa: F401  (loads the BLAS that numba calls, so that it can be limited)
from numpy.typing import DTypeLike
from threadpoolctl import ThreadpoolController

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.solvers.regression import sweep_kernels as kernels
from genvox.solvers.regression.problem import Problem

T = TypeVar("T")

_RUN = 2**14
"""Features in one thread's piece of work."""

_thread_pools = cache(ThreadpoolController)


def in_threads(work: Callable[[Any], T], items: Iterable[Any], threads: int) -> list[T]:
    """Map over items on some threads, with BLAS held to one thread in each."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        if threads == 1:
            return [work(item) for item in items]
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(work, items))


def read_standardised(
    matrix: Matrix,
    features: Indices,
    rows: Indices,
    basis: Array | None = None,
    dtype: DTypeLike = np.float64,
) -> tuple[Array, Array, Array]:
    """Rows of Z' with a problem's basis projected out, and the means and scales that made them."""
    z = np.empty((len(features), len(rows)), dtype)
    # Centring already removes the intercept, which is all that a basis of one column holds.
    needed = basis.T if basis is not None and basis.shape[1] > 1 else np.empty((0, len(rows)))
    features, rows = (np.ascontiguousarray(each, np.int64) for each in (features, rows))
    mean, scale = kernels.standardise(*matrix.raw(), features, rows, needed.copy(order="C"), z)
    return z, mean, scale


class Sweep:
    """The designs of several problems on one matrix, never formed.

    It holds two numbers of type `dtype` for each problem and feature.
    """

    def __init__(
        self, matrix: Matrix, problems: Sequence[Problem], dtype: DTypeLike, threads: int = 1
    ) -> None:
        self._packed, self._values = matrix.raw()
        self._rows = [np.ascontiguousarray(problem.rows, np.int64) for problem in problems]
        self._threads, self._p = threads, matrix.n_features
        self._mean = np.empty((len(problems), self._p), dtype)
        self._scale = np.empty_like(self._mean)
        self._incomplete = np.empty(self._p, dtype=bool)
        if self._packed is None:
            self._place, self._shift = np.arange(matrix.n_samples), np.empty(self._p)
            self._over_runs(self._measure_dense)
        else:
            quarter = self._packed.shape[1]
            sample = np.arange(4 * quarter)
            self._place, self._shift = sample % 4 * quarter + sample // 4, np.empty(0)
            self._measure_packed()

    def products(self, vectors: Array, problem: int = 0) -> Array:
        """Z'v for each row v of `vectors`, all of which sum to zero: vectors by features."""
        return self.largest([(problem, vector[None]) for vector in vectors])

    def largest(self, bundles: Sequence[tuple[int, Array]]) -> Array:
        """For each pair of a problem and vectors, each feature's product of largest size."""
        slot = np.repeat(np.arange(len(bundles)), [len(vectors) for _, vectors in bundles])
        owner = np.array([problem for problem, _ in bundles])[slot]
        padded = np.zeros((len(slot), len(self._place)), self._mean.dtype)
        for number, (problem, vectors) in enumerate(bundles):
            padded[np.ix_(slot == number, self._place[self._rows[problem]])] = vectors
        out = np.zeros((len(bundles), self._p), padded.dtype)
        fixed = (self._packed, self._values, self._shift, self._incomplete, self._mean, self._scale)
        self._over_runs(
            lambda run: kernels.largest_products(
                *fixed, padded, owner, slot, run.start, run.stop, out
            )
        )
        return out

    def _over_runs(self, work: Callable[[slice], None]) -> None:
        runs = (slice(start, min(start + _RUN, self._p)) for start in range(0, self._p, _RUN))
        in_threads(work, runs, self._threads)

    def _measure_dense(self, run: slice) -> None:
        values, shift = self._values[run], self._shift[run]
        kernels.dense_centres(values, shift, self._incomplete[run])
        for rows, mean, scale in zip(self._rows, self._mean, self._scale, strict=True):
            kernels.dense_moments(values, rows, shift, mean[run], scale[run])

    def _measure_packed(self) -> None:
        bits = np.zeros((len(self._rows), 64 * -(-len(self._place) // 32)), dtype=bool)
        for member, rows in zip(bits, self._rows, strict=True):
            member[2 * rows] = True
        members = np.packbits(bits, axis=1, bitorder="little").view(np.uint64)
        sizes = np.array([len(rows) for rows in self._rows])
        results = (self._mean, self._scale, self._incomplete)
        self._over_runs(
            lambda run: kernels.packed_moments(
                self._packed, members, sizes, run.start, run.stop, *results
            )
        )
