"""What happens to traits before covariates are regressed out: learned on some rows, for all."""

from dataclasses import dataclass, replace
from tempfile import TemporaryFile

import numpy as np

from genvox.core.design import fits_in_memory
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix, Matrix
from genvox.stats.combat import Combat


@dataclass(frozen=True)
class Preparation:
    """Harmonisation over sites, and then normal scores of ranks. Either may be left out."""

    ranks: bool = False
    sites: Indices | None = None
    """Each sample's site, counted from 0."""
    covariates: Array | None = None
    """Samples by the covariates whose effects harmonisation keeps."""

    def with_ranks(self, ranks: bool = True) -> "Preparation":
        return replace(self, ranks=ranks)

    def of(self, rows: Indices) -> "Preparation":
        """The same for a matrix that holds only these rows."""
        own = (None if each is None else each[rows] for each in (self.sites, self.covariates))
        return Preparation(self.ranks, *own)

    def apply(self, matrix: Matrix, train: Indices | None = None) -> Matrix:
        """All samples' values, prepared as the `train` rows say; by default all rows."""
        if not self.ranks and self.sites is None:
            return matrix
        from genvox.stats.ranks import normal_scores

        train, combat = np.arange(matrix.n_samples) if train is None else train, None
        if self.sites is not None:
            kept = np.empty((len(self.sites), 0)) if self.covariates is None else self.covariates
            combat = Combat(matrix, train, self.sites, kept)
        values = scratch_array(matrix.n_features, matrix.n_samples)
        for run in matrix.slices():
            block = combat.apply(matrix.read(run), run) if combat else matrix.read(run)
            values[run] = normal_scores(block, train) if self.ranks else block
        return DenseMatrix(values)


def scratch_array(n_features: int, n_samples: int, dtype: type = float) -> Array:
    """An empty array. A large one is in single precision, and in a file that has no name."""
    if fits_in_memory(n_samples, n_features):
        return np.empty((n_features, n_samples), dtype)
    with TemporaryFile() as file:
        return np.asarray(np.memmap(file, np.float32, "w+", shape=(n_features, n_samples)))
