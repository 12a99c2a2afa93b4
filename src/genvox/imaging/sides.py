"""Left and right in the names of regions and files."""

import re
from collections.abc import Mapping

import numpy as np

from genvox.core.errors import examples
from genvox.core.kinds import Array
from genvox.imaging.doubts import doubt
from genvox.imaging.space import Atlas
from genvox.io.images.surfaces import LEFT, RIGHT

_SIDE = re.compile(
    r"(?<![A-Za-z0-9])(?:(?i:left|right|lh|rh|l|r)(?![A-Za-z0-9])|(?:Left|Right)(?=[A-Z]))"
)
_VOXELS = 100_000
_CLEARLY_MM = 5


def side_of(name: str) -> str | None:
    """The side that a name tells, as Insula_L, ctx-lh-insula and Left Insula do."""
    sides = {LEFT if word[0] in "lL" else RIGHT for word in _SIDE.findall(name)}
    return sides.pop() if len(sides) == 1 else None


def without_side(name: str) -> str:
    return _SIDE.sub("", name)


def check_sides(atlas: Atlas, names: Mapping[int, str]) -> None:
    """Doubt an atlas whose left regions lie to the right of their counterparts."""
    sides = {label: side for label, name in names.items() if (side := side_of(name))}
    if len(set(sides.values())) < 2:
        return
    pairs: dict[str, dict[str, list[float]]] = {}
    whole: dict[str, list[float]] = {}
    for label, x in _centres(atlas).items():
        if label in sides:
            stem = without_side(names[label]).strip(" _-.()")
            pairs.setdefault(stem, {}).setdefault(sides[label], []).append(x)
            whole.setdefault(sides[label], []).append(x)
    gaps = {
        stem: np.mean(pair[LEFT]) - np.mean(pair[RIGHT])
        for stem, pair in (pairs | {"": whole}).items()
        if len(pair) == 2
    }
    if gaps.pop("", 0) > atlas.grid.voxel_sizes.min():
        which = "the regions"
    elif swapped := [stem for stem, gap in gaps.items() if gap > _CLEARLY_MM]:
        which = f"the parts of {examples(swapped)}"
    else:
        return
    doubt(
        atlas.path,
        f"left and right look swapped: {which} that are named left lie on the right. Check "
        "whether the atlas is mirrored, and that `imaging.labels` belongs to it.",
    )


def _centres(atlas: Atlas) -> dict[int, float]:
    """Where each label lies on the axis from left to right, from a sample of the voxels."""
    labels = atlas.labels.ravel("F")
    inside: Array = np.flatnonzero(labels)
    inside = inside[:: 1 + len(inside) // _VOXELS]
    x = atlas.grid.affine[0, :3] @ np.unravel_index(inside, atlas.grid.shape, order="F")
    values, codes = np.unique(labels[inside], return_inverse=True)
    return dict(zip(values.tolist(), np.bincount(codes, x) / np.bincount(codes), strict=True))
