"""Markers across the genome, and their principal components."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from genvox.analyses.scan.people import Rows, Variants
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.genetics.pca import block_krylov

HELD_VALUES = 2**28
_STEPS = 5


class Markers:
    """Markers as unit vectors: held if they are few enough, and otherwise read for each pass."""

    def __init__(self, variants: Variants, which: Indices, rows: Rows) -> None:
        self._variants, self.which, self.rows = variants, which, rows
        self.n = len(variants.rows)
        self._is_held = len(which) * self.n <= HELD_VALUES

    @cached_property
    def values(self) -> Array:
        return self.rows.read(self._variants, self.which)

    def loadings(self, vectors: Array, run: slice = slice(None)) -> Array:
        """A run of markers by their products with vectors, which are given one to a row."""
        own = self._turned(vectors)
        return np.vstack([z @ own.T * factors for z, factors in self._blocks(run)])

    def start(self, count: int, rng: np.random.Generator) -> Array:
        """Where the search for so many components begins."""
        return rng.standard_normal((self.n, count + 2))

    def components(self, start: Array) -> Array:
        """The leading principal components, by rows."""
        return self._leading(lambda vectors: self._times_gram(vectors.T).T, start)

    def components_without(self, parts: list[slice], starts: Array) -> Array:
        """For each of some runs that cover the markers, the `components` of all the others."""

        def multiply(vectors: Array) -> Array:
            images = np.zeros(vectors.mT.shape)
            for k, run in enumerate(parts):
                others = np.arange(len(parts)) != k
                own = self._times_gram(vectors.mT[others].reshape(-1, self.n), run)
                images[others] += own.reshape(len(parts) - 1, -1, self.n)
            return images.mT

        return self._leading(multiply, starts)

    def _leading(self, multiply: Callable[[Array], Array], start: Array) -> Array:
        width = start.shape[-1]
        vectors = block_krylov(multiply, multiply(start), max(1, min(_STEPS, self.n // width)))[1]
        return vectors[..., ::-1][..., : width - 2].mT.astype(np.float32)

    def _times_gram(self, vectors: Array, run: slice = slice(None)) -> Array:
        own, total = self._turned(vectors), np.zeros(vectors.shape, np.float32)
        for z, factors in self._blocks(run):
            total += (z @ own.T * factors**2).T @ z
        return (total if self._is_held else self.rows.project(self.rows.whiten(total))).astype(
            float
        )

    def _turned(self, vectors: Array) -> Array:
        return vectors.astype(np.float32) if self._is_held else self.rows.for_z_scores(vectors)

    def _blocks(self, run: slice) -> Iterator[tuple[Array, Array | int]]:
        """Blocks for `_turned` vectors to meet, each with its markers' factors."""
        if self._is_held:
            yield self.values[run], 1
            return
        which, factors, variants = self.which[run], self._factors[run, None], self._variants
        for own in block_slices(len(which), self.n):
            yield variants.matrix.z_scores(which[own], variants.rows)[0], factors[own]

    @cached_property
    def _factors(self) -> Array:
        runs = block_slices(len(self.which), self.n)
        return np.concatenate(
            [self.rows.read_scaled(self._variants, self.which[run])[1] for run in runs]
        )
