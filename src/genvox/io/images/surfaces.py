"""Values or labels on the vertices of a surface: MGH, curv, annot, GIFTI, CIFTI and NIfTI."""

import struct
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import nibabel as nib
import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.images.annot import read_annot
from genvox.io.images.volumes import HEADER_FAULTS, Grid, Image
from genvox.io.text import open_bytes

LEFT, RIGHT, UNSTATED, VOXELS = "lh", "rh", "", "voxels"
"""The pieces of a brain. CIFTI's voxels count as one, numbered in Fortran order."""
GIFTI_SIDES = {"CortexLeft": LEFT, "CortexRight": RIGHT}
STRUCTURE = "AnatomicalStructurePrimary"

_CIFTI_SIDES = {"cortex_left": LEFT, "cortex_right": RIGHT}
_MGH_TYPES = {0: ">u1", 1: ">i4", 3: ">f4", 4: ">i2", 10: ">u2"}
_MGH_START, _CURV_START = 284, 15
_RESHAPE_3D = (42, 47, 83)  # 163,842 vertices, as `mri_surf2surf --reshape3d` writes them
_CURV, _MESH = b"\xff\xff\xff", b"\xff\xff\xfe"
_POINTS, _SPARSE = (nib.nifti1.intent_codes.code[name] for name in ("pointset", "node index"))
_IS_MESH = "{}: is a mesh, with no values on it. Name it in `imaging.mesh`."


class Piece(NamedTuple):
    size: int
    """The number of vertices of the whole surface."""
    values: Array
    """Maps by the vertices that the file holds."""
    vertices: Array | None = None
    """Those vertices' numbers, unless the file holds all."""

    @property
    def held(self) -> Array | slice:
        return slice(None) if self.vertices is None else self.vertices

    def layout(self, side: str) -> tuple[str, int, bytes]:
        """Equal for pieces that hold the same vertices."""
        return side, self.size, b"" if self.vertices is None else self.vertices.tobytes()


class Surface(NamedTuple):
    pieces: dict[str, Piece]
    maps: list[str]
    """Each map's name, or an empty one."""
    tables: list[dict[int, str]] | None = None
    """For each map of a label file, the names of its values."""
    grid: Grid | None = None
    """Of the voxels."""


def read_surface(path: str) -> Surface:
    name = path.lower()
    if name.endswith(".annot"):
        labels, names = read_annot(path)
        return _plain(labels[None])._replace(tables=[names])
    if not name.endswith((".gii", ".gii.gz", ".nii", ".nii.gz")):
        return _plain(_freesurfer_values(path))
    image = load(path)
    if isinstance(image, nib.GiftiImage):
        return _gifti(image, path)
    if isinstance(image, nib.Cifti2Image):
        return _cifti(image, path)
    volume = Image(path)
    _check_flat(volume.grid.shape, path)
    return _plain(np.array([each.ravel("F") for each in volume.volumes()]))


def count_vertices(path: str) -> int | None:
    """What the first bytes of one of FreeSurfer's files tell. Of others, only that they open."""
    name = path.lower()
    head = _read(path, _MGH_START)
    if name.endswith((".gii", ".gii.gz", ".nii", ".nii.gz")):
        return None
    if name.endswith(".annot"):
        return int.from_bytes(head[:4], "big")
    dtype, start, (n_maps, size) = _freesurfer_layout(head, path)
    if not _is_packed(path) and Path(path).stat().st_size < start + n_maps * size * dtype.itemsize:
        raise _truncated(path)
    return size


def load(path: str | Path) -> Any:
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file. Check the path.")
    try:
        return nib.load(path, **{} if ".gii" in Path(path).suffixes else {"mmap": False})
    except (*HEADER_FAULTS, nib.cifti2.Cifti2HeaderError) as error:
        raise InputError(
            f"{path}: is not readable GIFTI or CIFTI ({error}). Copy it again."
        ) from None


def cifti_values(image: Any, path: str | Path) -> Array:
    try:
        return np.asarray(image.dataobj)
    except HEADER_FAULTS:
        raise _truncated(path) from None


def cifti_pieces(axis: Any) -> dict[str, tuple[int, Array, Array]]:
    """For each piece of a CIFTI brain-model axis: its size, its columns and their vertices."""
    pieces = {}
    for name, size in axis.nvertices.items():
        columns = np.flatnonzero(axis.name == name)
        piece = name.removeprefix("CIFTI_STRUCTURE_").lower()
        pieces[_CIFTI_SIDES.get(piece, piece)] = (size, columns, axis.vertex[columns])
    if len(columns := np.flatnonzero(axis.volume_mask)):
        places = np.ravel_multi_index(tuple(axis.voxel[columns].T), axis.volume_shape, order="F")
        pieces[VOXELS] = (prod(axis.volume_shape), columns, places)
    return pieces


