"""Values by parcel, which another tool has taken and saved as CIFTI."""

from collections.abc import Iterator

import numpy as np

from genvox.core.errors import InputError, examples
from genvox.core.problems import Problems
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.kinds.base import Features, Kind, key_of
from genvox.imaging.parcellation import map_number
from genvox.imaging.scans import Scan, first_image
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.cifti import PARCEL_MAPS, is_named, read_parcel_maps
from genvox.io.text import open_bytes


class Parcels(Kind):
    unit = "regions"

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        return not spec.atlas and is_named(first_image(spec), PARCEL_MAPS)

    def misfits(self, first: Scan) -> Iterator[str]:
        spec = self.spec
        shaping = spec.labels or spec.mask or spec.mesh or spec.smoothing_mm
        if shaping or first.atlas or first.volume is not None or spec.statistic != "mean":
            yield (
                f"A {PARCEL_MAPS} file holds one person's regions. Remove `imaging.labels`, "
                "`mask`, `mesh`, `samples`, `statistic` and `smoothing_mm`."
            )

    def survey(self, problems: Problems) -> None:
        super().survey(problems)
        for scan in self.scans:
            with problems, open_bytes(scan.image):
                pass

    def count(self) -> int | None:
        return len(self.extract(self.scans[0]).values)

    def extract(self, scan: Scan) -> Extracted:
        table = read_parcel_maps(scan.image)
        maps = [name.removeprefix(f"{scan.sample}_") for name in table.index]
        wanted = self.spec.measures or (maps if maps[1:] else ["1"])
        rows = [map_number(maps, name) for name in wanted]
        if None in rows:
            raise InputError(
                f"{scan.image}: its {len(maps):,} map(s) are {examples(maps, 10)}. Choose among "
                "them with `imaging.measures`, by distinct names or by number."
            )
        ends = [f"_{name}" for name in wanted] if wanted[1:] else [""]
        values = table.to_numpy()[[row or 0 for row in rows]].ravel()
        values[~np.isfinite(values)] = np.nan
        keys = [key_of(f"{name}{end}", str(name)) for end in ends for name in table.columns]
        return Extracted(values, keys, 1 - np.isnan(values).mean())

    def features(self, entries: list[Entry]) -> Features:
        return Features.by_name(entries)

    def methods(self, count: int) -> str:
        return f"{count:,} regional values were read from each person's parcellated CIFTI file."
