"""Sums and means over the regions of a label image."""

import numpy as np

from genvox.core.kinds import Array


class Regions:
    """The voxels of each label, found once so that each scan costs a single gather."""

    def __init__(self, labels: Array) -> None:
        flat = labels.ravel("F")
        inside = np.flatnonzero(flat)
        keys = flat[inside]
        if len(keys) and keys.min() > 0 and keys.max() < 2**16:
            keys = keys.astype(np.uint16)  # sorted by radix
        order = np.argsort(keys, kind="stable")
        self._voxels, keys = inside[order], keys[order].astype(np.int64)
        self._starts = np.flatnonzero(np.diff(keys, prepend=0))
        self.labels = keys[self._starts]
        self.sizes = np.diff(self._starts, append=len(keys))

    def sums(self, volume: Array) -> tuple[Array, Array]:
        """The sum and the number of each region's finite voxels."""
        values = volume.ravel("F").take(self._voxels)
        with np.errstate(invalid="ignore"):
            sums = np.add.reduceat(values, self._starts, dtype=np.float64)
        if np.isfinite(sums).all():
            return sums, self.sizes
        finite = np.isfinite(values)
        sums = np.add.reduceat(np.where(finite, values, 0), self._starts, dtype=np.float64)
        return sums, np.add.reduceat(finite, self._starts, dtype=np.int64)

    def means(self, volume: Array) -> tuple[Array, float]:
        """Each region's mean over its finite voxels, and the share of all voxels that are so."""
        sums, counts = self.sums(volume)
        with np.errstate(invalid="ignore"):
            return sums / counts, counts.sum() / self.sizes.sum()
