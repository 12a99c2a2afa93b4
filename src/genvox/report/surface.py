"""Values on the cortex, seen from the side and from the middle."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib import cm, colormaps
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from genvox.core.kinds import Array
from genvox.io.images.meshes import Mesh
from genvox.io.images.surfaces import LEFT, RIGHT
from genvox.report.style import DIVERGING, new_figure

_VIEWS = {
    LEFT: [("Left, lateral", -1), ("Left, medial", 1)],
    RIGHT: [("Right, medial", -1), ("Right, lateral", 1)],
}
_ANY = [("From the left", -1), ("From the right", 1)]
_PIXELS, _BARE = 640, 0.86


class View(NamedTuple):
    """One side of a mesh. It is worked out once, and then takes any number of maps."""

    title: str
    side: str
    face: Array
    """Which of `faces` each pixel shows, or -1."""
    faces: Array
    light: Array


def views_of(meshes: Mapping[str, Mesh], folds: Mapping[str, Array] = {}) -> list[View]:
    """`folds` gives an inflated mesh the depth of each vertex, to shade its sulci by."""
    return [
        _view(title, side, mesh, towards, folds.get(side))
        for side, mesh in meshes.items()
        for title, towards in _VIEWS.get(side, _ANY)
    ]


def surface_figure(views: list[View], values: Mapping[str, Array], label: str) -> Figure | None:
    """`values` has one for each vertex of each side. If all are zero, there is nothing to show."""
    values = {view.side: np.nan_to_num(values[view.side][: view.faces.max() + 1]) for view in views}
    if not (largest := max(float(np.abs(each).max()) for each in values.values())):
        return None
    scale, figure = Normalize(-largest, largest), new_figure(1.85, 1 + 2 * len(views))
    row = figure.subplots(1, len(views))
    for axes, view in zip(row, views, strict=True):
        own = values[view.side][view.faces]
        strongest = own[np.arange(len(own)), np.abs(own).argmax(axis=1)]
        colours = colormaps[DIVERGING](scale(strongest))[:, :3]
        colours[strongest == 0] = _BARE
        axes.imshow(np.vstack([colours * view.light[:, None], np.ones(3)])[view.face])
        axes.set_title(view.title, loc="center", fontsize=9)
        axes.set_axis_off()
    figure.colorbar(cm.ScalarMappable(scale, DIVERGING), ax=row, label=label, shrink=0.8, pad=0.02)
    return figure


def _view(title: str, side: str, mesh: Mesh, towards: int, depth: Array | None) -> View:
    """The viewer stands on the x axis at the sign `towards`. Nearer triangles cover the others."""
    corners = mesh.points[mesh.faces].astype(float)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = towards * normals[:, 0] / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    light = 0.62 + 0.38 * np.abs(facing)
    if depth is not None:
        light *= 0.93 - 0.07 * np.tanh(4 * depth[mesh.faces].mean(axis=1) / depth.std())
    order = np.argsort(towards * corners[:, :, 0].mean(axis=1))
    flat = corners[:, :, 1:] * [towards, -1]
    flat -= flat.min(axis=(0, 1))
    flat *= _PIXELS / (flat.max() or 1)
    width, height = flat.max(axis=(0, 1)).astype(int) + 2
    pen = ImageDraw.Draw(image := Image.new("I", (width, height), -1))
    for number, triangle in zip(order.tolist(), flat[order].reshape(-1, 6).tolist(), strict=True):
        pen.polygon(triangle, fill=number)
    return View(title, side, np.asarray(image), mesh.faces, light)
