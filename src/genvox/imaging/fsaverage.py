"""FreeSurfer's average cortex, on which values are drawn when the study names no mesh.

nilearn ships fsaverage5. Its vertices are also the first ones of fsaverage6 and of fsaverage.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from genvox.core.kinds import Array
from genvox.io.images.meshes import Mesh, read_mesh
from genvox.io.images.surfaces import LEFT, RIGHT, load

if TYPE_CHECKING:
    from genvox.report.surface import View

VERTICES = 10_242
_SIZES = (VERTICES, 40_962, 163_842)
_WORDS = {LEFT: "left", RIGHT: "right"}
_WHOLE = 0.6
"""At least this share of a mesh's edges stay inside a region, if the regions belong on it."""


def holds_regions(codes: Mapping[str, Array]) -> bool:
    """Whether an atlas is on fsaverage. On another mesh of its size, its regions fall apart."""
    sides = [side for side in codes if side in _WORDS]
    if not sides or any(len(codes[side]) not in _SIZES for side in sides):
        return False
    ends = np.vstack([codes[side][_mesh(side).edges()] for side in sides])
    ends = ends[ends.any(axis=1)]
    return len(ends) > 0 and bool(np.mean(ends[:, 0] == ends[:, 1]) >= _WHOLE)


def views(sides: Iterable[str]) -> list["View"]:
    from genvox.report.surface import views_of

    meshes = {side: _mesh(side) for side in _WORDS if side in sides}
    return views_of(meshes, {s: load(_file("sulc", s)).agg_data() for s in meshes})


@cache
def _mesh(side: str) -> Mesh:
    return read_mesh(_file("infl", side))


def _file(kind: str, side: str) -> str:
    from nilearn.datasets import fetch_surf_fsaverage

    return str(fetch_surf_fsaverage("fsaverage5")[f"{kind}_{_WORDS[side]}"])
