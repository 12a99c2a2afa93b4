"""The edges between time courses: those of a table, of regions or of independent components."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.core.problems import Problems
from genvox.imaging.batches import Extracted
from genvox.imaging.confounds import check_confounds
from genvox.imaging.connectome import connectivity
from genvox.imaging.courses import FEWEST_TIME_POINTS, region_courses, table_courses
from genvox.imaging.kinds.edges import Edges
from genvox.imaging.plan import Plan, spread
from genvox.imaging.scans import SAMPLE, Scan, is_image
from genvox.imaging.space import voxel_series
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.timing import repetition_time
from genvox.io.images.sidecars import sidecars
from genvox.io.images.volumes import Image

_CORE = 2.0  # a component's map is drawn where it exceeds this many of its standard deviations
_CANICA = "CanICA; Varoquaux et al., 2010"


class Connectome(Edges):
    minutes = 240

    def __init__(self, spec: ImagingSpec) -> None:
        super().__init__(spec)
        self.own, self.by_ica = spec.connectome, bool(spec.connectome.ica_components)
        self.voxel_step = int(self.by_ica)

    def is_volume(self, path: str) -> bool:
        return is_image(path)

    @property
    def by_atlas(self) -> bool:
        return self.is_volume(self.plan.scans[0].image) and not self.by_ica

    def misfits(self, first: Scan) -> Iterator[str]:
        images = [is_image(scan.image) for scan in self.scans]
        if first.volume is not None or any(images) != all(images):
            yield f"{self.spec.path}: a connectome needs a 4D image for each person, or a table."
        if images[0] and bool(self.spec.atlas or first.atlas) == self.by_ica:
            yield "4D images need either `imaging.atlas` or `imaging.connectome.ica_components`."
        if not images[0] and self.by_ica:
            yield "`imaging.connectome.ica_components` needs 4D images, not tables."
        yield from self.cleaning_misfits()

    def cleaning_misfits(self) -> Iterator[str]:
        own, low, high = self.own, self.own.low_pass, self.own.high_pass
        if low and high and low <= high:
            yield "`imaging.connectome.low_pass` must exceed `high_pass`, as 0.1 does 0.01."
        if own.confounds and SAMPLE not in own.confounds:
            yield "`imaging.connectome.confounds` must be a pattern with {sample}."

    def files(self, with_scans: bool = True) -> list[Path]:
        files, own = super().files(with_scans), self.own
        if own.cutoffs and not own.repetition_time:
            files += dict.fromkeys(sidecar for file in files for sidecar in sidecars(file))
        return files

    def survey(self, problems: Problems) -> None:
        self._intervals = Counter[float | None]()
        super().survey(problems)
        for scan in self.scans:
            with problems:
                if not self.is_volume(scan.image):
                    self._intervals[repetition_time(scan.image, None, self.own)] += 1
        if len(self._intervals) > 1:
            counts = (f"{time:g} s in {n:,}" for time, n in self._intervals.most_common(10))
            note(f"The scans' repetition times differ: {', '.join(counts)}.")
        check_confounds(self.scans, self.own, problems)

    def check_scan(self, scan: Scan, image: Image) -> None:
        if image.n_volumes < FEWEST_TIME_POINTS:
            raise InputError(
                f"{image.path}: holds {image.n_volumes} volume(s), too few for a connectome. Give "
                f"time series of at least {FEWEST_TIME_POINTS}."
            )
        self._intervals[repetition_time(scan.image, image, self.own)] += 1

    def count(self) -> int | None:
        first = self.scans[0].image
        nodes = super().count() if is_image(first) else table_courses(first, self.own).shape[1]
        nodes = self.own.ica_components or nodes
        check_limit("connectome nodes", nodes or 0, first)
        return nodes and nodes * (nodes - 1) // 2

    def make_plan(self) -> Plan:
        plan = super().make_plan()
        if not self.by_ica:
            return plan
        from genvox.imaging.ica import group_ica

        scans = spread(self.scans, self.own.ica_scans)
        return plan._replace(maps=group_ica(scans, plan.grid, plan.voxels, self.spec))

    def extract(self, scan: Scan) -> Extracted:
        image = Image(scan.image) if self.is_volume(scan.image) else None
        series, nodes, coverage = self.time_courses(scan, image)
        check_limit("connectome nodes", len(nodes), scan.image)
        matrix = connectivity(series, scan, self.own, repetition_time(scan.image, image, self.own))
        return Extracted(matrix[np.triu_indices(len(nodes), 1)].astype(np.float32), nodes, coverage)

    def time_courses(self, scan: Scan, image: Image | None) -> Extracted:
        plan, maps, fwhm = self.plan, self.plan.maps, self.spec.smoothing_mm
        if image is None:
            table = table_courses(scan.image, self.own)
            return Extracted(table.to_numpy(), list(table.columns), table.notna().mean(axis=None))
        if self.by_ica:  # the first stage of dual regression
            series = voxel_series(image, plan.grid, plan.voxels, fwhm)
            nodes = [f"IC{k + 1}" for k in range(len(plan.maps))]
            unmixing = self.remember(None, lambda: np.linalg.pinv(maps - maps.mean(1)[:, None]))
            return Extracted(series @ unmixing, nodes, series.any(axis=0).mean())
        regions = self.regions_of(scan, image)
        series, coverage = region_courses(image, regions, fwhm)
        return Extracted(series, regions.labels, coverage)

    def node_image(self, strength: pd.Series) -> nib.Nifti1Image | None:
        if not self.by_ica:
            return super().node_image(strength)
        plan, maps = self.plan, self.plan.maps
        nodes = strength.reindex([f"IC{k + 1}" for k in range(len(maps))], fill_value=0).to_numpy()
        return plan.grid.image(plan.volume(nodes[maps.argmax(axis=0)] * (maps.max(axis=0) > _CORE)))

    @property
    def nodes(self) -> str:
        if self.by_ica:
            return f"{len(self.plan.maps)} components from group ICA ({_CANICA})"
        return f"the regions of {self.source}" if self.by_atlas else "the given regions"

    def methods(self, count: int) -> str:
        own, first = self.own, self.plan.scans[0]
        steps = [
            own.detrend and "detrended",
            own.high_pass and f"high-pass filtered at {own.high_pass:g} Hz",
            own.low_pass and f"low-pass filtered at {own.low_pass:g} Hz",
            first.confounds and "freed of confounds by regression",
        ]
        cleaning = ", ".join(map(str, filter(None, steps))) or "centred"
        return (
            f"Time courses of {self.nodes} were {cleaning}. Their pairwise "
            f"{own.measure.replace('_', ' ')}s gave {count:,} edges."
        )
