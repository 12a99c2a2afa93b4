"""What the kinds share whose scans, atlas and mask are volumes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import note, warn
from genvox.core.problems import Problems
from genvox.imaging.batches import Entry
from genvox.imaging.doubts import doubt
from genvox.imaging.kinds.base import Kind
from genvox.imaging.plan import Plan, common_support
from genvox.imaging.scans import Scan, shared_atlas
from genvox.imaging.sides import check_sides
from genvox.imaging.space import Atlas, Regions, locate, same_grid, smooth
from genvox.io.images.headers import companions
from genvox.io.images.labels import read_labels
from genvox.io.images.volumes import Image
from genvox.io.text import open_bytes

_GOOD_OVERLAP = 0.9


class Volumes(Kind):
    atlas: Atlas | None = None
    mask: Atlas | None = None
    names: Mapping[int, str] = {}
    grids: Sequence[Image] = ()
    """One image on each distinct grid, the first scan's first."""
    reads_scans = True
    voxel_step = 0
    """If single voxels are taken, every how many."""

    def is_volume(self, path: str) -> bool:
        """Whether a person's file is read as a volume, where a kind also takes tables."""
        return True

    def files_named(self, name: str) -> list[Path]:
        return [Path(name), *companions(Path(name))]

    def read_shared(self, problems: Problems) -> None:
        spec = self.spec
        with problems:
            self.atlas = Atlas.read(path) if (path := shared_atlas(spec)) else None
        with problems:
            self.mask = Atlas.read_mask(spec.mask, spec.mask_threshold) if spec.mask else None
        with problems:
            self.names = read_labels(spec.labels) if spec.labels else {}

    def survey(self, problems: Problems) -> None:
        super().survey(problems)
        self.survey_files(problems)
        self.check_shared()

    def survey_files(self, problems: Problems) -> None:
        whole, grids = cache(_checked), dict[object, Image]()
        for scan in self.scans:
            is_table = not self.is_volume(scan.image)
            with problems:
                if not is_table:
                    self.check_scan(scan, image := whole(scan.image))
                    grids.setdefault(image.grid.key, image)
            with problems:
                if scan.atlas:
                    whole(scan.atlas).check_single()
            for table in filter(None, [scan.confounds, scan.image if is_table else None]):
                with problems, open_bytes(table):
                    pass
        self.grids = list(grids.values())
        self._check_grids(problems)

    def check_shared(self) -> None:
        for shared in filter(None, (self.atlas, self.mask)):
            _checked(shared.path)
        if self.atlas:
            check_sides(self.atlas, self.names)

    def check_scan(self, scan: Scan, image: Image) -> None:
        if scan.volume is None:
            image.check_single()
        elif image.n_volumes != len(self.scans):
            raise InputError(
                f"{image.path}: holds {image.n_volumes:,} volumes, but {self.spec.samples} "
                f"lists {len(self.scans):,} people. List one person for each volume."
            )

    def _check_grids(self, problems: Problems) -> None:
        for shared in filter(None, (self.atlas, self.mask)):
            shares = {}
            for image in self.grids:
                with problems:
                    shares[image.path] = shared.overlap(image)
            if shares and (least := min(shares.values())) < _GOOD_OVERLAP:
                warn(
                    f"{min(shares, key=shares.__getitem__)} covers only {least:.0%} of "
                    f"{shared.path}. Check that they are in the same space."
                )
        if self.voxel_step and len(self.grids) > 1:
            first, shape = self.grids[0].grid, np.array(self.grids[0].grid.shape)
            some = shape // 2 - np.eye(4, 3, dtype=int) * (shape > 1)
            with suppress(InputError):  # the plan meets this fault again, and reports it
                some = self.voxels() if self.atlas or self.mask else some
            for image in self.grids[1:]:
                with problems:
                    locate(some, first, image)

    def make_plan(self) -> Plan:
        for shared in filter(None, (self.atlas, self.mask)):
            if not all(same_grid(shared.grid, image.grid) for image in self.grids):
                note(f"{shared.path} is resampled to the scans' grid by nearest neighbour.")
        grid_and_voxels = (self.grids[0].grid, self.voxels()) if self.voxel_step else ()
        return Plan(self.scans, *grid_and_voxels)

    def voxels(self) -> Array:
        """Indices of the first scan's voxels that are taken."""
        first, step = self.grids[0], self.voxel_step
        if self.mask or self.atlas:
            inside = self.mask.on(first.grid) if self.mask else self.labels_on(first)
        else:
            inside = common_support(self.scans, first.grid)
        voxels = np.argwhere(inside[::step, ::step, ::step]) * step
        if not len(voxels):
            raise InputError(f"{first.path}: no voxel is left. Check `mask` and `voxel_step`.")
        check_limit("imaging features", len(voxels), first.path)
        return voxels

    def labels_on(self, image: Image, atlas: Atlas | None = None) -> Array:
        """The atlas on an image's grid, within the mask; without any atlas, the mask itself."""
        first, *others = (each.on(image.grid) for each in (atlas or self.atlas, self.mask) if each)
        labels = first * others[0] if others else first
        if not labels.any():
            raise InputError(
                f"{image.path}: none of its voxels lies in the atlas and the mask. Check that "
                "they are all in one space."
            )
        return labels

    def count(self) -> int | None:
        count = sum(len(Regions(self.labels_on(g)).labels) for g in self.grids[:1] if self.atlas)
        check_limit("regions", count, self.spec.atlas)
        return count or None

    def own_atlas(self, path: str) -> Atlas:
        check_sides(atlas := Atlas.read(path), self.names)
        return atlas

    def regions_of(self, scan: Scan, image: Image) -> Regions:
        if scan.atlas:
            atlas = self.own_atlas(scan.atlas)
            if atlas.overlap(image) < _GOOD_OVERLAP:
                doubt(image.path, "the scan covers only part of its atlas. Check their space.")
            return Regions(self.labels_on(image, atlas))
        return self.remember(image.grid.key, lambda: Regions(self.labels_on(image)))

    def volume(self, scan: Scan, image: Image) -> Array:
        volume = image.volume() if scan.volume is None else next(self._stack, None)
        if volume is None:
            raise InputError(f"{image.path}: is damaged. Copy it again.")
        return smooth(volume, image.grid, self.spec.smoothing_mm)

    @cached_property
    def _stack(self) -> Iterator[Array]:
        """The batch's volumes of the file that holds everyone, decompressed once."""
        return Image(self.scans[0].image).volumes(scan.volume or 0 for scan in self.scans)

    def labels(self, entries: list[Entry]) -> list[int]:
        """The label values that anyone has. Those of the atlas that nobody has are reported."""
        labels = sorted({int(key) for keys in {entry.keys for entry in entries} for key in keys})
        check_limit("regions", len(labels), "The atlas")
        if self.atlas and (lost := sorted(set(self.atlas.values) - set(labels))):
            names = examples((self.names.get(label, label) for label in lost), 20)
            warn(
                f"{len(lost):,} region(s) of {self.atlas.path} have no voxel on the scans' grid or "
                f"in the mask, and are left out: {names}."
            )
        return labels

    def named(self, labels: list[int]) -> list[str]:
        """Each label's name, or its value as text."""
        if self.names and (unnamed := [label for label in labels if label not in self.names]):
            warn(
                f"{self.spec.labels} does not name {len(unnamed):,} label value(s) "
                f"({examples(unnamed)}), which keep their numbers. Check that it belongs to the "
                "atlas, and does not count from 0 where the atlas counts from 1."
            )
        if unused := len(set(self.names) - {0, *labels}):
            note(f"{unused:,} regions named in {self.spec.labels} give no feature.")
        return [self.names.get(label, str(label)) for label in labels]

    def image(self, features: pd.DataFrame, values: pd.Series) -> nib.Nifti1Image | None:
        return self.label_image(values.groupby(features["label"]).sum()) if self.atlas else None

    def label_image(self, values: pd.Series) -> nib.Nifti1Image | None:
        """The atlas with each region's value, unless no region has one."""
        if not self.atlas:
            return None
        labels, codes = np.unique(self.atlas.labels, return_inverse=True)
        if (values := values.reindex(labels))[labels != 0].isna().all():
            return None
        return self.atlas.grid.image(np.where(labels != 0, values.fillna(0), 0)[codes])

    @property
    def source(self) -> str:
        atlas = shared_atlas(self.spec)
        return f"the atlas {Path(atlas).name}" if atlas else "each person's label image"


def _checked(path: str | Path) -> Image:
    image = Image(path).whole()
    for text in image.doubts:
        doubt(path, text)
    return image
