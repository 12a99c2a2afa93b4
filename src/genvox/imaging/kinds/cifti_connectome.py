"""The edges between the time courses of CIFTI files: of their parcels, or of an atlas's regions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from genvox.core.errors import InputError, examples
from genvox.core.limits import check_limit
from genvox.core.notes import warn
from genvox.core.problems import Problems
from genvox.imaging.batches import Extracted
from genvox.imaging.hemispheres import files_of
from genvox.imaging.kinds.connectome import Connectome
from genvox.imaging.kinds.surfaces import same_size
from genvox.imaging.parcellation import Parcellation, read_parcellation
from genvox.imaging.scans import SAMPLE, Scan, first_image, shared_atlas
from genvox.imaging.space import same_grid
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.cifti import (
    DENSE_SERIES,
    PARCEL_SERIES,
    is_named,
    read_dense_series,
    read_parcel_series,
)
from genvox.io.images.labels import read_labels
from genvox.io.images.volumes import Image


class CiftiConnectome(Connectome):
    parcellation: Parcellation | None = None
    reads_scans = False

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        return is_named(first_image(spec), PARCEL_SERIES, DENSE_SERIES)

    def is_volume(self, path: str) -> bool:
        return False

    def files_named(self, name: str) -> list[Path]:
        return files_of(name)

    def read_shared(self, problems: Problems) -> None:
        spec = self.spec
        with problems:
            self.names = read_labels(spec.labels) if spec.labels else {}
        with problems:
            if path := shared_atlas(spec):
                self.parcellation = read_parcellation(path, spec, self.names)

    def misfits(self, first: Scan) -> Iterator[str]:
        spec, dense = self.spec, is_named(first.image, DENSE_SERIES)
        ending = DENSE_SERIES if dense else PARCEL_SERIES
        if first.volume is not None or not all(is_named(s.image, ending) for s in self.scans):
            yield f"{spec.path}: a connectome needs a {ending} file for each person."
        if first.atlas or SAMPLE in (spec.atlas or "") or dense != bool(spec.atlas):
            yield (
                f"{DENSE_SERIES} files need one `imaging.atlas` for everyone, such as a "
                f".dlabel.nii file, and {PARCEL_SERIES} files need none."
            )
        if self.by_ica or spec.mask or spec.smoothing_mm:
            yield "`ica_components`, `mask` and `smoothing_mm` are for volumes, and not for CIFTI."
        yield from self.cleaning_misfits()

    def count(self) -> int | None:
        nodes = len(self.time_courses(self.scans[0], None).keys)
        check_limit("connectome nodes", nodes, self.scans[0].image)
        return nodes * (nodes - 1) // 2

    def time_courses(self, scan: Scan, image: Image | None) -> Extracted:
        if self.parcellation:
            return _region_courses(scan.image, self.parcellation)
        table = read_parcel_series(scan.image)
        return Extracted(table.to_numpy(), list(table.columns), table.notna().mean(axis=None))

    @property
    def nodes(self) -> str:
        return f"the regions of {self.source}" if self.parcellation else "the given parcels"


def _region_courses(path: str, atlas: Parcellation) -> Extracted:
    """Time points by region means. Vertices that are always zero, or not finite, are left out."""
    series, means, held, used = read_dense_series(path), {}, 0, 0
    if series.grid and atlas.grid and not same_grid(series.grid, atlas.grid):
        raise InputError(
            f"{path}: its voxels lie on another grid than those of {atlas.path}. Resample both "
            "to one CIFTI space."
        )
    for side, piece in series.pieces.items():
        if side in atlas.codes:
            same_size(len(atlas.codes[side]), piece.size, path, atlas.path)
            codes = atlas.codes[side][piece.held]
            sound = np.isfinite(piece.values).all(axis=0) & piece.values.any(axis=0)
            for code in np.unique(codes[codes > 0]):
                own = piece.values[:, sound & (codes == code)]
                mean = own.mean(axis=1, dtype=float) if own.size else np.full(len(own), np.nan)
                means[atlas.names[code - 1]] = mean
            held, used = held + int(np.sum(codes > 0)), used + int(np.sum(sound & (codes > 0)))
    if not means:
        raise InputError(f"{path}: none of its vertices lies in {atlas.path}. Check the atlas.")
    if lost := [name for name in atlas.names if name not in means]:
        warn(
            f"{len(lost):,} region(s) of {atlas.path} have no vertex in the scans, and are left "
            f"out: {examples(lost, 20)}."
        )
    return Extracted(np.column_stack(list(means.values())), list(means), used / held)
