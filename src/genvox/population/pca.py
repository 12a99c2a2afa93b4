"""Principal components of markers across the genome (Price et al., 2006)."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import Matrix, block_slices
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants
from genvox.stats.folds import members_of
from genvox.stats.transforms import largest_signs

HELD_VALUES = 2**28
_STEPS, _REPORTED_STEPS, _EXACT_PEOPLE = 5, 10, 3000
"""Components that stand out from the noise settle in five steps. Those for users get more."""
_ZERO = 1e-6
_REPLICATED = 3.0
"""Standard errors, at which noise passes for one of 30 components in under 5% of cohorts."""
_LOCAL_SHARE, _LOCAL_EXCESS = 0.5, 3
"""Ancestry loads on all chromosomes alike. One that gives most of a component, and three times
its due, holds an inversion or the HLA region (Price et al., 2008)."""


class MarkerPCA:
    """Markers as unit vectors: held if they are few enough, and otherwise read for each pass."""

    def __init__(self, variants: Variants, which: Indices, space: SampleSpace) -> None:
        self._variants, self.which, self.space = variants, which, space
        self.n = len(variants.rows)
        self._is_held = len(which) * self.n <= HELD_VALUES

    @cached_property
    def values(self) -> Array:
        return self.space.read(self._variants, self.which)

    def loadings(self, vectors: Array, run: slice = slice(None)) -> Array:
        """A run of markers by their products with vectors, which are given one to a row."""
        own = self._turned(vectors)
        return np.vstack([z @ own.T * factors for z, factors in self._blocks(run)])

    @property
    def n_varying(self) -> int:
        return int(np.count_nonzero(self._factors))

    def gram(self) -> Array:
        """Rows by rows, summed over the markers."""
        total = np.zeros((self.n, self.n))
        for run in block_slices(len(self.which), self.n):
            x = self.space.read(self._variants, self.which[run])
            total += x.T @ x
        return total

    def start(self, count: int, rng: np.random.Generator) -> Array:
        """Where the search for so many components begins."""
        return rng.standard_normal((self.n, count + 2))

    def components(self, start: Array) -> Array:
        """The leading principal components, by rows."""
        return self._leading(lambda vectors: self.times_gram(vectors.T).T, start)

    def components_without(self, parts: list[slice], starts: Array) -> Array:
        """For each of some runs that cover the markers, the `components` of all the others."""

        def multiply(vectors: Array) -> Array:
            images = np.zeros(vectors.mT.shape)
            for k, run in enumerate(parts):
                others = np.arange(len(parts)) != k
                own = self.times_gram(vectors.mT[others].reshape(-1, self.n), run)
                images[others] += own.reshape(len(parts) - 1, -1, self.n)
            return images.mT

        return self._leading(multiply, starts)

    def _leading(self, multiply: Callable[[Array], Array], start: Array) -> Array:
        width = start.shape[-1]
        vectors = block_krylov(multiply, multiply(start), max(1, min(_STEPS, self.n // width)))[1]
        return vectors[..., ::-1][..., : width - 2].mT.astype(np.float32)

    def times_gram(self, vectors: Array, run: slice = slice(None)) -> Array:
        own, total = self._turned(vectors), np.zeros(vectors.shape, np.float32)
        for z, factors in self._blocks(run):
            total += (z @ own.T * factors**2).T @ z
        if not self._is_held:
            self.space.project(self.space.whiten(total))
        return total.astype(float)

    def _turned(self, vectors: Array) -> Array:
        return vectors.astype(np.float32) if self._is_held else self.space.for_z_scores(vectors)

    def _blocks(self, run: slice) -> Iterator[tuple[Array, Array | int]]:
        """Blocks for `_turned` vectors to meet, each with its markers' factors."""
        if self._is_held:
            yield self.values[run], 1
            return
        which, factors, variants = self.which[run], self._factors[run, None], self._variants
        for own in block_slices(len(which), self.n):
            yield variants.z_scores(which[own]), factors[own]

    @cached_property
    def _factors(self) -> Array:
        runs = block_slices(len(self.which), self.n)
        return np.concatenate(
            [self.space.read_scaled(self._variants, self.which[run])[1] for run in runs]
        )


