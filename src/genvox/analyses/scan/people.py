"""Turning people into rows in which a null variant is white noise.

Every test asks whether a variant points in a random direction, given the traits. That holds for
any traits once relatives' genotypes are decorrelated and the covariates are projected out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.solvers.regression.sweep import read_standardised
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
        x = read_standardised(variants.matrix, which, variants.rows, dtype=np.float32)[0]
        return unit_rows(self.project(self.whiten(x)), _COLLINEAR * x.shape[1])

    @cached_property
    def _rotation(self) -> sparse.csr_array:
        rows, columns = self.entries[:2].astype(int)
        return sparse.csr_array((self.entries[2], (rows, columns)), (len(self.related),) * 2)

    def _rotate(self, values: Array, scale: Array) -> Array:
        if len(self.related):
            values[:, self.related] = (self._rotation @ values[:, self.related].T).T * scale
        return values


def unit_rows(values: Array, least: float = 1e-20) -> Array:
    """Scale rows to length 1 in place. One whose squares sum to less than `least` becomes zero."""
    squares = np.vecdot(values, values)
    values *= ((squares > least) / np.sqrt(np.maximum(squares, least)))[:, None]
    return values
