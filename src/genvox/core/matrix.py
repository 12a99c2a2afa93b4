"""Raw features, stored one feature after another so that they can be streamed in blocks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from genvox.core.kinds import COUNT_OF_CODE, Array, Indices

BLOCK_VALUES = 2**22
"""Values in a block: 32 MB in double precision."""

_COUNTS_OF_BYTE = COUNT_OF_CODE[(np.arange(256)[:, None] >> np.arange(0, 8, 2)) & 3]


def block_slices(n_features: int, n_samples: int) -> Iterator[slice]:
    """Consecutive runs of features, each of about `BLOCK_VALUES` values."""
    step = max(1, BLOCK_VALUES // max(1, n_samples))
    for start in range(0, n_features, step):
        yield slice(start, min(start + step, n_features))


def product_slices(n_features: int, n_samples: int) -> Iterator[slice]:
    """Longer runs where samples are many: BLAS copies the other matrix anew for each product."""
    return block_slices(n_features, max(min(n_samples, 4096), n_samples // 16))


def tile_slices(n_features: int, n_samples: int) -> Iterator[slice]:
    """Shorter runs, for work that is done while they are in the processor's cache."""
    return block_slices(n_features, max(n_samples, min(16 * n_samples, BLOCK_VALUES // 32)))


def thinned(indices: Indices, most: int) -> Indices:
    """At most so many of them, evenly spread."""
    return indices[np.arange(most) * len(indices) // most] if len(indices) > most else indices


class Matrix(ABC):
    """Features by samples, possibly memory-mapped, possibly with missing values."""

    n_features: int
    n_samples: int

    def read(
        self,
        features: slice | Indices = slice(None),
        rows: Indices | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Array:
        """A new C-ordered array of the given features by the given samples; NaN is missing."""
        block = self._whole(features, dtype)
        if rows is None:
            return np.array(block, dtype, order="C")
        return np.ascontiguousarray(block.take(rows, axis=1), dtype)

    def centred(self, features: slice | Indices, rows: Indices, centres: Array) -> Array:
        """What `read` gives, less each feature's centre, with zeros for missing values.

        A centre of NaN is first replaced, in place, by the feature's mean on these rows.
        """
        from genvox.core.compiled import centred

        return centred(*self.raw(features), np.ascontiguousarray(rows, np.int64), centres)

    def z_scores(self, features: slice | Indices, rows: Indices) -> tuple[Array, Array]:
        """`centred` over each feature's SD (divisor n), in single precision; and those SDs."""
        block = self.centred(features, rows, centres := np.full(self._count(features), np.nan))
        sd = np.sqrt(np.vecdot(block, block) / len(rows))
        sd[sd <= 1e-12 * np.abs(centres)] = 0
        scale = np.divide(1, sd, out=np.zeros_like(sd), where=sd > 0)
        return np.multiply(block, scale[:, None], out=np.empty(block.shape, np.float32)), sd

    def _count(self, features: slice | Indices) -> int:
        return len(range(self.n_features)[features] if isinstance(features, slice) else features)

    def raw(self, features: slice | Indices = slice(None)) -> tuple[Any, Any]:
        """Packed calls or dense values, as `genvox.core.compiled` takes them."""
        return None, _for_kernels(self._whole(features, np.float64))

    def slices(self) -> Iterator[slice]:
        """Runs of features that cover the matrix and are each small enough to read."""
        return block_slices(self.n_features, self.n_samples)

    @abstractmethod
    def _whole(self, features: slice | Indices, dtype: DTypeLike) -> Array:
        """Some features by all samples: a view, or of `dtype` where they must be computed."""


class DenseMatrix(Matrix):
    """Real values: traits, voxels, dosages or gene-wise components."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.n_features, self.n_samples = values.shape

    def _whole(self, features: slice | Indices, dtype: DTypeLike) -> Array:
        return self.values[features]


class PackedMatrix(Matrix):
    """Hard calls at two bits each, laid out as in a PLINK .bed file."""

    def __init__(self, packed: Array, n_samples: int) -> None:
        self.packed = packed
        self.n_features, self.n_samples = len(packed), n_samples

    def raw(self, features: slice | Indices = slice(None)) -> tuple[Any, Any]:
        return _for_kernels(self.packed[features]), None

    def z_scores(self, features: slice | Indices, rows: Indices) -> tuple[Array, Array]:
        from genvox.core.unpack import z_scores

        block = np.empty((self._count(features), len(rows)), np.float32)
        return block, z_scores(self.raw(features)[0], np.array(rows, np.int64), block)

    def _whole(self, features: slice | Indices, dtype: DTypeLike) -> Array:
        block = self.packed[features]
        counts = _COUNTS_OF_BYTE.astype(dtype).take(block, axis=0)
        return counts.reshape(len(block), 4 * block.shape[1])[:, : self.n_samples]


class SomeSamples(Matrix):
    """Some samples of a matrix, in a given order."""

    def __init__(self, matrix: Matrix, rows: Indices) -> None:
        self._matrix, self._rows = matrix, rows
        self.n_features, self.n_samples = matrix.n_features, len(rows)

    def centred(self, features: slice | Indices, rows: Indices, centres: Array) -> Array:
        return self._matrix.centred(features, self._rows[rows], centres)

    def z_scores(self, features: slice | Indices, rows: Indices) -> tuple[Array, Array]:
        return self._matrix.z_scores(features, self._rows[rows])

    def _whole(self, features: slice | Indices, dtype: DTypeLike) -> Array:
        return self._matrix.read(features, self._rows, dtype)


class SomeFeatures(Matrix):
    """Some features of a matrix, in a given order."""

    def __init__(self, matrix: Matrix, features: Indices) -> None:
        self._matrix, self._features = matrix, features
        self.n_features, self.n_samples = len(features), matrix.n_samples

    def centred(self, features: slice | Indices, rows: Indices, centres: Array) -> Array:
        return self._matrix.centred(self._features[features], rows, centres)

    def _whole(self, features: slice | Indices, dtype: DTypeLike) -> Array:
        return self._matrix.read(self._features[features], None, dtype)


def _for_kernels(array: Array) -> Array:
    """Always C-ordered and read-only, so that each kernel compiles once."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def pack(counts: Array) -> Array:
    """Pack allele counts, features by samples. Anything but 0, 1 and 2 is a missing call."""
    n_features, n_samples = counts.shape
    codes = np.zeros((n_features, -(-n_samples // 4) * 4), dtype=np.uint8)
    none, one, two = ((counts == count).view(np.uint8) for count in range(3))
    codes[:, :n_samples] = 1 + 2 * none + one - two
    return codes[:, 0::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6
