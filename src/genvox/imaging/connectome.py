"""From one person's time courses to the edges of their connectome."""

import warnings

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.imaging.confounds import read_confounds
from genvox.imaging.courses import check_time_points
from genvox.imaging.scans import Scan
from genvox.imaging.spec import ConnectomeSpec

_FEWEST_SPARE_POINTS = 5
_FLAT = 1e-10


def clean(series: Array, scan: Scan, spec: ConnectomeSpec, interval: float | None) -> Array:
    """Detrend and filter time courses, and regress out confounds treated the same way.

    Rows are time points, and fewer may come back. Columns that are incomplete or flat are zero.
    """
    confounds, used = read_confounds(scan, spec, len(series))
    series = series if used.all() else series[used]
    if len(series) < _FEWEST_SPARE_POINTS + (0 if confounds is None else confounds.shape[1]):
        raise InputError(
            f"{scan.image}: {len(series)} time points leave too few after cleaning. Check that "
            "time points are rows, or name fewer `confound_columns`."
        )
    usable = np.asarray(np.isfinite(series).all(axis=0))
    usable[usable] = np.ptp(series[:, usable], axis=0) > _FLAT * np.abs(series[:, usable]).max(0)
    if usable.sum() < 2:
        raise InputError(
            f"{scan.image}: fewer than two time courses are complete and vary. Check the file, "
            "and that it is in the atlas's space."
        )
    series = series if usable.all() else np.where(usable, series, 0)
    if spec.non_steady == "drop":
        check_time_points(series, scan.image)
    if confounds is None and not spec.detrend and not spec.cutoffs:
        return series - series.mean(axis=0)
    from nilearn import signal

    # Cleaning is linear in time. With many voxels it is cheaper to clean the identity.
    centred, wide = series - series.mean(axis=0), series.shape[1] > len(series)
    try:
        with warnings.catch_warnings(action="ignore"):
            cleaned = signal.clean(
                np.eye(len(series)) if wide else centred,
                detrend=spec.detrend,
                standardize=None,
                confounds=confounds,
                t_r=interval or 1.0,  # only filters use it
                low_pass=spec.low_pass,
                high_pass=spec.high_pass,
            )
    except ValueError as error:
        raise InputError(
            f"{scan.image}: its {len(series)} time points cannot be filtered ({error}). Leave out "
            "this scan, or the filter."
        ) from None
    cleaned = cleaned - cleaned.mean(axis=0)
    return cleaned.astype(centred.dtype) @ centred if wide else cleaned


def connectivity(series: Array, scan: Scan, spec: ConnectomeSpec, interval: float | None) -> Array:
    """Nodes by nodes. A node whose time course is incomplete or flat has NaN."""
    cleaned = clean(series, scan, spec, interval)
    usable = np.asarray(cleaned.any(axis=0))
    cleaned = cleaned[:, usable]
    matrix = cleaned.T @ cleaned / (len(cleaned) - 1)
    if spec.measure == "partial_correlation":
        from sklearn.covariance import ledoit_wolf

        # Shrinkage keeps the inverse sound when filtering leaves fewer dimensions than nodes.
        matrix = -_to_correlation(np.linalg.inv(ledoit_wolf(cleaned / cleaned.std(axis=0))[0]))
    elif spec.measure == "correlation":
        matrix = _to_correlation(matrix)
    full = np.full((len(usable), len(usable)), np.nan)
    full[np.ix_(usable, usable)] = matrix
    return full


def _to_correlation(matrix: Array) -> Array:
    scale = np.sqrt(np.diag(matrix))
    return matrix / np.outer(scale, scale)
