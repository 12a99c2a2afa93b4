"""The time between a scan's volumes, which only filters need."""

from math import isclose

from genvox.core.errors import InputError
from genvox.imaging.doubts import doubt
from genvox.imaging.spec import ConnectomeSpec
from genvox.io.images.cifti import DENSE_SERIES, PARCEL_SERIES, is_named, seconds_between_points
from genvox.io.images.sidecars import stated_repetition_time
from genvox.io.images.volumes import Image

_KEY = "`imaging.connectome.repetition_time`"
_LIKELY_SECONDS = (0.02, 60)


def repetition_time(path: str, image: Image | None, spec: ConnectomeSpec) -> float | None:
    """Seconds by the config, or else a BIDS sidecar, or else the header; None without a filter."""
    if not spec.cutoffs:
        return None
    seconds = spec.repetition_time or _recorded(path, image)
    if 2 * max(spec.cutoffs) * seconds >= 1:
        raise InputError(
            f"{path}: with {seconds:g} s between volumes, filters must lie below "
            f"{0.5 / seconds:.3g} Hz. Lower them, or correct {_KEY}."
        )
    return seconds


def _recorded(path: str, image: Image | None) -> float:
    stated, header = stated_repetition_time(path), image.repetition_time if image else None
    if is_named(path, PARCEL_SERIES, DENSE_SERIES):
        header = seconds_between_points(path)
    if not (seconds := stated or header):
        raise InputError(
            f"{path}: neither its header nor a BIDS sidecar gives the repetition time, which "
            f"filtering needs. Set {_KEY}."
        )
    if not _LIKELY_SECONDS[0] <= seconds <= _LIKELY_SECONDS[1]:
        raise InputError(
            f"{path}: its {'sidecar' if stated else 'header'} gives a repetition time of "
            f"{seconds:g} s, so the unit is probably wrong. Set {_KEY}."
        )
    if stated and header and not isclose(stated, header, rel_tol=0.01):
        doubt(
            path,
            f"the repetition time is {header:g} s in the header but {stated:g} s in the BIDS "
            f"sidecar, which is used. Set {_KEY} to settle it.",
        )
    return seconds
