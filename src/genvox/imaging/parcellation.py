"""Atlases and masks on a surface."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.imaging.doubts import doubt
from genvox.imaging.hemispheres import files_by_side, read_each
from genvox.imaging.sides import side_of
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.annot import UNLABELLED, read_vertex_list
from genvox.io.images.labels import distinct
from genvox.io.images.surfaces import LEFT, RIGHT, Piece, Surface
from genvox.io.images.volumes import Grid, whole_labels

_NO_REGION = re.compile(
    r"(?i)^\?*$|medial.?wall|^((ctx.)?(l|r|lh|rh)[^a-z])?(\?+|unknown|unlabell?ed|background|corpuscallosum)$"
)


class Parcellation(NamedTuple):
    codes: dict[str, Array]
    """For each piece, every vertex's place in `names`, counted from 1; 0 is outside."""
    names: list[str]
    path: str
    grid: Grid | None = None


def read_parcellation(
    path: str, spec: ImagingSpec, labels: Mapping[int, str], sample: str = ""
) -> Parcellation:
    """Each hemisphere's part of a region is a region. The medial wall is none."""
    codes, names, grid = {}, list[str](), None
    for surface in read_each(path, sample):
        at, grid = _chosen_map(surface, spec.parcellation, path), surface.grid
        table = labels or (surface.tables[at] if surface.tables else {})
        for side, piece in surface.pieces.items():
            values = _on_all_vertices(piece, at, UNLABELLED)
            values = whole_labels(values, path) if values.any() else values.astype(int)
            found, inverse = np.unique(values, return_inverse=True)
            check_limit("regions", len(found), path)
            own = [table.get(k, str(k) if k > 0 else "") for k in found.tolist()]
            real = np.array([not _NO_REGION.search(name) for name in own])
            codes[side] = (np.where(real, len(names) + np.cumsum(real), 0)[inverse]).astype(
                np.int32
            )
            if outside := [n for n, r in zip(own, real, strict=True) if n.strip("?") and not r]:
                note(f"No feature is taken from the atlas's {examples(outside, 5)}.")
            names += _with_side([n for n, r in zip(own, real, strict=True) if r], side, path)
    if not names:
        raise InputError(f"{path}: holds no usable labels. Check that it is an atlas.")
    return Parcellation(codes, list(distinct(dict(enumerate(names, 1))).values()), path, grid)


def read_mask(path: str, threshold: float) -> dict[str, Array]:
    """The vertices of each piece that lie in a mask."""
    if path.endswith(".label"):
        return {side: read_vertex_list(file) for side, file in files_by_side(path).items()}
    pieces = {side: piece for each in read_each(path) for side, piece in each.pieces.items()}
    return {side: _on_all_vertices(piece, 0, -np.inf) > threshold for side, piece in pieces.items()}


def map_number(names: list[str], wanted: str) -> int | None:
    """Where a map is: by its name, or else whatever the case, or else by its number from 1."""
    for spelt in names, [name.lower() for name in names], [str(k + 1) for k in range(len(names))]:
        for each in wanted, wanted.lower():
            if spelt.count(each) == 1:
                return spelt.index(each)
    return None


def _chosen_map(surface: Surface, wanted: str | None, path: str) -> int:
    maps = surface.maps
    if wanted is None:
        if len(maps) > 1:
            doubt(
                path,
                f"of {len(maps)} parcellations ({examples(maps, 5)}), the first is used. Choose "
                "one with `imaging.parcellation`.",
            )
        return 0
    if (at := map_number(maps, wanted)) is None:
        raise InputError(
            f"{path}: has no map '{wanted}'. Set `imaging.parcellation` to a number up to "
            f"{len(maps)}, or to one of {examples(maps, 10)}."
        )
    return at


def _on_all_vertices(piece: Piece, at: int, elsewhere: float) -> Array:
    values = np.full(piece.size, elsewhere, float)
    values[piece.held] = piece.values[at]
    return np.where(np.isnan(values), elsewhere, values)


def _with_side(names: list[str], side: str, path: str) -> list[str]:
    """Names get their hemisphere in front, unless they tell it."""
    if side not in (LEFT, RIGHT):
        return names
    if wrong := [name for name in names if side_of(name) not in (side, None)]:
        doubt(
            path,
            f"left and right look swapped: {examples(wrong)} lies on {side}, and is named with "
            f"{side}_ in front. Check that the atlas's files have the right names.",
        )
    return [name if side_of(name) == side else f"{side}_{name}" for name in names]
