"""The places on the cortex of measures that come as a table, from the annotation behind them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.notes import note, warn
from genvox.imaging import fsaverage
from genvox.imaging.hemispheres import HEMI, files_by_side
from genvox.imaging.parcellation import read_parcellation
from genvox.imaging.sides import side_of, without_side
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.labels import read_labels
from genvox.io.images.meshes import read_mesh
from genvox.io.images.surfaces import LEFT, RIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from genvox.report.surface import View

_ENDINGS = (".annot", ".gii", ".gii.gz", ".dlabel.nii", ".dscalar.nii")
_BELOW_THE_CORTEX = "wm"


def is_on_surface(name: str) -> bool:
    return HEMI in name or name.lower().endswith(_ENDINGS)


class Annotation:
    """`imaging.atlas`, on `imaging.mesh` or else on fsaverage."""

    def __init__(self, spec: ImagingSpec) -> None:
        assert spec.atlas
        labels = read_labels(spec.labels) if spec.labels else {}
        own = replace(spec, parcellation=None) if spec.features == "freesurfer" else spec
        self.atlas = read_parcellation(spec.atlas, own, labels)
        self.codes = {s: each for s, each in self.atlas.codes.items() if s in (LEFT, RIGHT)}
        if not self.codes:
            raise InputError(f"{spec.atlas}: tells no hemisphere. Name its files with {HEMI}.")
        files = files_by_side(spec.mesh) if spec.mesh else {}
        self.meshes = {side: read_mesh(files[side]) for side in self.codes if side in files}
        sizes = {side: len(each) for side, each in self.codes.items()}
        if spec.mesh and sizes != {side: len(mesh.points) for side, mesh in self.meshes.items()}:
            raise InputError(
                f"{spec.mesh}: does not have the hemispheres and vertices of {spec.atlas}. Give "
                f"the surfaces that it belongs to, with {HEMI}."
            )
        if not spec.mesh and not fsaverage.holds_regions(self.codes):
            raise InputError(
                f"{spec.atlas}: is not on fsaverage. Name the annotation in fsaverage/label, or "
                "give this one's surface as `imaging.mesh`."
            )
        self._regions = {
            (side, _words(self.atlas.names[code - 1])): int(code)
            for side, codes in self.codes.items()
            for code in np.unique(codes[codes > 0])
        }

    def code_of(self, column: str) -> int:
        """The region whose side and whole name a column has, or 0. The longest name wins."""
        side, words = side_of(column), _words(column)
        if _BELOW_THE_CORTEX in words:
            return 0
        for length in range(len(words), 0, -1):
            for start in range(len(words) - length + 1):
                if code := self._regions.get((side or "", words[start : start + length])):
                    return code
        return 0

    def regions_of(self, columns: Iterable[str]) -> list[str | None]:
        """Each column's region. It tells the user how many have one."""
        names, columns = [None, *self.atlas.names], list(columns)
        regions = [names[self.code_of(column)] for column in columns]
        if placed := sum(region is not None for region in regions):
            note(f"{placed:,} of {len(columns):,} measures name a region of {self.atlas.path}.")
        else:
            warn(
                f"No measure ({examples(columns)}) names a region of {self.atlas.path} "
                f"({examples(self.atlas.names)}), so none is drawn on the cortex. Check that it is "
                "the annotation that they were measured with."
            )
        return regions

    def figure(self, values: pd.Series, label: str) -> "Figure | None":
        """A region with several measures shows the strongest."""
        from genvox.report.surface import surface_figure

        by_code = np.zeros(1 + len(self.atlas.names))
        for column, value in values.dropna().sort_values(key=abs).items():
            by_code[self.code_of(column)] = value
        by_code[0] = 0
        maps = {side: by_code[codes] for side, codes in self.codes.items()}
        return surface_figure(self._views, maps, label)

    @cached_property
    def _views(self) -> list["View"]:
        from genvox.report.surface import views_of

        return views_of(self.meshes) if self.meshes else fsaverage.views(self.codes)


def _words(name: str) -> tuple[str, ...]:
    """FreeSurfer's versions spell one region G&S_subcentral and G_and_S_subcentral; R, G.S_..."""
    words = re.findall(r"[^\W_]+", without_side(name).lower())
    return tuple(word for word in words if word not in ("and", "ctx", "roi"))
