"""What the kinds share whose files hold values on the vertices of a surface."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.problems import Problems
from genvox.imaging import fsaverage
from genvox.imaging.hemispheres import (
    HEMI,
    agreed_side,
    files_by_side,
    files_of,
    list_surface_scans,
    read_each,
)
from genvox.imaging.kinds.base import Kind
from genvox.imaging.parcellation import Parcellation, map_number, read_mask, read_parcellation
from genvox.imaging.scans import Scan, shared_atlas
from genvox.imaging.space import same_grid
from genvox.io.images.labels import read_labels
from genvox.io.images.meshes import Mesh, read_mesh
from genvox.io.images.surface_maps import write_like
from genvox.io.images.surfaces import LEFT, RIGHT, UNSTATED, Piece, Surface, count_vertices
from genvox.io.images.volumes import Grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from genvox.report.surface import View

T = TypeVar("T")


class Surfaces(Kind):
    atlas: Parcellation | None = None
    mask: Mapping[str, Array] = {}
    names: Mapping[int, str] = {}
    _grid: Grid | None = None

    def list_scans(self) -> list[Scan]:
        return list_surface_scans(self.spec)

    def files_named(self, name: str) -> list[Path]:
        return files_of(name)

    def read_shared(self, problems: Problems) -> None:
        spec = self.spec
        with problems:
            self.names = read_labels(spec.labels) if spec.labels else {}
        with problems:
            if path := shared_atlas(spec):
                self.atlas = read_parcellation(path, spec, self.names)
        with problems:
            self.mask = read_mask(spec.mask, spec.mask_threshold) if spec.mask else {}

    def misfits(self, first: Scan) -> Iterator[str]:
        spec = self.spec
        if spec.smoothing_mm or spec.voxel_step > 1 or spec.statistic != "mean":
            yield (
                "`imaging.smoothing_mm`, `voxel_step` and `statistic` are for volumes. Remove "
                "them, and smooth surfaces with the tool that made them."
            )

    def survey(self, problems: Problems) -> None:
        known = len(problems.found)
        super().survey(problems)
        sizes: dict[str, int] = {}
        if self.scans and not problems.found[known:]:
            with problems:
                sizes = {side: piece.size for side, piece in self.first.items()}
                self.check_first()
        for scan in self.scans[: 1 if self.scans and self.scans[0].volume is not None else None]:
            with problems:
                self._check_sizes(scan, sizes)

    def check_first(self) -> None:
        """Refuse shared files that do not suit the first scan, which all others must resemble."""
        scan = self.scans[0]
        for side, piece in self.first.items():
            self.in_mask(side, piece, scan)
        if self.atlas:
            self.codes(self.atlas, self.first, scan)
        for side, mesh in self.meshes.items():
            if side in self.first:
                same_size(len(mesh.points), self.first[side].size, scan.image, self.spec.mesh)

    def _check_sizes(self, scan: Scan, sizes: dict[str, int]) -> None:
        expected, other = sizes, self.scans[0].image
        if scan.atlas:
            files = files_by_side(scan.atlas, scan.sample)
            expected = {side: count_vertices(file) or 0 for side, file in files.items()}
            other = scan.atlas
        for side, file in files_by_side(scan.image, scan.sample).items():
            if (size := count_vertices(file)) and expected.get(side):
                same_size(expected[side], size, file, other)

    @cached_property
    def first_scan(self) -> Scan:
        return self.everyone[0]

    @cached_property
    def first(self) -> dict[str, Piece]:
        return self.read(self.first_scan)

    @cached_property
    def measures(self) -> list[str]:
        """The maps that are taken from each file, by name or number; none if it has only one."""
        scan = self.first_scan
        if scan.volume is not None:
            return []
        if self.spec.measures:
            return list(self.spec.measures)
        maps = _without_id(read_each(scan.image, scan.sample)[0].maps, scan)
        if len(maps) > 1 and (not all(maps) or len(set(maps)) < len(maps)):
            raise InputError(
                f"{scan.image}: holds {len(maps):,} maps without distinct names. Choose by their "
                "numbers with `imaging.measures` or, if they are people, give `imaging.samples`."
            )
        return maps if len(maps) > 1 else []

    @property
    def suffixes(self) -> list[str]:
        """What tells each measure's features from the others'."""
        return [f"_{name}" for name in self.measures] if self.measures[1:] else [""]

    def read(self, scan: Scan) -> dict[str, Piece]:
        """One person's pieces, each with one row of values for each measure."""
        if scan.volume is None:
            surfaces = read_each(scan.image, scan.sample)
        else:
            surfaces = self.remember(scan.image, lambda: read_each(scan.image))
        pieces: dict[str, Piece] = {}
        for surface in surfaces:
            rows = self._rows(surface, scan)
            self._check_grid(surface, scan)
            pieces |= {s: p._replace(values=p.values[rows]) for s, p in surface.pieces.items()}
        if list(pieces) == [UNSTATED] and self.atlas and len(self.atlas.codes) == 1:
            return dict(zip(self.atlas.codes, pieces.values(), strict=True))
        return pieces

    def _check_grid(self, surface: Surface, scan: Scan) -> None:
        if grid := surface.grid:
            self._grid = self._grid or (self.atlas.grid if self.atlas else None) or grid
            if not same_grid(grid, self._grid):
                raise InputError(
                    f"{scan.image}: its voxels lie on another grid than those of the atlas or of "
                    "the first scan. Resample all to one CIFTI space."
                )

    def _rows(self, surface: Surface, scan: Scan) -> slice | list[int]:
        count = len(surface.maps)
        if scan.volume is not None:
            if count != (people := len(self.everyone)):
                raise InputError(
                    f"{scan.image}: holds {count:,} maps, but {self.spec.samples} lists "
                    f"{people:,} people. List one person for each map."
                )
            return slice(scan.volume, scan.volume + 1)
        if not self.measures and count == 1:
            return slice(1)
        maps = _without_id(surface.maps, scan)
        rows = [map_number(maps, name) for name in _without_id(self.measures, scan)]
        if not rows or None in rows:
            raise InputError(
                f"{scan.image}: its {count:,} map(s) are {examples(maps, 10)}, and not "
                f"{examples(self.measures, 10) or 'a single one'}. Choose with `imaging.measures`."
            )
        return [row or 0 for row in rows]

    def codes(self, atlas: Parcellation, pieces: dict[str, Piece], scan: Scan) -> dict[str, Array]:
        """The atlas on each of a scan's pieces that it covers."""
        found = {side: _for_side(atlas.codes, side, len(pieces)) for side in pieces}
        codes = {side: each for side, each in found.items() if each is not None}
        if not codes or (HEMI in scan.image and len(codes) < len(pieces)):
            raise InputError(
                f"{scan.image}: holds {_listed(pieces)}, but {atlas.path} is for "
                f"{_listed(atlas.codes)}. Give an atlas for each hemisphere, with {{hemi}}."
            )
        for side, each in codes.items():
            same_size(len(each), pieces[side].size, scan.image, atlas.path)
        return codes

    def in_mask(self, side: str, piece: Piece, scan: Scan) -> Array:
        """Which of all a piece's vertices may be used."""
        if not self.mask:
            return np.ones(piece.size, bool)
        if (mask := _for_side(self.mask, side, len(self.first))) is None:
            if side in (LEFT, RIGHT, UNSTATED):
                raise InputError(
                    f"{self.spec.mask}: is for {_listed(self.mask)}, but {scan.image} holds "
                    f"{_listed(self.first)}. Give a mask for each hemisphere, with {{hemi}}."
                )
            return np.zeros(piece.size, bool)
        if mask.dtype == bool:
            same_size(len(mask), piece.size, scan.image, self.spec.mask)
            return mask
        same_size(max(mask.max() + 1, piece.size), piece.size, scan.image, self.spec.mask)
        return np.isin(np.arange(piece.size), mask)

    @cached_property
    def mesh_files(self) -> dict[str, str]:
        """By the side of the scans that each serves."""
        if not self.spec.mesh:
            return {}
        files = files_by_side(self.spec.mesh)
        found = {side: _for_side(files, side, len(self.first)) for side in self.first}
        if any(file is None for side, file in found.items() if side in (LEFT, RIGHT, UNSTATED)):
            raise InputError(f"{self.spec.mesh}: give a mesh for each hemisphere, with {{hemi}}.")
        return {side: file for side, file in found.items() if file}

    @cached_property
    def meshes(self) -> dict[str, Mesh]:
        meshes = {side: read_mesh(file) for side, file in self.mesh_files.items()}
        for side, mesh in meshes.items():
            agreed_side(mesh.side, side, self.mesh_files[side])
        return meshes

    def spread(self, values: pd.Series) -> dict[str, Array] | None:
        """Values by feature as each piece's measures by vertices, if people share a surface."""
        raise NotImplementedError

    def write_map(self, features: pd.DataFrame, values: pd.Series, stem: Path) -> list[Path]:
        if (maps := self.spread(values.set_axis(features["feature"]))) is None:
            return []
        scan, names = self.first_scan, [stem.name + suffix for suffix in self.suffixes]
        files = files_by_side(scan.image, scan.sample)
        if len(files) == 1:
            return write_like(next(iter(files.values())), maps, names, stem)
        return [
            out for s, like in files.items() for out in write_like(like, {s: maps[s]}, names, stem)
        ]

    @cached_property
    def _on_fsaverage(self) -> bool:
        """Only regions can be drawn on fewer vertices than they have."""
        sizes = {piece.size for side, piece in self.first.items() if side in (LEFT, RIGHT)}
        if self.unit == "vertices" and sizes != {fsaverage.VERTICES}:
            return False
        if self.atlas:
            return fsaverage.holds_regions(self.codes(self.atlas, self.first, self.first_scan))
        name = self.first_scan.image.lower()
        return self.unit == "vertices" and ("fsaverage" in name or name.endswith((".mgh", ".mgz")))

    @property
    def lacks_mesh(self) -> bool:
        return not (self.spec.mesh or self.first_scan.atlas or self._on_fsaverage)

    @cached_property
    def _views(self) -> list["View"]:
        from genvox.report.surface import views_of

        return fsaverage.views(self.first) if not self.meshes else views_of(self.meshes)

    def figure(self, values: pd.Series, label: str) -> "Figure | None":
        from genvox.report.surface import surface_figure

        if not (self.meshes or self._on_fsaverage) or (maps := self.spread(values)) is None:
            return None
        strongest = {
            s: np.take_along_axis(m, np.abs(m).argmax(0)[None], 0)[0] for s, m in maps.items()
        }
        return surface_figure(self._views, strongest, label)


def same_size(expected: int, size: int, path: str, other: str | None) -> None:
    if size != expected:
        raise InputError(
            f"{path}: has {size:,} vertices, but {other} has {expected:,}, so they are on "
            "different surfaces. Resample them to one, such as fsaverage."
        )


def _for_side(by_side: Mapping[str, T], side: str, n_pieces: int) -> T | None:
    """A file of one hemisphere serves another such file, if either does not say which it is."""
    if side not in by_side and n_pieces == len(by_side) == 1 and UNSTATED in (side, *by_side):
        return next(iter(by_side.values()))
    return by_side.get(side)


def _listed(sides: Mapping[str, object]) -> str:
    return " and ".join(side or "one surface" for side in sides)


def _without_id(maps: list[str], scan: Scan) -> list[str]:
    """Maps are often named after the person, as in 100307_Thickness."""
    return [name.removeprefix(f"{scan.sample}_") for name in maps]
