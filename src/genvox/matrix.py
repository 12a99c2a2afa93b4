"""Raw features, stored one feature after another so that they can be streamed in blocks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from genvox.kinds import Array, Indices

BLOCK_VALUES = 2**22
"""Values in a block: 32 MB in double precision."""

# PLINK's two-bit codes 0 to 3 mean these allele counts. The first sample is in the lowest bits.
_COUNT_OF_CODE = np.array([2, np.nan, 1, 0])
_COUNTS_OF_BYTE = _COUNT_OF_CODE[(np.arange(256)[:, None] >> np.arange(0, 8, 2)) & 3]


def block_slices(n_features: int, n_samples: int) -> Iterator[slice]:
    """Consecutive runs of features, each of about `BLOCK_VALUES` values."""
    step = max(1, BLOCK_VALUES // max(1, n_samples))
    for start in range(0, n_features, step):
        yield slice(start, min(start + step, n_features))


class Matrix(ABC):
    """Features by samples, possibly memory-mapped, possibly with missing values."""

    n_features: int
    n_samples: int

    @abstractmethod
    def read(
        self,
        features: slice | Indices = slice(None),
        rows: Indices | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Array:
        """A new C-ordered array of the given features by the given samples; NaN is missing."""

    def slices(self) -> Iterator[slice]:
        """Runs of features that cover the matrix and are each small enough to read."""
        return block_slices(self.n_features, self.n_samples)


class DenseMatrix(Matrix):
    """Real values: traits, voxels, dosages or gene-wise components."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.n_features, self.n_samples = values.shape

    def read(
        self,
        features: slice | Indices = slice(None),
        rows: Indices | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Array:
        block = self.values[features]
        return np.array(block if rows is None else block.take(rows, axis=1), dtype, order="C")


class PackedMatrix(Matrix):
    """Hard calls at two bits each, laid out as in a PLINK .bed file."""

    def __init__(self, packed: Array, n_samples: int) -> None:
        self.packed = packed
        self.n_features, self.n_samples = len(packed), n_samples

    def read(
        self,
        features: slice | Indices = slice(None),
        rows: Indices | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Array:
        block = self.packed[features]
        counts = _COUNTS_OF_BYTE.astype(dtype).take(block, axis=0)
        counts = counts.reshape(len(block), 4 * block.shape[1])
        if rows is None:
            return np.ascontiguousarray(counts[:, : self.n_samples])
        return counts.take(rows, axis=1)


def pack(counts: Array) -> Array:
    """Pack allele counts, features by samples. Anything but 0, 1 and 2 is a missing call."""
    n_features, n_samples = counts.shape
    codes = np.zeros((n_features, -(-n_samples // 4) * 4), dtype=np.uint8)
    none, one, two = ((counts == count).view(np.uint8) for count in range(3))
    codes[:, :n_samples] = 1 + 2 * none + one - two
    return codes[:, 0::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6
