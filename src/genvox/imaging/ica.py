"""Group ICA of 4D scans, in memory that does not grow with the cohort."""

import warnings

import nibabel as nib
import numpy as np
from nilearn.decomposition import CanICA

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note, progress, warn
from genvox.core.problems import Problems, refuse
from genvox.imaging.connectome import clean
from genvox.imaging.scans import Scan
from genvox.imaging.space import voxel_series
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.timing import repetition_time
from genvox.io.images.volumes import Grid, Image

_SPARE = 4


def group_ica(scans: list[Scan], grid: Grid, voxels: Array, spec: ImagingSpec) -> Array:
    """Spatial maps, components by voxels, each with its longer tail positive.

    Each scan is cleaned and z-scored, and merged into a running PCA that keeps four times as many
    dimensions as are wanted. nilearn's CanICA unmixes the result.
    """
    count = spec.connectome.ica_components or 0
    reduced, problems = np.empty((0, len(voxels)), np.float32), Problems()
    for scan in scans:
        progress(f"Reducing {scan.image}.")
        with problems:
            image = Image(scan.image)
            series = voxel_series(image, grid, voxels, spec.smoothing_mm)
            interval = repetition_time(scan.image, image, spec.connectome)
            series = clean(series, scan, spec.connectome, interval)
            spread = series.std(axis=0)
            series /= np.where(spread > 1e-6 * spread.max(), spread, np.inf)
            reduced = _leading(np.vstack([reduced, series], dtype=np.float32), _SPARE * count)
    refuse(problems.found)
    if len(reduced) <= count:
        raise InputError(
            f"{spec.path}: the scans span only {len(reduced)} dimensions. Ask for fewer "
            "`ica_components`."
        )
    note(f"Group ICA finds {count} components in {len(scans):,} scans.")
    maps = _unmix(reduced, count, spec.seed)
    return maps[np.argsort(-np.linalg.norm(reduced @ np.linalg.pinv(maps), axis=0))]


def _leading(rows: Array, most: int) -> Array:
    """The leading right singular vectors, each times its singular value."""
    variances, vectors = np.linalg.eigh((rows @ rows.T).astype(float))
    rank = np.count_nonzero(variances > 1e-6 * variances[-1])
    return vectors[:, ::-1][:, : min(most, rank)].T.astype(np.float32) @ rows


def _unmix(reduced: Array, count: int, seed: int) -> Array:
    """CanICA sees the voxels as a line. With their negatives, the rows already have mean zero."""
    line = np.vstack([reduced, -reduced]).T[:, None, None, :]
    mask = nib.Nifti2Image(np.ones(line.shape[:3], np.uint8), np.eye(4))
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = CanICA(
            mask=mask,
            n_components=count,
            smoothing_fwhm=None,
            threshold=None,
            standardize=False,
            detrend=False,
            random_state=seed,
        ).fit([nib.Nifti2Image(line, np.eye(4))])
    if failures := sum("did not converge" in str(each.message) for each in caught or []):
        warn(f"{failures} of group ICA's starts did not converge. Try fewer `ica_components`.")
    maps = np.asarray(model.components_, float)
    return maps / maps.std(axis=1, keepdims=True)
