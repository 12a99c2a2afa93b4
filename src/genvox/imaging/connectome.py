"""From one person's time courses to the edges of their connectome."""

import warnings

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.imaging.scans import Scan
from genvox.imaging.spec import ConnectomeSpec
from genvox.io.images.series import read_series
from genvox.io.tables.table import positions

_MOTION = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
_FEWEST_SPARE_POINTS = 5
_FLAT = 1e-10


def clean(series: Array, scan: Scan, spec: ConnectomeSpec, header_time: float | None) -> Array:
    """Detrend and filter finite time courses, and regress out confounds treated the same way.

    Rows are time points.
    """
    confounds = _confounds(scan, spec.confound_columns, len(series))
    if len(series) < _FEWEST_SPARE_POINTS + (0 if confounds is None else confounds.shape[1]):
        raise InputError(
            f"{scan.image}: {len(series)} time points leave too few after cleaning. Check that "
            "time points are rows, or name fewer `confound_columns`."
        )
    band = {"low_pass": spec.low_pass, "high_pass": spec.high_pass}
    if confounds is None and not spec.detrend and not any(band.values()):
        return series - series.mean(axis=0)
    interval = spec.repetition_time or header_time or 1.0  # only filters use it
    if any(cutoff and 2 * cutoff * interval >= 1 for cutoff in band.values()):
        raise InputError(
            f"{scan.image}: with {interval:g} s between volumes, filters must lie below "
            f"{0.5 / interval:.3g} Hz. Lower them, or correct `repetition_time`."
        )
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
                t_r=interval,
                **band,
            )
    except ValueError as error:
        raise InputError(
            f"{scan.image}: its {len(series)} time points cannot be filtered ({error}). Leave out "
            "this scan, or the filter."
        ) from None
    cleaned = cleaned - cleaned.mean(axis=0)
    return cleaned.astype(centred.dtype) @ centred if wide else cleaned


def connectivity(
    series: Array, scan: Scan, spec: ConnectomeSpec, header_time: float | None
) -> Array:
    """Nodes by nodes. A node whose time course is incomplete or flat has NaN."""
    usable = np.asarray(np.isfinite(series).all(axis=0))
    usable[usable] = np.ptp(series[:, usable], axis=0) > _FLAT * np.abs(series[:, usable]).max(0)
    if usable.sum() < 2:
        raise InputError(
            f"{scan.image}: fewer than two time courses are complete and vary. Check the file, "
            "and that it is in the atlas's space."
        )
    cleaned = clean(series[:, usable], scan, spec, header_time)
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


def _confounds(scan: Scan, columns: tuple[str, ...] | None, n_points: int) -> Array | None:
    """The named columns; by default fMRIPrep's six of motion or, without those, all."""
    if scan.confounds is None:
        return None
    table = read_series(scan.confounds)
    if len(table) != n_points:
        raise InputError(
            f"{scan.confounds}: has {len(table):,} rows, but {scan.image} has {n_points:,} time "
            "points. Give one row for each."
        )
    names = list(table.columns)
    wanted = columns or (_MOTION if set(_MOTION) <= set(names) else names)
    table = table.iloc[:, positions(names, wanted, scan.confounds)]
    if table.isna().any(axis=None):
        note("Missing confound values, such as a derivative's first, take their column's mean.")
    return table.fillna(table.mean()).fillna(0).to_numpy()
