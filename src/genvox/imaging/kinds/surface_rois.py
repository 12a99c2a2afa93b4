"""The mean of each region of a parcellated surface."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.notes import warn
from genvox.imaging.annotation import is_on_surface
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.kinds.base import Features, key_of
from genvox.imaging.kinds.surfaces import Surfaces
from genvox.imaging.parcellation import Parcellation, read_parcellation
from genvox.imaging.scans import SAMPLE, Scan, is_image, list_scans
from genvox.imaging.space import Regions
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.surfaces import Piece


class SurfaceRois(Surfaces):
    unit = "regions"

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        names = [spec.path, spec.atlas or ""]
        if not (spec.atlas or SAMPLE in spec.path or is_image(spec.path)):
            with suppress(InputError):  # a scan list may name each person's atlas
                names += [scan.atlas or "" for scan in list_scans(spec)[:1]]
        return any(map(is_on_surface, names))

    def misfits(self, first: Scan) -> Iterator[str]:
        yield from super().misfits(first)
        if not (self.spec.atlas or first.atlas):
            yield "`imaging.features: rois` needs `imaging.atlas`, such as {hemi}.aparc.annot."
        if first.atlas and (self.spec.mask or self.spec.mesh):
            yield "`imaging.mask` and `imaging.mesh` need one surface and one atlas for everyone."

    def count(self) -> int | None:
        return len(self.extract(self.first_scan).values)

    def extract(self, scan: Scan) -> Extracted:
        pieces = self.read(scan)
        if scan.atlas:
            atlas = read_parcellation(scan.atlas, self.spec, self.names, scan.sample)
            regions, keys = self._regions(atlas, pieces, scan)
        else:
            held = tuple(piece.layout(side) for side, piece in pieces.items())
            regions, keys = self.remember(held, lambda: self._regions(self.atlas, pieces, scan))
        sums, counts = [], []
        for measure in range(len(self.suffixes)):
            for side, own in regions.items():
                total, count = own.sums(pieces[side].values[measure])
                sums.append(total)
                counts.append(count)
        finite, size = np.concatenate(counts), sum(len(own.voxels) for own in regions.values())
        means = np.divide(
            np.concatenate(sums), finite, out=np.full(len(keys), np.nan), where=finite > 0
        )
        return Extracted(means, keys, finite.sum() / (size * len(self.suffixes)))

    def _regions(
        self, atlas: Parcellation | None, pieces: dict[str, Piece], scan: Scan
    ) -> tuple[dict[str, Regions], list[str]]:
        """The regions among the vertices that a scan holds, and its features' keys."""
        assert atlas is not None
        regions = {}
        for side, codes in self.codes(atlas, pieces, scan).items():
            piece = pieces[side]
            codes = codes * self.in_mask(side, piece, scan)
            if len((own := Regions(codes[piece.held])).labels):
                regions[side] = own
        if not regions:
            raise InputError(f"{scan.image}: none of its vertices lies in the atlas and the mask.")
        names = [atlas.names[code - 1] for own in regions.values() for code in own.labels]
        return regions, [key_of(name + end, name) for end in self.suffixes for name in names]

    def features(self, entries: list[Entry]) -> Features:
        features = Features.by_name(entries)
        if self.atlas:
            found = set(features.table["region"])
            if lost := [name for name in self.atlas.names if name not in found]:
                warn(
                    f"{len(lost):,} region(s) of {self.atlas.path} have no vertex in the scans or "
                    f"in the mask, and are left out: {examples(lost, 20)}."
                )
        return features

    def spread(self, values: pd.Series) -> dict[str, Array] | None:
        if not self.atlas:
            return None
        names = [[name + end for name in self.atlas.names] for end in self.suffixes]
        by_code = np.array([[0, *values.reindex(each, fill_value=0)] for each in names])
        codes = self.codes(self.atlas, self.first, self.first_scan)
        return {
            side: by_code[:, codes.get(side, 0) * self.in_mask(side, piece, self.first_scan)]
            for side, piece in self.first.items()
        }

    def methods(self, count: int) -> str:
        source = Path(self.atlas.path).name if self.atlas else "each person's own"
        return f"{count:,} means were taken in the regions of a surface parcellation ({source})."
