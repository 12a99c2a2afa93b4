"""Atlases and masks: carrying them between voxel grids, means in their regions, and smoothing."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from nibabel.affines import apply_affine

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.images.volumes import Grid, Image

_LEAST_OVERLAP = 0.25
_SAME = 1e-3  # of a voxel: headers hold affines in single precision


@dataclass(frozen=True)
class Atlas:
    """A volume of whole numbers, 0 outside. A mask is an atlas of one region."""

    labels: Array
    grid: Grid
    path: str | Path

    @classmethod
    def read(cls, path: str | Path) -> "Atlas":
        image = Image(path)
        return cls(image.labels(), image.grid, path)

    @classmethod
    def read_mask(cls, path: str | Path, threshold: float) -> "Atlas":
        image = Image(path)
        values = image.volume()
        inside = np.where(image.is_zero(values), 0, values) > threshold
        if not inside.any():
            raise InputError(f"{path}: no voxel exceeds {threshold:g}. Lower `mask_threshold`.")
        return cls(inside.astype(np.int32), image.grid, path)

    @property
    def values(self) -> list[int]:
        return [label for label in np.unique(self.labels).tolist() if label]

    def overlap(self, image: Image) -> float:
        """The share of the labelled voxels in an image's field of view. Too little is an error."""
        if same_grid(self.grid, image.grid):
            return 1.0
        flat = np.flatnonzero(self.labels.ravel("F"))
        voxels = np.unravel_index(flat[:: 1 + len(flat) // 20_000], self.grid.shape, order="F")
        there = apply_affine(self.grid.to(image.grid), np.transpose(voxels))
        share = float(((there >= -0.5) & (there < np.array(image.grid.shape) - 0.5)).all(1).mean())
        if share < _LEAST_OVERLAP:
            raise InputError(
                f"{image.path}: covers only {share:.0%} of {self.path}, so they are not in the "
                "same space and units. Register the scans to it, or give one in their space."
            )
        return share

    def on(self, grid: Grid) -> Array:
        """The label nearest to the centre of each voxel of another grid."""
        if same_grid(self.grid, grid):
            return self.labels
        from scipy.ndimage import affine_transform

        # The nudge sends a centre midway between two voxels the same way, whatever the rounding.
        transform = grid.to(self.grid)
        transform[:3, 3] += _SAME
        return affine_transform(
            self.labels, transform, 0, grid.shape, order=0, mode="grid-constant"
        )


class Regions:
    """The voxels of each label, found once so that each scan costs a single gather."""

    def __init__(self, labels: Array, voxels: Array | None = None) -> None:
        """`labels` is a whole image or, with `voxels`, the labels at those flat indices."""
        flat = labels.ravel("F")
        inside = np.flatnonzero(flat)
        keys = flat[inside]
        if len(keys) and keys.min() > 0 and keys.max() < 2**16:
            keys = keys.astype(np.uint16)  # sorted by radix
        order = np.argsort(keys, kind="stable")
        self.voxels = inside[order] if voxels is None else voxels[inside[order]]
        keys = keys[order].astype(np.int64)
        self._starts = np.flatnonzero(np.diff(keys, prepend=0))
        self.labels = keys[self._starts]
        self.sizes = np.diff(self._starts, append=len(keys))

    def without(self, voxels: Array) -> "Regions":
        if not len(voxels):
            return self
        labels = self.labels.repeat(self.sizes)
        return Regions(np.where(np.isin(self.voxels, voxels), 0, labels), self.voxels)

    def sums(self, volume: Array) -> tuple[Array, Array]:
        """The sum and the number of each region's finite voxels."""
        values = volume.ravel("F").take(self.voxels)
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
            return sums / counts, counts.sum() / max(len(self.voxels), 1)


def same_grid(one: Grid, other: Grid) -> bool:
    return one.shape == other.shape and np.allclose(one.to(other), np.eye(4), rtol=0, atol=_SAME)


def locate(voxels: Array, grid: Grid, image: Image) -> Array:
    """Flat Fortran-order indices in `image` of some voxels of `grid`, whose axes may differ."""
    there = apply_affine(grid.to(image.grid), voxels)
    nearest = np.round(there).astype(np.int64)
    inside = (nearest >= 0).all() and (nearest < image.grid.shape).all()
    if not inside or np.abs(there - nearest).max() > 10 * _SAME:
        raise InputError(
            f"{image.path}: its voxels do not coincide with those of the first scan. Resample all "
            "scans to one grid."
        )
    return np.ravel_multi_index(tuple(nearest.T), image.grid.shape, order="F")


def smooth(volume: Array, grid: Grid, fwhm: float) -> Array:
    """A Gaussian blur, of a width in millimetres, among the finite voxels. The rest become NaN."""
    if not fwhm:
        return volume
    from scipy.ndimage import gaussian_filter

    sigma = fwhm / np.sqrt(8 * np.log(2)) / grid.voxel_sizes
    finite = np.isfinite(volume)
    blurred = gaussian_filter(np.where(finite, volume, 0).astype(np.float32), sigma)
    if finite.all():
        return blurred
    weight = gaussian_filter(finite.astype(np.float32), sigma)
    return np.divide(blurred, weight, out=np.full_like(blurred, np.nan), where=finite)


def voxel_series(image: Image, grid: Grid, voxels: Array, fwhm: float) -> Array:
    """Time points by some voxels of `grid`. A voxel that is ever not finite is zero throughout."""
    places = locate(voxels, grid, image)
    series = np.empty((image.n_volumes, len(places)), np.float32)
    for row, volume in zip(series, image.volumes(), strict=True):
        row[:] = smooth(volume, image.grid, fwhm).ravel("F").take(places)
    series[:, ~np.isfinite(series).all(axis=0)] = 0
    return series
