"""Turning people into rows in which a null variant is white noise.

Every test asks whether a variant points in a random direction, given the traits. That holds for
any traits once relatives' genotypes are decorrelated and the covariates are projected out.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices, tile_slices
from genvox.population.variants import Variants
from genvox.stats.adjust import CovariateBasis
from genvox.stats.relationship import Decorrelation

_COLLINEAR = 1e-4
"""A variant is not tested if the covariates leave less than this share of its variance."""


@dataclass(frozen=True)
class SampleSpace:
    """People as rows beside their covariates. Without relatives, each person is a row.

    This is the retrospective view of MASTOR (Jakobsdottir and McPeek, 2013): genotypes are random
    and traits are given, so the tests hold whatever makes relatives' traits alike.
    """

    covariates: Array
    """People by covariates, ancestry components included."""
    relatives: Decorrelation = field(default_factory=Decorrelation)

    @cached_property
    def basis(self) -> Array:
        """Orthonormal columns that span the intercept and the covariates, in these rows."""
        whitened = self.whiten(CovariateBasis(self.covariates).vectors.T.copy())
        _, sizes, vectors = np.linalg.svd(whitened, full_matrices=False)
        return np.ascontiguousarray(vectors[sizes > 1e-6].T, np.float32)

    @cached_property
    def residual_variance(self) -> Array:
        """The variance that is left in each row beside the covariates."""
        kept = np.ones(len(self.covariates))
        kept[self.relatives.dropped] = 0
        return np.maximum(kept - np.vecdot(self.basis, self.basis), 0)

    @property
    def df(self) -> int:
        return round(self.residual_variance.sum())

    def whiten(self, genotypes: Array) -> Array:
        """Features by people become features by rows, in place."""
        return self.relatives.to_rows(genotypes, 1)

    def rotate(self, traits: Array) -> Array:
        """The same without the scaling."""
        return self.relatives.to_rows(traits, 0)

    def to_people(self, vectors: Array) -> Array:
        """The inverse of `whiten`, up to the rows that are dropped."""
        return self.relatives.to_people(vectors.copy(), -1)

    def project(self, values: Array) -> Array:
        """Remove the covariates from features by rows, in place."""
        values -= values @ self.basis @ self.basis.T
        return values

    def read(self, variants: Variants, which: Indices) -> Array:
        """Some variants as unit vectors beside the covariates; zero if nothing is left of one."""
        return self.read_scaled(variants, which)[0]

    def read_scaled(self, variants: Variants, which: Indices) -> tuple[Array, Array]:
        """`read`, and the factor that brought each variant's z-scores to unit length."""
        x = np.empty((len(which), n := len(variants.rows)), np.float32)
        factors = np.empty(len(which), np.float32)
        # A large family's rotation is a dense product, which wants many variants at once.
        is_dense = self.relatives.eigenvectors.has_large_family
        for run in (block_slices if is_dense else tile_slices)(len(which), n):
            z = self.whiten(variants.z_scores(which[run]))
            _unit_rest(z, z @ self.basis @ self.basis.T, _COLLINEAR * n, x[run], factors[run])
        return x, factors

    def for_z_scores(self, vectors: Array) -> Array:
        """Vectors by people, whose products with z-scores are those of `vectors` with `read`.

        That is, before the variants' factors. It spares a pass the work on each variant.
        """
        return self.relatives.to_people(self.project(np.array(vectors, np.float32)), 1)


@kernel
def _unit_rest(values: Array, part: Array, least: float, out: Array, factors: Array) -> None:
    """`unit_rows(values - part, least)`, in one pass over memory."""
    for j in range(len(values)):
        a, b, rest, squares = values[j], part[j], out[j], np.float32(0)
        for i in range(len(a)):
            squares += (a[i] - b[i]) * (a[i] - b[i])
        factors[j] = scale = np.float32(1 / np.sqrt(squares) if squares > least else 0)
        for i in range(len(a)):
            rest[i] = (a[i] - b[i]) * scale


def unit_rows(values: Array, least: float = 1e-20) -> Array:
    """Scale rows to length 1 in place. One whose squares sum to less than `least` becomes zero."""
    squares = np.vecdot(values, values)
    values *= ((squares > least) / np.sqrt(np.maximum(squares, least)))[:, None]
    return values
