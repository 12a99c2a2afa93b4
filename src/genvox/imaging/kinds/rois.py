"""The mean or the volume of each region of a label image."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.volumes import Volumes
from genvox.imaging.scans import Scan
from genvox.imaging.space import Regions
from genvox.io.images.volumes import Image


class Rois(Volumes):
    unit = "regions"

    def misfits(self, first: Scan) -> Iterator[str]:
        if not (self.spec.atlas or first.atlas) and self.spec.statistic == "mean":
            yield "`imaging.features: rois` needs `imaging.atlas`, or `atlas` in the scan list."

    def extract(self, scan: Scan) -> Extracted:
        image, by_volume = Image(scan.image), self.spec.statistic == "volume"
        if by_volume and (scan.atlas or not self.atlas):
            atlas = self.own_atlas(scan.atlas or scan.image)
            regions = Regions(self.labels_on(Image(atlas.path), atlas))
            check_limit("regions", len(regions.labels), atlas.path)
            return Extracted(regions.sizes * atlas.grid.voxel_volume, regions.labels, 1)
        regions = self.regions_of(scan, image)
        means, coverage = regions.means(self.volume(scan, image))
        if by_volume:
            means *= regions.sizes * image.grid.voxel_volume
        return Extracted(means, regions.labels, coverage)

    def features(self, entries: list[Entry]) -> Features:
        """One feature per label value. A region that someone lacks has no mean and no volume."""
        labels, counted = self.labels(entries), self.spec.statistic == "volume" and not self.atlas
        values = np.full((len(labels), len(entries)), 0.0 if counted else np.nan)
        for person, entry in enumerate(entries):
            values[np.searchsorted(labels, list(map(int, entry.keys))), person] = entry.read()
        if lacking := sum(len(entry.keys) < len(labels) for entry in entries):
            outcome = "a volume of 0" if counted else "a missing value"
            note(f"{lacking:,} people lack one or more regions, and have {outcome} there.")
        names = self.named(labels)
        table = pd.DataFrame({"feature": names, "region": names, "label": labels})
        return Features([entry.sample for entry in entries], table, values.__getitem__)

    def methods(self, count: int) -> str:
        return f"The {self.spec.statistic} was taken in {count:,} regions of {self.source}."
