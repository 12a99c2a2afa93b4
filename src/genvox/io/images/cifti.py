"""CIFTI files of time series, and of values by parcel."""

from typing import Any

import nibabel as nib
import pandas as pd
from nibabel.cifti2 import cifti2_axes as axes

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.images.labels import distinct
from genvox.io.images.surfaces import Surface, cifti_values, dense_surface, load

PARCEL_SERIES, DENSE_SERIES, PARCEL_MAPS = ".ptseries.nii", ".dtseries.nii", ".pscalar.nii"


def is_named(path: str, *endings: str) -> bool:
    return path.lower().endswith(endings)


def read_parcel_series(path: str) -> pd.DataFrame:
    """Time points by parcels."""
    values, _, parcels = _read(path, axes.SeriesAxis, axes.ParcelsAxis, PARCEL_SERIES)
    return pd.DataFrame(values, columns=_names(parcels), dtype=float)


def read_parcel_maps(path: str) -> pd.DataFrame:
    """Maps by parcels."""
    values, maps, parcels = _read(path, axes.ScalarAxis, axes.ParcelsAxis, PARCEL_MAPS)
    return pd.DataFrame(values, list(map(str, maps.name)), _names(parcels), float)


def read_dense_series(path: str) -> Surface:
    """One map for each time point."""
    values, _, brain = _read(path, axes.SeriesAxis, axes.BrainModelAxis, DENSE_SERIES)
    return dense_surface(values, brain)


def seconds_between_points(path: str) -> float | None:
    steps = (each for each in _axes(load(path)) if isinstance(each, axes.SeriesAxis))
    return next((float(each.step) for each in steps if each.unit == "SECOND"), None)


def _axes(image: Any) -> list[Any]:
    is_cifti = isinstance(image, nib.Cifti2Image)
    return [image.header.get_axis(k) for k in range(image.ndim)] if is_cifti else []


def _read(path: str, rows: type, columns: type, ending: str) -> tuple[Array, Any, Any]:
    """The values and both axes, in the wanted order."""
    found = _axes(image := load(path))
    if [type(each) for each in found] == [rows, columns]:
        return cifti_values(image, path), found[0], found[1]
    if [type(each) for each in found] == [columns, rows]:
        return cifti_values(image, path).T, found[1], found[0]
    raise InputError(f"{path}: does not hold what a CIFTI {ending} file does. Check its name.")


def _names(parcels: Any) -> list[str]:
    names = {k: str(name) or str(k) for k, name in enumerate(parcels.name, 1)}
    return list(distinct(names).values())
