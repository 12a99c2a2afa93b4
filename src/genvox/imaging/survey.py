"""What headers tell about a study's scans, and everything that is wrong with them."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import warn
from genvox.core.problems import Problems
from genvox.imaging.scans import SAMPLE, Scan, is_image, list_scans, shared_atlas
from genvox.imaging.space import Atlas, locate
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.labels import read_labels
from genvox.io.images.volumes import Image
from genvox.io.text import open_bytes

_GOOD_OVERLAP = 0.9
_FEWEST_TIME_POINTS = 10


@dataclass
class Survey:
    """The scans, what they share, and one image on each distinct grid, the first scan's first."""

    scans: list[Scan] = field(default_factory=list)
    atlas: Atlas | None = None
    mask: Atlas | None = None
    names: dict[int, str] = field(default_factory=dict)
    grids: list[Image] = field(default_factory=list)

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

    def voxels(self, step: int, inside: Array | None = None) -> Array:
        """Indices of the first scan's voxels in the mask (or `inside`), every `step` each way."""
        if inside is None:
            inside = (
                self.mask.on(self.grids[0].grid) if self.mask else self.labels_on(self.grids[0])
            )
        voxels = np.argwhere(inside[::step, ::step, ::step]) * step
        if not len(voxels):
            raise InputError(
                f"{self.grids[0].path}: no voxel is left. Check `mask`, and lower `voxel_step`."
            )
        check_limit("imaging features", len(voxels), self.grids[0].path)
        return voxels


def read_shared(spec: ImagingSpec, problems: Problems) -> Survey:
    """The files that serve all scans."""
    survey = Survey()
    with problems:
        if path := shared_atlas(spec):
            survey.atlas = Atlas.read(path)
    with problems:
        if spec.mask:
            survey.mask = Atlas.read_mask(spec.mask, spec.mask_threshold)
    with problems:
        if spec.labels:
            survey.names = read_labels(spec.labels)
    return survey


def survey_scans(spec: ImagingSpec, problems: Problems) -> Survey:
    """Open the header of every scan."""
    survey = read_shared(spec, problems)
    with problems:
        survey.scans = list_scans(spec)
        check_limit("people", len(survey.scans), spec.path)
        _check_settings(spec, survey.scans)

    @cache
    def whole(path: str) -> Image:
        image = Image(path)
        image.check_whole()
        return image

    grids: dict[object, Image] = {}
    for scan in survey.scans:
        with problems:
            if is_image(scan.image) or spec.features != "connectome":
                _check_volumes(image := whole(scan.image), scan, spec, len(survey.scans))
                grids.setdefault(image.grid.key, image)
        with problems:
            if scan.atlas:
                whole(scan.atlas).check_single()
        for table in filter(None, [scan.confounds, None if is_image(scan.image) else scan.image]):
            with problems, open_bytes(table):
                pass
    survey.grids = list(grids.values())
    _check_grids(survey, spec, problems)
    return survey


def _check_settings(spec: ImagingSpec, scans: list[Scan]) -> None:
    kind, connectome = spec.features, spec.connectome
    has_atlas = spec.atlas or scans[0].atlas
    images = [is_image(scan.image) for scan in scans]
    low, high = connectome.low_pass, connectome.high_pass
    if kind == "rois" and not has_atlas and spec.statistic == "mean":
        raise InputError(
            "`imaging.features: rois` needs `imaging.atlas`, or an `atlas` column in the scan list."
        )
    if kind == "voxels" and scans[0].atlas:
        raise InputError("`imaging.features: voxels` needs scans in one space, with one atlas.")
    if kind != "connectome":
        return
    if scans[0].volume is not None or any(images) != all(images):
        raise InputError(
            f"{spec.path}: a connectome needs one file for each person, and either all 4D "
            "images or all tables of time courses."
        )
    if images[0] and bool(has_atlas) == bool(connectome.ica_components):
        raise InputError(
            "A connectome from 4D images needs either `imaging.atlas` or "
            "`imaging.connectome.ica_components`, and not both."
        )
    if not images[0] and connectome.ica_components:
        raise InputError("`imaging.connectome.ica_components` needs 4D images, not tables.")
    if not images[0] and (low or high) and not connectome.repetition_time:
        raise InputError("Filtering time courses needs `imaging.connectome.repetition_time`.")
    if low and high and low <= high:
        raise InputError("`imaging.connectome.low_pass` must exceed `high_pass`, as 0.1 does 0.01.")
    if connectome.confounds and SAMPLE not in connectome.confounds:
        raise InputError("`imaging.connectome.confounds` must be a pattern with {sample}.")


def _check_volumes(image: Image, scan: Scan, spec: ImagingSpec, n_people: int) -> None:
    connectome = spec.connectome
    if scan.volume is not None:
        if image.n_volumes != n_people:
            raise InputError(
                f"{image.path}: holds {image.n_volumes:,} volumes, but {spec.samples} "
                f"lists {n_people:,} people. List one person for each volume."
            )
    elif spec.features != "connectome":
        image.check_single()
    elif image.n_volumes < _FEWEST_TIME_POINTS:
        raise InputError(
            f"{image.path}: holds {image.n_volumes} volume(s), too few for a connectome. Give "
            f"time series of at least {_FEWEST_TIME_POINTS}."
        )
    elif (connectome.low_pass or connectome.high_pass) and not (
        connectome.repetition_time or image.repetition_time
    ):
        raise InputError(
            f"{image.path}: its header gives no repetition time, which filtering needs. Set "
            "`imaging.connectome.repetition_time`."
        )


def _check_grids(survey: Survey, spec: ImagingSpec, problems: Problems) -> None:
    by_voxel = spec.features == "voxels" or spec.connectome.ica_components
    for image in survey.grids[:1]:
        image.warn_if_unoriented()
    for shared in filter(None, (survey.atlas, survey.mask)):
        shares = {}
        for image in survey.grids:
            with problems:
                shares[image.path] = shared.overlap(image)
        if shares and (least := min(shares.values())) < _GOOD_OVERLAP:
            warn(
                f"{min(shares, key=shares.__getitem__)} covers only {least:.0%} of {shared.path}. "
                "Check that they are in the same space."
            )
    if by_voxel and len(survey.grids) > 1:
        first = survey.grids[0].grid
        some = np.array(first.shape) // 2 - np.eye(4, 3, dtype=int) * (np.array(first.shape) > 1)
        with suppress(InputError):  # the plan meets this fault again, and reports it
            some = survey.voxels(spec.voxel_step) if survey.atlas or survey.mask else some
        for image in survey.grids[1:]:
            with problems:
                locate(some, first, image)
