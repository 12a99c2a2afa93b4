"""The edges of connectivity matrices that another tool has made."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.problems import Problems
from genvox.imaging.batches import Extracted
from genvox.imaging.doubts import doubt
from genvox.imaging.kinds.edges import Edges
from genvox.imaging.scans import Scan
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.matrices import read_matrix
from genvox.io.tables.table import write_tsv
from genvox.io.text import open_bytes


class Matrices(Edges):
    reads_scans = False

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        return spec.connectome.measure == "given"

    def misfits(self, first: Scan) -> Iterator[str]:
        spec, own = self.spec, self.spec.connectome
        cleaning = own.cutoffs or own.detrend or own.ica_components or first.confounds
        if cleaning or spec.smoothing_mm or spec.mask or first.atlas or first.volume is not None:
            yield (
                "`imaging.connectome.measure: given` takes one finished matrix for each person. "
                "Remove the settings that filter, clean, mask or smooth."
            )

    def survey_files(self, problems: Problems) -> None:
        for scan in self.scans:
            with problems, open_bytes(scan.image):
                pass

    def count(self) -> int | None:
        return len(self.extract(self.scans[0]).values)

    def extract(self, scan: Scan) -> Extracted:
        matrix, nodes = read_matrix(scan.image)
        check_limit("connectome nodes", len(nodes), scan.image)
        edges = _edges(matrix, scan.image).astype(np.float32)
        return Extracted(edges, nodes, 1 - np.isnan(edges).mean())

    def write_map(self, features: pd.DataFrame, values: pd.Series, stem: Path) -> list[Path]:
        """A matrix, and an image too if an atlas places the nodes."""
        nodes = pd.Index(pd.unique(features[["region_a", "region_b"]].to_numpy().ravel()))
        a, b = (nodes.get_indexer(features[end]) for end in ("region_a", "region_b"))
        matrix = np.zeros((len(nodes), len(nodes)))
        matrix[a, b] = matrix[b, a] = values
        table = pd.DataFrame(matrix, nodes, nodes).rename_axis("Node").reset_index()
        write_tsv(table, path := stem.with_name(f"{stem.name}.tsv"))
        return [path, *super().write_map(features, values, stem)]

    def methods(self, count: int) -> str:
        return f"{count:,} edges were read from each person's connectivity matrix."


def _edges(matrix: Array, path: str) -> Array:
    """The upper triangle, whichever of the two the file fills."""
    above = np.triu_indices(len(matrix), 1)
    if np.isinf(matrix[above]).any() or np.isinf(matrix.T[above]).any():
        doubt(path, "infinite edges are taken as missing. Check the nodes' time courses.")
    diagonal, matrix = np.diag(matrix), np.where(np.isinf(matrix), np.nan, matrix)
    if 2 * np.sum(diagonal == 1) > len(matrix):  # of correlations, zeros mean a node without signal
        flat = ~(np.nan_to_num(matrix).any(axis=0) | np.nan_to_num(matrix).any(axis=1))
        matrix[flat], matrix[:, flat] = np.nan, np.nan
    upper, lower = matrix[above], matrix.T[above]
    for one, other in (upper, lower), (lower, upper):
        if not np.nan_to_num(other).any():
            return one
    if np.allclose(upper, lower, rtol=1e-3, atol=1e-4 * np.nanmax(np.abs(upper)), equal_nan=True):
        return upper
    doubt(
        path,
        "the matrix is not symmetric, so each edge is the mean of its two directions. If these are "
        "time courses, choose another `imaging.connectome.measure` than `given`.",
    )
    return (upper + lower) / 2
