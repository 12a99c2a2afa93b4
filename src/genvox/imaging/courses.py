"""Time courses from tables and from regions, and the signs that they are something else."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.imaging.doubts import doubt
from genvox.imaging.space import Regions, smooth
from genvox.imaging.spec import ConnectomeSpec
from genvox.io.images.series import read_series
from genvox.io.images.volumes import Image

FEWEST_TIME_POINTS = 10
_SETTLE = "Set `imaging.connectome.time_in` to rows or columns"
_GIVEN = "for a ready matrix, set `imaging.connectome.measure: given`"
_FAR = 8  # robust standard deviations


def table_courses(path: str, spec: ConnectomeSpec) -> pd.DataFrame:
    """Time points by nodes."""
    table = read_series(path, transposed=spec.time_in == "columns")
    steps = np.diff(table.iloc[:, :1].to_numpy().ravel())
    if len(steps) > 3 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01, atol=0):
        note("A first column that rises in equal steps is taken as the time, and is not a node.")
        table = table.iloc[:, 1:]
    values, (n_points, n_nodes) = table.to_numpy(), table.shape
    if n_points == n_nodes and _is_matrix(values):
        raise InputError(
            f"{path}: is a square, symmetric or triangular matrix, not time courses. Give time "
            f"points by regions or, {_GIVEN}."
        )
    if spec.time_in is None:
        if n_points == n_nodes:
            doubt(path, f"the table is square. {_SETTLE} or, {_GIVEN}.")
        elif _looks_transposed(values, all(name.isdecimal() for name in table.columns)):
            doubt(
                path, f"rows are taken as time points, but the table looks transposed. {_SETTLE}."
            )
    return table


def region_courses(image: Image, regions: Regions, fwhm: float) -> tuple[Array, float]:
    """Time points by region means, and the share of the regions' voxels that they rest on.

    A voxel that is always zero lay outside the field of view or the brain mask, and is left out.
    The first volume tells which those may be, and the scan is read again if it was wrong.
    """
    empty = None
    while True:
        rows, shares = list[Array](), []
        for volume in image.volumes():
            if empty is None:
                empty = regions.voxels[image.is_zero(volume.ravel("F").take(regions.voxels))]
            if not rows:
                covered, assumed = regions.without(empty), len(empty)
            empty = empty[image.is_zero(volume.ravel("F").take(empty))]
            means, share = covered.means(smooth(volume, image.grid, fwhm))
            rows.append(means)
            shares.append(share)
        assert empty is not None
        if len(empty) == assumed:
            series = np.full((len(rows), len(regions.labels)), np.nan)
            series[:, np.searchsorted(regions.labels, covered.labels)] = rows
            return series, float(np.mean(shares)) * (1 - assumed / len(regions.voxels))


def check_time_points(series: Array, path: str) -> None:
    """Doubt time points that would outweigh all others, in a signal that still has its baseline."""
    signal = series.mean(axis=1)
    level = np.median(signal)
    spread = 1.4826 * np.median(np.abs(signal - level))
    if len(series) < 2 * FEWEST_TIME_POINTS or level <= 10 * spread:
        return
    if not series.any(axis=1).all():
        doubt(path, "some time points are zero throughout, and outweigh the rest. Remove them.")
    elif signal[0] - level > max(_FAR * spread, 0.01 * level):
        doubt(
            path,
            "the first time point is far brighter than the rest, as before the steady state. "
            "Remove such points, flag them in `imaging.connectome.confounds`, or set "
            "`imaging.connectome.non_steady: keep`.",
        )


def _is_matrix(values: Array) -> bool:
    above = np.triu_indices(len(values), 1)
    upper, lower = np.nan_to_num(values[above]), np.nan_to_num(values.T[above])
    return not (upper.any() and lower.any()) or np.allclose(upper, lower, rtol=1e-3, atol=1e-4)


def _looks_transposed(values: Array, unnamed: bool) -> bool:
    """A brain signal is smooth in time, so the smoother direction is probably time."""
    n_points, n_nodes = values.shape
    if n_points < FEWEST_TIME_POINTS:
        return n_nodes > n_points
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < FEWEST_TIME_POINTS or not (unnamed or n_nodes > n_points):
        return False
    centred = values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()
    total = (centred**2).sum() or 1
    down, across = ((each[1:] * each[:-1]).sum() / total for each in (centred, centred.T))
    if unnamed and n_nodes >= 3 * n_points and down < 0.1:
        return True
    return bool(across - down > (0.3 if unnamed and n_nodes > n_points else 0.6))