def count_replicated(pca: MarkerPCA, part: Indices, most: int, rng: np.random.Generator) -> int:
    """How many components to take, from those that explain a part that they were not learned on.

    One that is a region's haplotypes, or noise, explains no more than with its signs shuffled.
    """
    parts = [slice(own[0], own[-1] + 1) for own in members_of(part)]
    signs, starts = [], []
    for _ in parts:
        starts.append(pca.start(most, rng))
        signs.append([rng.choice(np.array([-1, 1], np.int8), (most, pca.n)) for _ in range(3)])
    excess, variance = np.zeros(most), 0.0
    learned = pca.components_without(parts, np.array(starts))
    for run, vectors, own in zip(parts, learned, signs, strict=True):
        shuffled = np.vstack([vectors * each for each in own])
        pca.space.project(shuffled)
        both = np.vstack([vectors, shuffled / np.linalg.norm(shuffled, axis=1, keepdims=True)])
        explained = (pca.loadings(both, run) ** 2).sum(axis=0)
        excess += explained[:most] - explained[most:].mean()
        variance += 2 * explained[most:].var()  # any two parts meet twice
    passing = np.flatnonzero(excess > _REPLICATED * np.sqrt(variance))
    # Finer structure is smeared over the components that follow, so take as many again.
    return min(2 * (int(passing[-1]) + 1), most) if len(passing) else 0


def is_local(pca: MarkerPCA, components: Array, chromosome: Indices) -> Mask:
    """Whether most of a component comes from one chromosome, out of all proportion."""
    squares = pca.loadings(components) ** 2
    total, local = squares.sum(axis=0), np.zeros(len(components), bool)
    for own in members_of(chromosome):
        bar = max(_LOCAL_SHARE, _LOCAL_EXCESS * len(own) / len(squares))
        local |= squares[own].sum(axis=0) > bar * total
    return local


def plain_components(markers: Matrix, most: int, seed: int) -> tuple[Array, Array]:
    """People by the leading components, as `plink2 --pca` gives them, and their variance shares.

    They take no account of covariates or relatives, and have unit length.
    """
    n, which = markers.n_samples, np.arange(markers.n_features)
    if not len(which):
        return np.empty((n, 0)), np.empty(0)
    pca = MarkerPCA(Variants.unplaced(markers), which, SampleSpace(np.empty((n, 0))))
    if n <= _EXACT_PEOPLE:
        variances, vectors = np.linalg.eigh(pca.gram())
    else:
        start = np.random.default_rng(seed).standard_normal((n, 2 * most))
        variances, vectors = block_krylov(lambda v: pca.times_gram(v.T).T, start, _REPORTED_STEPS)
    k = min(most, np.count_nonzero(variances > _ZERO * max(variances[-1], 1)))
    vectors = vectors[:, ::-1][:, :k]
    return vectors * largest_signs(vectors), variances[::-1][:k] / max(pca.n_varying, 1)


def block_krylov(
    multiply: Callable[[Array], Array], start: Array, steps: int
) -> tuple[Array, Array]:
    """Approximate eigenvalues, ascending, and eigenvectors of a symmetric operator or a stack.

    This is the randomised block Krylov method of Musco and Musco (2015).
    """
    basis = images = start[..., :0]
    block = start
    for _ in range(steps):
        for _ in range(2):  # once is not enough in floating point
            block = np.linalg.qr(block - basis @ (basis.mT @ block))[0]
        basis, block = np.concatenate([basis, block], axis=-1), multiply(block)
        images = np.concatenate([images, block], axis=-1)
    values, vectors = np.linalg.eigh(basis.mT @ images)
    return values, basis @ vectors
