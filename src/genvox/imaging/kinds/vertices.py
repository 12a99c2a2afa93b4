"""Each vertex of surfaces that share one mesh."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.surfaces import Surfaces, same_size
from genvox.imaging.plan import SCANS_FOR_MASK, Plan, spread
from genvox.imaging.scans import Scan
from genvox.io.images.surfaces import LEFT, RIGHT, VOXELS, Piece


class Vertices(Surfaces):
    """The plan's `voxels` are pairs: a piece's place in the first scan, and a vertex."""

    unit, listing = "vertices", "vertices.tsv"

    def misfits(self, first: Scan) -> Iterator[str]:
        yield from super().misfits(first)
        if first.atlas:
            yield "`imaging.features: vertices` needs scans on one surface, with one atlas."

    def count(self) -> int | None:
        return len(self._chosen()) * len(self.suffixes) if self.atlas or self.mask else None

    def make_plan(self) -> Plan:
        return Plan(self.scans, voxels=self._chosen())

    def _chosen(self) -> Array:
        scan = self.first_scan
        inside = {side: self.in_mask(side, piece, scan) for side, piece in self.first.items()}
        if self.atlas and not self.mask:
            codes = self.codes(self.atlas, self.first, scan)
            inside = {side: mask & (codes.get(side, 0) > 0) for side, mask in inside.items()}
        elif not self.mask:
            inside = self._common_support()
        pairs = [
            np.column_stack(np.broadcast_arrays(k, np.flatnonzero(inside[side])))
            for k, side in enumerate(self.first)
        ]
        if not len(chosen := np.concatenate(pairs)):
            raise InputError(f"{scan.image}: no vertex is left. Check `mask` and `atlas`.")
        check_limit("imaging features", len(chosen) * len(self.suffixes), scan.image)
        return chosen

    def _common_support(self) -> dict[str, Array]:
        scans = spread(self.scans, SCANS_FOR_MASK)
        votes = {side: np.zeros(piece.size, int) for side, piece in self.first.items()}
        for scan in scans:
            for side, piece in self._like_first(scan).items():
                votes[side][piece.held] += (np.abs(piece.values) > 0).any(axis=0)
        note(f"With no `mask`, vertices count if they are not zero in half of {len(scans)} scans.")
        return {side: 2 * each >= len(scans) for side, each in votes.items()}

    def _like_first(self, scan: Scan) -> dict[str, Piece]:
        first, pieces = self.first, self.read(scan)
        if pieces.keys() != first.keys():
            raise InputError(
                f"{scan.image}: holds other parts of the brain than {self.first_scan.image}. Give "
                "everyone the same."
            )
        for side, piece in pieces.items():
            same_size(first[side].size, piece.size, scan.image, self.first_scan.image)
        return {side: pieces[side] for side in first}

    @cached_property
    def _vertices(self) -> dict[str, Array]:
        piece, vertex = self.plan.voxels.T
        return {side: vertex[piece == k] for k, side in enumerate(self.first)}

    def extract(self, scan: Scan) -> Extracted:
        values, start = np.empty((len(self.suffixes), len(self.plan.voxels)), np.float32), 0
        for side, piece in self._like_first(scan).items():
            whole, vertices = piece.values, self._vertices[side]
            if piece.vertices is not None:
                whole = np.full((len(values), piece.size), np.nan, np.float32)
                whole[:, piece.vertices] = piece.values
            values[:, start : start + len(vertices)] = whole.take(vertices, axis=1)
            start += len(vertices)
        if not (finite := np.isfinite(values)).all():
            values[~finite] = np.nan
        return Extracted(values.ravel(), [], np.count_nonzero(finite) / finite.size)

    def _table(self) -> pd.DataFrame:
        codes = self.codes(self.atlas, self.first, self.first_scan) if self.atlas else {}
        tables = []
        for side, vertices in self._vertices.items():
            table = pd.DataFrame(
                {"hemisphere": side if side in (LEFT, RIGHT) else None, "vertex": vertices}
            )
            start = "voxel_" if side == VOXELS else f"{side}_vertex_".lstrip("_")
            table.insert(0, "feature", start + table["vertex"].astype("str"))
            if side == VOXELS:
                table["vertex"] = None
            if self.atlas:
                names = np.array([None, *self.atlas.names])
                table["region"] = names[codes[side][vertices]] if side in codes else None
            tables.append(table.astype({"hemisphere": "str", "vertex": "Int64"}))
        table = pd.concat(tables, ignore_index=True)
        if self.suffixes[1:]:
            copies = [
                table.assign(feature=table["feature"] + e, measure=e[1:]) for e in self.suffixes
            ]
            table = pd.concat(copies, ignore_index=True)
        return table.astype({"region": "str"}) if self.atlas else table

    def features(self, entries: list[Entry]) -> Features:
        table = self._table()
        if self.mesh_files:
            table.attrs["meshes"] = self.mesh_files
        return Features.of(entries, table, Entry.read)

    def spread(self, values: pd.Series) -> dict[str, Array]:
        rows = values.reindex(self._table()["feature"], fill_value=0).to_numpy(float)
        rows, maps = rows.reshape(len(self.suffixes), -1), {}
        for k, (side, piece) in enumerate(self.first.items()):
            maps[side] = np.zeros((len(rows), piece.size))
            maps[side][:, self._vertices[side]] = rows[:, self.plan.voxels[:, 0] == k]
        return maps

    def methods(self, count: int) -> str:
        return f"The values at {len(self.plan.voxels):,} surface vertices served as features."
