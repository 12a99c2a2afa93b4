"""What all batches of scans must agree on: who is in which, and the voxels or components."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.imaging.scans import Scan
from genvox.imaging.space import locate, same_grid
from genvox.io.atomic import write_arrays
from genvox.io.images.volumes import Grid, Image
from genvox.io.layout import Layout

SCANS_FOR_MASK = 50


class Plan(NamedTuple):
    """`grid`, `voxels` and `maps` are empty where the features do not need them."""

    scans: list[Scan]
    grid: Grid = Grid((0, 0, 0), np.eye(4))
    """The first scan's."""
    voxels: Array = np.empty((0, 3), int)
    """Indices into `grid`, one row per voxel."""
    maps: Array = np.empty((0, 0))
    """Independent components by `voxels`."""
    left_out: Sequence[str] = ()
    """The people whom the user lists as failed."""

    def batch(self, number: int, n_batches: int) -> list[Scan]:
        """Neighbours in the file if one holds everyone, and otherwise in the order of IDs."""
        scans = sorted(self.scans, key=lambda scan: scan.volume or 0)
        return scans[number * len(scans) // n_batches : (number + 1) * len(scans) // n_batches]

    def volume(self, values: Array) -> Array:
        """An array on `grid` with one value, or one row of values, at each voxel; 0 elsewhere."""
        volume = np.zeros((*self.grid.shape, *values.shape[1:]), values.dtype)
        volume[tuple(self.voxels.T)] = values
        return volume

    def save(self, path: Path) -> None:
        grid = {"shape": self.grid.shape, "affine": self.grid.affine}
        scans = np.frombuffer(json.dumps([self.scans, self.left_out]).encode(), np.uint8)
        write_arrays(path, scans=scans, voxels=self.voxels, maps=self.maps, **grid)

    @classmethod
    def load(cls, layout: Layout) -> "Plan":
        with np.load(layout.imaging.work / "plan.npz") as saved:
            scans, left_out = json.loads(saved["scans"].tobytes())
            grid = Grid(tuple(saved["shape"].tolist()), saved["affine"])
            return cls([Scan(*s) for s in scans], grid, saved["voxels"], saved["maps"], left_out)


def spread(scans: list[Scan], most: int) -> list[Scan]:
    return [scans[k * len(scans) // most] for k in range(most)] if len(scans) > most else scans


def common_support(scans: list[Scan], grid: Grid) -> Array:
    """The voxels that are finite and not zero in at least half of some of the scans."""
    scans = spread(scans, SCANS_FOR_MASK)
    if scans[0].volume is None:
        reads = [(scan.image, [0]) for scan in scans]
    else:
        reads = [(scans[0].image, sorted(scan.volume or 0 for scan in scans))]
    votes = np.zeros(grid.shape, int)
    for path, numbers in reads:
        image = Image(path)
        for volume in image.volumes(numbers):
            if not same_grid(grid, image.grid):
                everywhere = locate(np.argwhere(votes >= 0), grid, image)
                volume = volume.ravel("F")[everywhere].reshape(grid.shape)
            votes += np.isfinite(volume) & ~image.is_zero(volume)
    note(f"With no `mask`, voxels count if they are not zero in half of {len(scans)} scans.")
    return 2 * votes >= len(scans)
