"""The store that holds one side's features between jobs."""

import mmap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import DTypeLike

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix, Matrix, PackedMatrix
from genvox.io.atomic import atomic

if TYPE_CHECKING:
    import pandas as pd


_MOST_RESIDENT = 2**27


class _MappedCalls(PackedMatrix):
    """Pages that were read count as the job's memory, so it hands them back now and then."""

    def __init__(self, packed: np.memmap, n_samples: int) -> None:
        super().__init__(np.asarray(packed), n_samples)
        self._mapping, self._read = packed.base, 0

    def raw(self, features: slice | Indices = slice(None)) -> tuple[Any, Any]:
        if self._read > _MOST_RESIDENT and isinstance(self._mapping, mmap.mmap):
            self._read = 0
            if hasattr(mmap, "MADV_DONTNEED"):
                self._mapping.madvise(mmap.MADV_DONTNEED)
        packed, _ = super().raw(features)
        if len(packed) < self.n_features:  # whoever takes all passes over them again and again
            self._read += packed.nbytes
        return packed, None


@dataclass(frozen=True)
class Store:
    """A folder of three files.

    `matrix.npy` is features by samples: floats with NaN for missing values, or bytes that hold
    four hard calls each. `samples.npy` has the sample IDs. `features.parquet` has one row per
    feature: its name in `feature`, and where it lies in the genome or the brain.
    """

    folder: Path

    @property
    def files(self) -> list[Path]:
        return [self.folder / name for name in ("matrix.npy", "samples.npy", "features.parquet")]

    def matrix(self) -> Matrix:
        """The values, memory-mapped and read-only."""
        values = np.load(self.folder / "matrix.npy", mmap_mode="r")
        if values.dtype == np.uint8:
            return _MappedCalls(values, len(self.samples()))
        return DenseMatrix(np.asarray(values))

    def samples(self) -> Array:
        return np.load(self.folder / "samples.npy")

    def features(self, columns: list[str] | None = None) -> "pd.DataFrame":
        import pandas as pd  # solver jobs never get here, and start faster without it

        return pd.read_parquet(self.folder / "features.parquet", columns=columns)

    def write_matrix(self, blocks: Iterable[Array], dtype: DTypeLike) -> None:
        """Stream consecutive blocks of features to disk. `np.uint8` means packed calls."""
        header = {"descr": npy.dtype_to_descr(np.dtype(dtype)), "fortran_order": False}
        with atomic(self.folder / "matrix.npy") as partial, partial.open("wb") as file:
            # NumPy pads the header so that it keeps its length when the true shape replaces this.
            shape = (0, 0)
            npy.write_array_header_1_0(file, {**header, "shape": shape})
            for block in blocks:
                file.write(np.ascontiguousarray(block, dtype).data)
                shape = (shape[0] + len(block), block.shape[1])
            file.seek(0)
            npy.write_array_header_1_0(file, {**header, "shape": shape})

    def write_labels(self, samples: Sequence[str] | Array, features: "pd.DataFrame") -> None:
        with atomic(self.folder / "samples.npy") as partial:
            np.save(partial, np.array(list(samples), dtype=str))
        with atomic(self.folder / "features.parquet") as partial:
            features.to_parquet(partial, index=False)
