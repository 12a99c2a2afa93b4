"""NIfTI, Analyze and MGH images. nibabel reads the headers; voxels are streamed with ISA-L."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any, Self

import nibabel as nib
import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import warn
from genvox.io.atomic import atomic
from genvox.io.text import open_bytes

_HEADER_FAULTS = (
    nib.filebasedimages.ImageFileError,
    nib.spatialimages.HeaderDataError,
    nib.wrapstruct.WrapStructError,
    *(OSError, EOFError, ValueError, KeyError, TypeError, OverflowError, zlib.error),
)
_SECONDS = {"sec": 1, "msec": 1e-3, "usec": 1e-6}
_LABEL_TOLERANCE = 0.01


@dataclass(frozen=True)
class Grid:
    """Where the voxels of a volume lie, in millimetres."""

    shape: tuple[int, ...]
    affine: Array

    @property
    def key(self) -> tuple[tuple[int, ...], bytes]:
        """Equal for equal grids."""
        return self.shape, self.affine.tobytes()

    @property
    def voxel_sizes(self) -> Array:
        return np.linalg.norm(self.affine[:3, :3], axis=0)

    @property
    def voxel_volume(self) -> float:
        i, j, k = self.affine[:3, :3].T
        return abs(float(np.cross(i, j) @ k))

    def to(self, other: "Grid") -> Array:
        """The affine map from this grid's voxel indices to another's."""
        return np.linalg.inv(other.affine) @ self.affine

    def image(self, volume: Array) -> nib.Nifti1Image:
        image = nib.Nifti1Image(volume.astype(np.float32), self.affine)
        image.header.set_xyzt_units("mm")
        return image


class Image:
    """An image whose header has been read and checked."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        if not self.path.is_file():
            raise InputError(f"{path}: no such file. Check the path.")
        try:
            image: Any = nib.load(path)
            self._header, self._proxy, affine = image.header, image.dataobj, image.affine
            self._voxel_file = Path(self._proxy.file_like)
        except (*_HEADER_FAULTS, AttributeError) as error:
            raise InputError(
                f"{path}: not a readable NIfTI, Analyze or MGH volume ({error}). Copy it again."
            ) from None
        shape = tuple(int(size) for size in self._proxy.shape)
        if len(shape) < 3 or min(shape) < 1 or self._proxy.dtype.kind not in "iuf":
            raise InputError(f"{path}: is not a 3D or 4D image of real numbers. Convert it.")
        self.grid, self.n_volumes = Grid(shape[:3], np.array(affine, float)), prod(shape[3:])
        check_limit("voxels in one volume", prod(shape[:3]), path)
        if not np.isfinite(affine).all() or not self.grid.voxel_volume:
            raise InputError(f"{path}: its affine does not place it in space. Repair the header.")
        self._volume_bytes = prod(shape[:3]) * self._proxy.dtype.itemsize

    @property
    def repetition_time(self) -> float | None:
        """Seconds between volumes, if the header gives a time and its unit."""
        if isinstance(self._header, nib.Nifti1Header) and self.n_volumes > 1:
            unit = _SECONDS.get(self._header.get_xyzt_units()[1], 0)
            return float(unit * self._header.get_zooms()[3]) or None
        return None

    def whole(self) -> Self:
        """Refuse a truncated file. Of a whole one this seldom reads more than a few bytes."""
        needed = self._proxy.offset + self.n_volumes * self._volume_bytes
        with open_bytes(self._voxel_file) as stream, self._voxel_file.open("rb") as raw:
            size = raw.seek(0, 2)
            raw.seek(max(size - 4, 0))
            # A gzip file ends with the size of its content, modulo 2^32.
            if size == needed or int.from_bytes(raw.read(), "little") == needed % 2**32:
                return self
            if sum(map(len, iter(lambda: stream.read(2**24), b""))) < needed:
                raise self._truncated()
        return self

    def volumes(self, numbers: Iterable[int] | None = None) -> Iterator[Array]:
        """Stream scaled volumes: all, or those with the given rising numbers."""
        proxy, at = self._proxy, 0
        with open_bytes(self._voxel_file) as stream:
            for number in range(self.n_volumes) if numbers is None else numbers:
                start = proxy.offset + number * self._volume_bytes
                for done in range(at, start, 2**24):
                    stream.read(min(2**24, start - done))
                data, at = stream.read(self._volume_bytes), start + self._volume_bytes
                if len(data) < self._volume_bytes:
                    raise self._truncated()
                if number == self.n_volumes - 1:
                    stream.read()  # the checksum is compared at the end
                volume = np.frombuffer(data, proxy.dtype).reshape(self.grid.shape, order="F")
                if (proxy.slope, proxy.inter) != (1, 0):
                    yield volume * np.float64(proxy.slope) + np.float64(proxy.inter)
                else:
                    yield volume.astype(proxy.dtype.newbyteorder("="), copy=False)

    def check_single(self) -> None:
        if self.n_volumes > 1:
            raise InputError(
                f"{self.path}: holds {self.n_volumes:,} volumes where one is expected. Give a 3D "
                "image, or for time series set `features: connectome`."
            )

    def volume(self) -> Array:
        """The only volume."""
        self.check_single()
        (volume,) = self.volumes()
        return volume

    def labels(self) -> Array:
        """The only volume as whole numbers, with 0 for the background."""
        volume = self.volume()
        if volume.dtype.kind == "f":
            volume = np.where(np.isnan(volume), 0, volume)
            rounded = np.round(volume)
            if not np.isfinite(volume).all() or np.abs(volume - rounded).max() > _LABEL_TOLERANCE:
                raise InputError(
                    f"{self.path}: its values are not whole numbers, so it is not a label image. "
                    "If it was resampled, do that again by nearest neighbour."
                )
            volume = rounded
        if not volume.any() or max(float(volume.max()), -float(volume.min())) >= 2**31:
            raise InputError(f"{self.path}: holds no usable labels. Check that it is an atlas.")
        return volume.astype(np.int32)

    def warn_if_unoriented(self) -> None:
        header = self._header
        if isinstance(header, nib.AnalyzeHeader) and not (
            isinstance(header, nib.Nifti1Header) and (header["sform_code"] or header["qform_code"])
        ):
            warn(f"{self.path}: the header gives no orientation. Check left and right.")

    def _truncated(self) -> InputError:
        return InputError(f"{self._voxel_file}: is truncated. Copy it again.")


def write_image(image: nib.Nifti1Image, path: Path) -> None:
    with atomic(path) as partial:
        image.to_filename(partial)
