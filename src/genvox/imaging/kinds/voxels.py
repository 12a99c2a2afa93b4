"""Each voxel of scans that share one grid."""

from collections.abc import Iterator

import nibabel as nib
import numpy as np
import pandas as pd
from nibabel.affines import apply_affine

from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.volumes import Volumes
from genvox.imaging.scans import Scan
from genvox.imaging.space import locate
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.volumes import Image


class Voxels(Volumes):
    unit, listing = "voxels", "voxels.tsv"

    def __init__(self, spec: ImagingSpec) -> None:
        super().__init__(spec)
        self.voxel_step = spec.voxel_step

    def misfits(self, first: Scan) -> Iterator[str]:
        if first.atlas:
            yield "`imaging.features: voxels` needs scans in one space, with one atlas."

    def count(self) -> int | None:
        return len(self.voxels()) if self.grids and (self.atlas or self.mask) else None

    def extract(self, scan: Scan) -> Extracted:
        volume = self.volume(scan, image := Image(scan.image))
        voxels, grid = self.plan.voxels, self.plan.grid
        places = self.remember(image.grid.key, lambda: locate(voxels, grid, image))
        values = volume.ravel("F").take(places).astype(np.float32)
        values[~(finite := np.isfinite(values))] = np.nan
        return Extracted(values, [], finite.mean())

    def features(self, entries: list[Entry]) -> Features:
        plan, table = self.plan, pd.DataFrame(self.plan.voxels, columns=list("ijk"))
        i, j, k = (table[axis].astype("str") for axis in "ijk")
        table.insert(0, "feature", "voxel_" + i + "_" + j + "_" + k)
        table[["x", "y", "z"]] = apply_affine(plan.grid.affine, plan.voxels).round(3)
        if self.atlas:
            table["label"] = self.atlas.on(plan.grid)[tuple(plan.voxels.T)]
            labels = sorted(set(table["label"].unique().tolist()) - {0})
            names = dict(zip(labels, self.named(labels), strict=True))
            table["region"] = table["label"].map(names).astype("str")
        return Features.of(entries, table, Entry.read)

    def image(self, features: pd.DataFrame, values: pd.Series) -> nib.Nifti1Image:
        used = self.plan._replace(voxels=features[list("ijk")].to_numpy())
        return used.grid.image(used.volume(values.to_numpy(float)))

    def methods(self, count: int) -> str:
        spacing = f", one in {self.voxel_step} along each axis," if self.voxel_step > 1 else ""
        return f"{count:,} voxels{spacing} served as features."
