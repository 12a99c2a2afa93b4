"""NIfTI, Analyze, MGH and AFNI volumes. nibabel reads the headers; voxels are streamed."""

import bz2
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any, Self
from xml.parsers.expat import ExpatError

import nibabel as nib
import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.io.atomic import atomic, gzipped
from genvox.io.images import headers
from genvox.io.text import open_bytes

HEADER_FAULTS = (
    nib.filebasedimages.ImageFileError,
    nib.spatialimages.HeaderDataError,
    nib.spatialimages.ImageDataError,
    nib.freesurfer.mghformat.MGHError,
    nib.wrapstruct.WrapStructError,
    *(AttributeError, IndexError, ExpatError),
    *(OSError, EOFError, ValueError, KeyError, TypeError, OverflowError, zlib.error),
)
_FORMATS = "NIfTI, Analyze, MGH or AFNI"
_COMPRESSED = (".gz", ".mgz", ".zst", ".bz2")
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
        except HEADER_FAULTS as error:
            raise InputError(
                f"{path}: not a readable {_FORMATS} volume ({error}). Copy it again."
            ) from None
        if isinstance(image, nib.Cifti2Image | nib.GiftiImage):
            raise InputError(
                f"{path}: is a CIFTI or GIFTI file where a volume is expected. For surfaces, set "
                "`features: vertices`, or `rois` with an atlas of the same surface. A connectome "
                "takes CIFTI files whose names end in .ptseries.nii or .dtseries.nii."
            )
        if not isinstance(image.header, headers.READ):
            raise InputError(f"{path}: only {_FORMATS} volumes are read. Convert it to NIfTI.")
        self._header, self._proxy = image.header, image.dataobj
        self._voxel_file = Path(self._proxy.file_like)
        shape = tuple(int(size) for size in self._proxy.shape)
        if len(shape) < 3 or min(shape) < 1 or self._proxy.dtype.kind not in "iuf":
            raise InputError(f"{path}: is not a 3D or 4D image of real numbers. Convert it.")
        affine, self._doubt_about_units = headers.in_millimetres(image)
        self.grid, self.n_volumes = Grid(shape[:3], affine), prod(shape[3:])
        check_limit("voxels in one volume", prod(shape[:3]), path)
        if not np.isfinite(affine).all() or not self.grid.voxel_volume:
            raise InputError(f"{path}: its affine does not place it in space. Repair the header.")
        self._volume_bytes = prod(shape[:3]) * self._proxy.dtype.itemsize
        own = getattr(self._proxy, "scaling", None)  # AFNI scales each volume by itself
        self._slopes = np.broadcast_to(self._proxy.slope if own is None else own, self.n_volumes)

    @property
    def repetition_time(self) -> float | None:
        return headers.seconds_between_volumes(self._header) if self.n_volumes > 1 else None

    @property
    def doubts(self) -> list[str]:
        """What the header leaves uncertain about the image's place in space."""
        sides = headers.doubt_about_sides(self._header, self.path)
        return list(filter(None, (sides, self._doubt_about_units)))

    @property
    def rounding(self) -> float:
        """How far a value may have moved when it was scaled to be stored as an integer."""
        slope = abs(float(self._slopes[0]))
        return slope / 2 if self._proxy.dtype.kind != "f" and slope < 1 else 0

    def is_zero(self, values: Array) -> Array:
        """An intercept moves zero by up to the rounding."""
        return np.abs(values) <= self.rounding if self._proxy.inter else values == 0

    def whole(self) -> Self:
        """Refuse a truncated file. Of a whole one this seldom reads more than a few bytes."""
        needed = self._proxy.offset + self.n_volumes * self._volume_bytes
        with self._open() as stream, self._voxel_file.open("rb") as raw:
            size = raw.seek(0, 2)
            if self._voxel_file.suffix.lower() in _COMPRESSED:
                raw.seek(max(size - 4, 0))  # gzip ends with the size of its content, modulo 2^32
                if int.from_bytes(raw.read(), "little") == needed % 2**32:
                    return self
                size = sum(map(len, iter(lambda: stream.read(2**24), b"")))
        if size < needed:
            raise self._truncated()
        return self

    def volumes(self, numbers: Iterable[int] | None = None) -> Iterator[Array]:
        """Stream scaled volumes: all, or those with the given rising numbers."""
        proxy, at = self._proxy, 0
        with self._open() as stream:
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
                if (self._slopes[number], proxy.inter) != (1, 0):
                    yield volume * np.float64(self._slopes[number]) + np.float64(proxy.inter)
                else:
                    yield volume.astype(proxy.dtype.newbyteorder("="), copy=False)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        """The name tells whether voxels are compressed: bare ones can start with any bytes."""
        suffix = self._voxel_file.suffix.lower()
        if suffix in _COMPRESSED and suffix != ".bz2":
            with open_bytes(self._voxel_file) as stream:
                yield stream
            return
        try:
            with (bz2.open if suffix == ".bz2" else open)(self._voxel_file, "rb") as file:
                yield file
        except FileNotFoundError:
            raise InputError(
                f"{self._voxel_file}: no such file. Put it beside its header."
            ) from None
        except (OSError, EOFError) as error:
            raise InputError(f"{self._voxel_file}: cannot be read ({error}).") from None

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
        return whole_labels(self.volume(), self.path, self.rounding)

    def _truncated(self) -> InputError:
        return InputError(f"{self._voxel_file}: is truncated. Copy it again.")


def whole_labels(values: Array, path: str | Path, rounding: float = 0) -> Array:
    """The values of a label file as integers. `rounding` is what its storage may have added."""
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), 0, values)
        rounded, tolerance = np.round(values), max(_LABEL_TOLERANCE, 1.001 * rounding)
        if not np.isfinite(values).all() or np.abs(values - rounded).max() > tolerance:
            raise InputError(
                f"{path}: its values are not whole numbers, so it is not a label image. If it was "
                "resampled, do that again by nearest neighbour; if its header scales the values, "
                "save it again without scaling."
            )
        values = rounded
    if not values.any() or max(float(values.max()), -float(values.min())) >= 2**31:
        raise InputError(f"{path}: holds no usable labels. Check that it is an atlas.")
    return values.astype(np.int32)


def write_image(image: nib.Nifti1Image, path: Path) -> None:
    if path.name.endswith(".nii.gz"):
        with gzipped(path) as file:
            file.write(image.to_bytes())
    else:
        with atomic(path) as partial:
            image.to_filename(partial)