def gifti_side(image: Any) -> str:
    stated = (each.meta.get(STRUCTURE) for each in (image, *image.darrays))
    return next((GIFTI_SIDES[name] for name in stated if name in GIFTI_SIDES), UNSTATED)


def _plain(values: Array) -> Surface:
    return Surface({UNSTATED: Piece(values.shape[1], values)}, [""] * len(values))


def _freesurfer_values(path: str) -> Array:
    """Maps by vertices. A stack of people is mapped into memory, unless it is compressed."""
    if path.lower().endswith(".mgh") and Path(path).is_file() and Path(path).stat().st_size > 2**24:
        data: Any = np.memmap(path, mode="r")
    else:
        data = _read(path)
    dtype, start, shape = _freesurfer_layout(bytes(data[:_MGH_START]), path)
    if len(data) < start + prod(shape) * dtype.itemsize:
        raise _truncated(path)
    return np.frombuffer(data, dtype, prod(shape), start).reshape(shape)


def _freesurfer_layout(head: bytes, path: str) -> tuple[np.dtype, int, tuple[int, int]]:
    if head.startswith(_MESH):
        raise InputError(_IS_MESH.format(path))
    if head.startswith(_CURV) and len(head) >= _CURV_START:
        size, _, per_vertex = struct.unpack_from(">3i", head, len(_CURV))
        if size > 0 and per_vertex == 1:
            return np.dtype(">f4"), _CURV_START, (1, size)
    elif len(head) == _MGH_START:
        version, *shape, frames, code = struct.unpack_from(">6i", head)
        if version == 1 and code in _MGH_TYPES and min(*shape, frames) > 0:
            _check_flat(tuple(shape), path)
            return np.dtype(_MGH_TYPES[code]), _MGH_START, (frames, prod(shape))
    raise InputError(f"{path}: is not a whole MGH, curv, GIFTI or CIFTI file. Check the path.")


def _check_flat(shape: tuple[int, ...], path: str) -> None:
    """FreeSurfer may fold any row of vertices into two axes, and fsaverage's into three."""
    if min(shape) > 1 and shape != _RESHAPE_3D:
        raise InputError(f"{path}: is a volume where a surface is expected. Sample it to one.")


def _is_packed(path: str) -> bool:
    return path.lower().endswith((".mgz", ".gz"))


def _read(path: str, count: int = -1) -> bytes:
    if not _is_packed(path):
        try:
            with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (thousands of small files)
                return file.read(count)
        except OSError:
            pass  # `open_bytes` names the cause
    with open_bytes(path) as stream:
        return stream.read(count)


def _truncated(path: str | Path) -> InputError:
    return InputError(f"{path}: is truncated. Copy it again.")


def _gifti(image: Any, path: str) -> Surface:
    intents = {array.intent for array in image.darrays}
    if _POINTS in intents:
        raise InputError(_IS_MESH.format(path))
    if _SPARSE in intents or len({len(array.data) for array in image.darrays}) != 1:
        raise InputError(f"{path}: needs a value for every vertex, in each map. Save it densely.")
    rows, maps = [], []
    for array in image.darrays:
        rows += list(own := array.data.reshape(len(array.data), -1).T)
        maps += [array.meta.get("Name", "") if len(own) == 1 else ""] * len(own)
    names = {label.key: getattr(label, "label", None) or "" for label in image.labeltable.labels}
    piece = Piece(len(rows[0]), np.array(rows))
    return Surface({gifti_side(image): piece}, maps, [names] * len(maps) if names else None)


def _cifti(image: Any, path: str) -> Surface:
    axes = nib.cifti2.cifti2_axes
    maps, brain, *_ = *(image.header.get_axis(k) for k in range(image.ndim)), None
    dense = isinstance(brain, axes.BrainModelAxis)
    if not (dense and isinstance(maps, axes.ScalarAxis | axes.LabelAxis)):
        raise InputError(
            f"{path}: is neither a .dscalar.nii nor a .dlabel.nii file. Give one of those. A "
            ".pscalar.nii needs `features: rois` without an atlas, a .dtseries.nii or "
            ".ptseries.nii `features: connectome`, and a .pconn.nii also `measure: given`."
        )
    tables = [{k: name for k, (name, _) in each.items()} for each in getattr(maps, "label", [])]
    surface = dense_surface(cifti_values(image, path), brain)
    return surface._replace(maps=[str(name) for name in maps.name], tables=tables or None)


def dense_surface(values: Array, brain: Any) -> Surface:
    """Maps by the columns of a CIFTI brain-model axis."""
    pieces = {
        name: Piece(size, values[:, columns], vertices)
        for name, (size, columns, vertices) in cifti_pieces(brain).items()
    }
    grid = Grid(tuple(brain.volume_shape), brain.affine) if VOXELS in pieces else None
    return Surface(pieces, [""] * len(values), None, grid)
