"""What all batches of scans must agree on: who is in which, and the voxels or components."""

import json
from dataclasses import dataclass
from pathlib import Path

import nibabel as nib
import numpy as np

from genvox.core.kinds import Array
from genvox.core.notes import collect, note
from genvox.core.problems import Problems, refuse
from genvox.imaging.scans import Scan
from genvox.imaging.space import locate, same_grid
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import Survey, survey_scans
from genvox.io.atomic import write_arrays
from genvox.io.images.volumes import Grid, Image, write_image
from genvox.io.job_notes import save_notes
from genvox.io.layout import Layout

_SCANS_FOR_MASK = 50


@dataclass(frozen=True)
class Plan:
    """`voxels` and `maps` are empty where the features do not need them."""

    scans: list[Scan]
    grid: Grid
    """The first scan's."""
    voxels: Array
    """Indices into `grid`, one row per voxel."""
    maps: Array
    """Independent components by `voxels`."""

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
        scans = np.frombuffer(json.dumps(self.scans).encode(), np.uint8)
        write_arrays(path, scans=scans, voxels=self.voxels, maps=self.maps, **grid)

    @classmethod
    def load(cls, layout: Layout) -> "Plan":
        with np.load(layout.imaging.work / "plan.npz") as saved:
            scans = [Scan(*scan) for scan in json.loads(saved["scans"].tobytes())]
            grid = Grid(tuple(saved["shape"].tolist()), saved["affine"])
            return cls(scans, grid, saved["voxels"], saved["maps"])


def build_plan(layout: Layout) -> None:
    part = layout.imaging
    spec, problems = part.spec(ImagingSpec), Problems()
    with collect() as notes:
        survey = survey_scans(spec, problems)
        refuse(problems.found)
        _note_resampling(survey)
        plan = _plan(survey, spec)
    if len(plan.maps):
        maps = nib.Nifti1Image(plan.volume(plan.maps.T.astype(np.float32)), plan.grid.affine)
        write_image(maps, part.results / "ica_components.nii.gz")
    plan.save(part.work / "plan.npz")
    save_notes(notes, part.work / "plan.json")


def _plan(survey: Survey, spec: ImagingSpec) -> Plan:
    grid = survey.grids[0].grid if survey.grids else Grid((0, 0, 0), np.eye(4))
    voxels, maps = np.empty((0, 3), int), np.empty((0, 0))
    by_ica = spec.features == "connectome" and spec.connectome.ica_components
    if by_ica or spec.features == "voxels":
        inside = None if survey.mask or survey.atlas else _common_support(survey.scans, grid)
        voxels = survey.voxels(1 if by_ica else spec.voxel_step, inside)
    if by_ica:
        from genvox.imaging.ica import group_ica

        scans = _spread(survey.scans, spec.connectome.ica_scans)
        maps = group_ica(scans, grid, voxels, spec)
    return Plan(survey.scans, grid, voxels, maps)


def _spread(scans: list[Scan], most: int) -> list[Scan]:
    return [scans[k * len(scans) // most] for k in range(most)] if len(scans) > most else scans


def _common_support(scans: list[Scan], grid: Grid) -> Array:
    """The voxels that are finite and not zero in at least half of some of the scans."""
    scans = _spread(scans, _SCANS_FOR_MASK)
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
            votes += np.isfinite(volume) & (volume != 0)
    note(f"With no `mask`, voxels count if they are not zero in half of {len(scans)} scans.")
    return 2 * votes >= len(scans)


def _note_resampling(survey: Survey) -> None:
    for shared in filter(None, (survey.atlas, survey.mask)):
        Image(shared.path).warn_if_unoriented()
        if not all(same_grid(shared.grid, image.grid) for image in survey.grids):
            note(f"{shared.path} is resampled to the scans' grid by nearest neighbour.")
