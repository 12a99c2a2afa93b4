"""Values on the cortex, seen from the side and from the middle."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import cm, colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from genvox.core.kinds import Array
from genvox.io.images.meshes import Mesh
from genvox.io.images.surfaces import LEFT, RIGHT
from genvox.report.style import DIVERGING, new_figure

_VIEWS = {
    LEFT: [("Left, lateral", -1), ("Left, medial", 1)],
    RIGHT: [("Right, medial", -1), ("Right, lateral", 1)],
}
_ANY = [("From the left", -1), ("From the right", 1)]


def surface_figure(meshes: Mapping[str, Mesh], values: Mapping[str, Array]) -> Figure:
    """`values` has one for each vertex of each mesh."""
    views = [(side, *view) for side in meshes for view in _VIEWS.get(side, _ANY)]
    largest = max(float(np.nanmax(np.abs(values[side]))) for side in meshes) or 1
    scale, figure = Normalize(-largest, largest), new_figure(2.2)
    row = figure.subplots(1, len(views))
    for axes, (side, title, towards) in zip(row, views, strict=True):
        _draw(axes, meshes[side], np.nan_to_num(values[side]), towards, scale)
        axes.set_title(title)
    figure.colorbar(cm.ScalarMappable(scale, DIVERGING), ax=row, shrink=0.7)
    return figure


def _draw(axes: Axes, mesh: Mesh, values: Array, towards: int, scale: Normalize) -> None:
    """The viewer stands on the x axis at the sign `towards`. Nearer triangles cover the others."""
    corners, own = mesh.points[mesh.faces], values[mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = towards * normals[:, 0] / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    strongest = own[np.arange(len(own)), np.abs(own).argmax(axis=1)]
    colours = colormaps[DIVERGING](scale(strongest))[:, :3] * (0.6 + 0.35 * np.abs(facing))[:, None]
    order = np.argsort(towards * corners[:, :, 0].mean(axis=1))
    outward = np.sign(np.sum(normals * (corners[:, 0] - mesh.points.mean(axis=0)))) or 1
    order = order[outward * facing[order] >= 0]
    flat = corners[order][:, :, 1:] * [towards, 1]
    style: dict[str, Any] = {"linewidths": 0, "antialiaseds": False, "rasterized": True}
    axes.add_collection(PolyCollection(flat, facecolors=colours[order], **style))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
