"""Turning people into rows in which a null variant is white noise.

Every test asks whether a variant points in a random direction, given the traits. That holds for
any traits once relatives' genotypes are decorrelated and the covariates are projected out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, tile_slices
from genvox.stats.adjust import CovariateBasis

_TWINS = 0.1
"""A contrast in a family is dropped if its genotypes have less than this variance."""
_COLLINEAR = 1e-4


class Variants(NamedTuple):
    """Genetic features, and where each lies."""

    matrix: Matrix
    rows: Indices
    """Each person's sample in the matrix."""
    chromosome: Indices
    """Codes from 0, or -1 where it is not known."""
    position: Array
    """Zero where it is not known."""


class Family(NamedTuple):
    members: Indices
    relationship: Array
    """The correlations of its members' genotypes."""


@dataclass(frozen=True)
class Rows:
    """A family's rows are the eigenvectors of its relationship matrix; anyone else is a row."""

    related: Indices
    entries: Array
    """3 x entries of the rotation among the `related`: row, column and value."""
    scale: Array
    """For each of those rows, what brings its genotypes to variance 1; zero if it is dropped."""
    covariates: Array
    """People by covariates, ancestry components included."""

    @classmethod
    def of(cls, families: list[Family], covariates: Array) -> Self:
        if not families:
            return cls(np.empty(0, int), np.empty((3, 0)), np.empty(0), covariates)
        values, vectors = zip(
            *(np.linalg.eigh(each.relationship) for each in families), strict=True
        )
        variance = np.concatenate(values)
        rotation = sparse.block_diag([each.T for each in vectors], format="coo")
        scale = (variance > _TWINS) / np.sqrt(np.maximum(variance, _TWINS))
        related = np.concatenate([each.members for each in families])
        return cls(
            related, np.array([rotation.row, rotation.col, rotation.data]), scale, covariates
        )

    @cached_property
    def basis(self) -> Array:
        """Orthonormal columns that span the intercept and the covariates, in these rows."""
        whitened = self.whiten(CovariateBasis(self.covariates).vectors.T.copy())
        _, sizes, vectors = np.linalg.svd(whitened, full_matrices=False)
        return np.ascontiguousarray(vectors[sizes > 1e-6].T, np.float32)

    @cached_property
    def room(self) -> Array:
        """The variance that is left in each row beside the covariates."""
        kept = np.ones(len(self.covariates))
        kept[self.related] = self.scale > 0
        return np.maximum(kept - np.vecdot(self.basis, self.basis), 0)

    @property
    def df(self) -> int:
        return round(self.room.sum())

    def whiten(self, genotypes: Array) -> Array:
        """Features by people become features by rows, in place."""
        return self._rotate(genotypes, self.scale)

    def rotate(self, traits: Array) -> Array:
        """The same without the scaling, which is nearly the best for a heritable trait."""
        return self._rotate(traits, self.scale > 0)

    def to_people(self, vectors: Array) -> Array:
        """The inverse of `whiten`, up to the rows that are dropped."""
        people, size = (
            vectors.copy(),
            np.divide(1, self.scale, where=self.scale > 0, out=0 * self.scale),
        )
        people[:, self.related] = (vectors[:, self.related] * size) @ self._rotation
        return people

    def design_effect(self, traits: Array) -> Array:
        """By how much relatives inflate the variance of each trait's ordinary test."""
        own, variance = (
            traits[:, self.related],
            np.divide(1, self.scale**2, where=self.scale > 0, out=0 * self.scale),
        )
        extra = (self._rotation @ own.T).T ** 2 @ (variance - 1)
        return np.maximum(1 + extra / np.maximum(np.vecdot(traits, traits), 1e-300), 1)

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
        for run in tile_slices(len(which), n):
            z = self.whiten(variants.matrix.z_scores(which[run], variants.rows)[0])
            _unit_rest(z, z @ self.basis @ self.basis.T, _COLLINEAR * n, x[run], factors[run])
        return x, factors

    def for_z_scores(self, vectors: Array) -> Array:
        """Vectors by people, whose products with z-scores are those of `vectors` with `read`.

        That is, before the variants' factors. It spares a pass the work on each variant.
        """
        people = self.project(np.array(vectors, np.float32))
        if len(self.related):
            people[:, self.related] = (people[:, self.related] * self.scale) @ self._rotation
        return people

    @cached_property
    def _rotation(self) -> sparse.csr_array:
        rows, columns = self.entries[:2].astype(int)
        return sparse.csr_array((self.entries[2], (rows, columns)), (len(self.related),) * 2)

    def _rotate(self, values: Array, scale: Array) -> Array:
        if len(self.related):
            own = values.take(self.related, axis=1).T
            values[:, self.related] = (self._rotation @ own).T * scale
        return values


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
