"""One person's features from their scan."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.imaging.connectome import connectivity
from genvox.imaging.plan import Plan
from genvox.imaging.regions import Regions
from genvox.imaging.scans import Scan, is_image
from genvox.imaging.space import Atlas, locate, smooth, voxel_series
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import Survey
from genvox.io.images.series import read_series
from genvox.io.images.volumes import Image

_REMEMBERED_GRIDS = 4


class Extracted(NamedTuple):
    values: Array
    """One value per region or voxel, or the upper triangle of a connectome."""
    keys: list[str]
    """The regions or nodes: label values, or names. Empty for voxels."""
    coverage: float
    """The share of the voxels, or of a table's cells, that were finite."""


class Extractor:
    """Extracts scans in turn, and remembers what scans on the same grid share."""

    def __init__(self, spec: ImagingSpec, plan: Plan, shared: Survey, scans: list[Scan]) -> None:
        self._spec, self._plan, self._shared, self._scans = spec, plan, shared, scans
        self._regions: dict[object, Regions] = {}
        self._places: dict[object, Array] = {}

    def __call__(self, scan: Scan) -> Extracted:
        if self._spec.features == "connectome":
            return self._edges(scan)
        image = Image(scan.image)
        if self._spec.features == "voxels":
            return self._voxels(scan, image)
        if self._spec.statistic == "volume" and (scan.atlas or not self._shared.atlas):
            return self._label_volumes(Atlas.read(scan.atlas or scan.image))
        regions = self._regions_of(scan, image)
        means, coverage = regions.means(self._volume(scan, image))
        if self._spec.statistic == "volume":
            means *= regions.sizes * image.grid.voxel_volume
        return Extracted(means, list(map(str, regions.labels)), coverage)

    @cached_property
    def _stack(self) -> Iterator[Array]:
        """The batch's volumes of the file that holds everyone, decompressed once."""
        return Image(self._scans[0].image).volumes(scan.volume or 0 for scan in self._scans)

    @cached_property
    def _unmixing(self) -> Array:
        return np.linalg.pinv(self._plan.maps - self._plan.maps.mean(axis=1, keepdims=True))

    def _volume(self, scan: Scan, image: Image) -> Array:
        volume = image.volume() if scan.volume is None else next(self._stack, None)
        if volume is None:
            raise InputError(f"{image.path}: is damaged. Copy it again.")
        return smooth(volume, image.grid, self._spec.smoothing_mm)

    def _regions_of(self, scan: Scan, image: Image) -> Regions:
        if scan.atlas:
            atlas = Atlas.read(scan.atlas)
            atlas.overlap(image)
            return Regions(self._shared.labels_on(image, atlas))
        if image.grid.key not in self._regions:
            if len(self._regions) == _REMEMBERED_GRIDS:
                self._regions.clear()
            self._regions[image.grid.key] = Regions(self._shared.labels_on(image))
        return self._regions[image.grid.key]

    def _label_volumes(self, atlas: Atlas) -> Extracted:
        regions = Regions(self._shared.labels_on(Image(atlas.path), atlas))
        check_limit("regions", len(regions.labels), atlas.path)
        return Extracted(regions.sizes * atlas.grid.voxel_volume, list(map(str, regions.labels)), 1)

    def _voxels(self, scan: Scan, image: Image) -> Extracted:
        volume = self._volume(scan, image)
        if image.grid.key not in self._places:
            self._places = {image.grid.key: locate(self._plan.voxels, self._plan.grid, image)}
        values = volume.ravel("F").take(self._places[image.grid.key]).astype(np.float32)
        finite = np.isfinite(values)
        values[~finite] = np.nan
        return Extracted(values, [], finite.mean())

    def _edges(self, scan: Scan) -> Extracted:
        image = Image(scan.image) if is_image(scan.image) else None
        series, nodes, coverage = self._time_courses(scan, image)
        check_limit("connectome nodes", len(nodes), scan.image)
        interval = image.repetition_time if image else None
        matrix = connectivity(series, scan, self._spec.connectome, interval)
        return Extracted(matrix[np.triu_indices(len(nodes), 1)].astype(np.float32), nodes, coverage)

    def _time_courses(self, scan: Scan, image: Image | None) -> tuple[Array, list[str], float]:
        plan, fwhm = self._plan, self._spec.smoothing_mm
        if image is None:
            table = read_series(scan.image)
            return table.to_numpy(), list(table.columns), table.notna().mean(axis=None)
        if len(plan.maps):  # the first stage of dual regression
            series = voxel_series(image, plan.grid, plan.voxels, fwhm)
            nodes = [f"IC{k + 1}" for k in range(len(plan.maps))]
            return series @ self._unmixing, nodes, series.any(axis=0).mean()
        regions = self._regions_of(scan, image)
        volumes = (smooth(volume, image.grid, fwhm) for volume in image.volumes())
        means, coverage = zip(*map(regions.means, volumes), strict=True)
        return np.array(means), list(map(str, regions.labels)), float(np.mean(coverage))
