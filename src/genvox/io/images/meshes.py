"""The triangles of a surface, from FreeSurfer's geometry files or GIFTI."""

import warnings
from typing import NamedTuple

import nibabel as nib
import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.images.surfaces import UNSTATED, gifti_side, load
from genvox.io.images.volumes import HEADER_FAULTS
from genvox.io.text import open_bytes


class Mesh(NamedTuple):
    points: Array
    """x, y and z of each vertex."""
    faces: Array
    side: str
    """The hemisphere that the file states, if any."""

    def edges(self) -> Array:
        """The pairs of vertices that share a side of a triangle, each pair once."""
        pairs = np.sort(self.faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).astype(np.int64), axis=1)
        codes = np.unique(pairs @ [len(self.points), 1])
        return np.column_stack(np.divmod(codes, len(self.points)))


def read_mesh(path: str) -> Mesh:
    fault = InputError(
        f"{path}: is not a mesh. Give a FreeSurfer surface, such as lh.white, or a .surf.gii file."
    )
    if path.lower().endswith((".gii", ".gii.gz")):
        image = load(path)
        arrays = [image.get_arrays_from_intent(intent) for intent in ("pointset", "triangle")]
        if not all(arrays):
            raise fault
        mesh = Mesh(arrays[0][0].data, arrays[1][0].data, gifti_side(image))
    else:
        with open_bytes(path) as stream:
            if stream.read(3) != b"\xff\xff\xfe":
                raise fault
        try:
            with warnings.catch_warnings(action="ignore"):
                points, faces = nib.freesurfer.read_geometry(path)
        except HEADER_FAULTS:
            raise fault from None
        mesh = Mesh(points, faces, UNSTATED)
    if not mesh.faces.size or mesh.faces.min() < 0 or mesh.faces.max() >= len(mesh.points):
        raise fault
    return mesh
