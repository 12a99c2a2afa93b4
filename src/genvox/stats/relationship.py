"""The correlations of relatives' genotypes, which form one block for each family."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from genvox.core.kinds import Array, Indices
from genvox.stats.folds import members_of

_LEAST_VARIANCE = 0.1
"""A contrast whose genotypes vary less, as that of identical twins, is mostly genotyping error."""
_DENSE_FROM = 64
"""From this many members, a dense product with a family's block beats a sparse one."""


class Family(NamedTuple):
    members: Indices
    block: Array
    """Members by members."""


@dataclass(frozen=True)
class Relationship:
    """A matrix of people by people that is the identity but for the blocks of some families."""

    members: Indices = field(default_factory=lambda: np.empty(0, int))
    """The people who have relatives, family after family."""
    sizes: Indices = field(default_factory=lambda: np.empty(0, int))
    entries: Array = field(default_factory=lambda: np.empty(0))
    """The blocks, flattened and joined."""

    @classmethod
    def of(cls, families: Sequence[Family]) -> Self:
        if not families:
            return cls()
        return cls(
            np.concatenate([each.members for each in families]),
            np.array([len(each.members) for each in families]),
            np.concatenate([each.block.ravel() for each in families]),
        )

    @classmethod
    def of_labels(cls, family: Indices) -> Self:
        """Where only the families are known, all of their pairs count alike."""
        groups = [own for own in members_of(family) if len(own) > 1]
        return cls.of([Family(own, np.ones((len(own), len(own)))) for own in groups])

    def __bool__(self) -> bool:
        return bool(len(self.members))

    @property
    def has_large_family(self) -> bool:
        return bool(self.sizes.max(initial=0) >= _DENSE_FROM)

    def families(self) -> Iterator[Family]:
        first, entry = 0, 0
        for size in self.sizes.tolist():
            block = self.entries[entry : entry + size**2].reshape(size, size)
            yield Family(self.members[first : first + size], block)
            first, entry = first + size, entry + size**2

    def labels(self, n: int) -> Indices:
        """A number for each of `n` people, which is equal within a family."""
        labels = np.arange(n)
        labels[self.members] = n + np.repeat(np.arange(len(self.sizes)), self.sizes)
        return labels

    def among(self, people: Indices) -> "Relationship":
        """The same for some people, who are numbered anew in the order given."""
        if not self:
            return self
        place = np.full(max(self.members.max(), people.max(initial=0)) + 1, -1)
        place[people] = np.arange(len(people))
        families = []
        for members, block in self.families():
            if (kept := place[members] >= 0).sum() > 1:
                families.append(Family(place[members[kept]], block[np.ix_(kept, kept)]))
        return Relationship.of(families)

    def pairs(self, above: float) -> tuple[Indices, Indices, Array]:
        """The two ends of each pair whose entry exceeds a level, and that entry."""
        found = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
        for members, block in self.families():
            a, b = np.nonzero(np.triu(block > above, 1))
            found.append((members[a], members[b], block[a, b]))
        a, b, values = map(np.concatenate, zip(*found, strict=True))
        return a, b, values

    def multiply(self, values: Array, transposed: bool = False) -> Array:
        """Features by `members`, times the blocks."""
        small, large = self._blocks
        product = ((small if transposed else small.T) @ values.T).T
        for run, block in large:
            own = block.astype(values.dtype, copy=False)
            product[:, run] = values[:, run] @ (own.T if transposed else own)
        return product

    def resemblance(self, values: Array) -> Array:
        """For each row v of features by people: v'(R - I)v / v'v."""
        own = values.take(self.members, axis=1)
        shared = np.vecdot(self.multiply(own) - own, own)
        return shared / np.maximum(np.vecdot(values, values), 1e-300)

    @cached_property
    def _blocks(self) -> tuple[sparse.csr_array, list[tuple[slice, Array]]]:
        small, large, first = [sparse.csr_array((0, 0))], [], 0
        for members, block in self.families():
            if len(members) >= _DENSE_FROM:
                large.append((slice(first, first + len(members)), block))
                block = sparse.csr_array(block.shape)
            small.append(block)
            first += len(members)
        return sparse.csr_array(sparse.block_diag(small)), large


def design_effect(relationship: Relationship, traits: Array, others: Array | None = None) -> Array:
    """By how much relatives inflate the variance of a trait's ordinary test (Kish, 1965).

    That is its test against genotypes, whose correlations `relationship` holds. Against `others`,
    their resemblance is measured in the place of that of genotypes. For families in which all pairs
    count alike, this gives 1 + (m / n) rho_x rho_y with m ordered pairs of relatives among n
    people, where rho is a variable's correlation between relatives. Variables are rows.
    """
    if not relationship:
        return np.ones(len(traits))
    excess = relationship.resemblance(traits)
    if others is not None:
        of_genotypes = (relationship.entries**2).sum() - len(relationship.members)
        excess = (
            excess * relationship.resemblance(others) * traits.shape[1] / max(of_genotypes, 1e-300)
        )
    return np.maximum(1 + excess, 1)


@dataclass(frozen=True)
class Decorrelation:
    """Turns each family into the eigenvectors of its block, along which genotypes are uncorrelated.

    The family's rows take the places of its members, and anyone else stays a row.
    """

    eigenvectors: Relationship = field(default_factory=Relationship)
    scale: Array = field(default_factory=lambda: np.empty(0))
    """For each of those rows, what brings its genotypes to variance 1; zero if it is dropped."""

    @classmethod
    def of(cls, relationship: Relationship) -> Self:
        families, variances = [], [np.empty(0)]
        for members, block in relationship.families():
            values, vectors = np.linalg.eigh(block)
            families.append(Family(members, vectors))
            variances.append(values)
        variance = np.concatenate(variances)
        scale = (variance > _LEAST_VARIANCE) / np.sqrt(np.maximum(variance, _LEAST_VARIANCE))
        return cls(Relationship.of(families), scale)

    @property
    def dropped(self) -> Indices:
        return self.eigenvectors.members[self.scale == 0]

    def to_rows(self, values: Array, power: int) -> Array:
        """Features by people become features by rows, in place, times a power of `scale`.

        Genotypes are whitened by a power of 1. Traits take 0, which is nearly the best for a
        heritable one.
        """
        if len(related := self.eigenvectors.members):
            own = self.eigenvectors.multiply(values.take(related, axis=1))
            values[:, related] = own * self._factors(power)
        return values

    def to_people(self, values: Array, power: int) -> Array:
        """The transpose of `to_rows`, in place. With a power of -1 it undoes the whitening."""
        if len(related := self.eigenvectors.members):
            own = (values.take(related, axis=1) * self._factors(power)).astype(values.dtype)
            values[:, related] = self.eigenvectors.multiply(own, transposed=True)
        return values

    def _factors(self, power: int) -> Array:
        return np.power(self.scale, power, where=self.scale > 0, out=np.zeros(len(self.scale)))
