"""Principal components of genotypes: of one gene, and of the genome for ancestry."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array
from genvox.core.matrix import Matrix
from genvox.stats.transforms import standardise

_EXACT_PEOPLE = 3000
_KRYLOV_STEPS = 10
_ZERO = 1e-6


class Components(NamedTuple):
    """`scores = coefficients @ (values - means)`, where a missing value counts as its mean."""

    scores: Array
    shares: Array
    coefficients: Array
    means: Array


def gene_components(values: Array, share: float) -> Components:
    """The fewest components of variants x people that explain `share` of the z-scored variance.

    A score rises with the counted allele of the first variant among those that load most.
    """
    z = values.copy()
    means, scales = standardise(z)
    wide = len(z) <= z.shape[1]
    variances, vectors = np.linalg.eigh(z @ z.T if wide else z.T @ z)
    variances, vectors = np.maximum(variances[::-1], 0), vectors[:, ::-1]
    shares = variances / (variances.sum() or 1)
    k = np.searchsorted(np.cumsum(shares), share - 1e-9) + 1 if variances[0] else 0
    loadings = vectors[:, :k] if wide else z @ vectors[:, :k] / np.sqrt(variances[:k])
    loadings = (loadings * _signs(loadings)).T
    return Components(loadings @ z, shares[:k], loadings * scales, means)


def ancestry_components(markers: Matrix, most: int, seed: int) -> tuple[Array, Array]:
    """The leading components of z-scored markers: people x components, and their variance shares.

    Columns have unit length, as in PLINK. Large cohorts use block Krylov iteration, whose cost is
    linear in the number of people.
    """
    n = markers.n_samples

    def blocks() -> Iterator[Array]:
        return (markers.z_scores(run, np.arange(n))[0] for run in markers.slices())

    def total(term: Callable[[Array], Array], shape: tuple[int, ...]) -> Array:
        result = np.zeros(shape)
        for z in blocks():
            result += term(z)
        return result

    def multiply(vectors: Array) -> Array:
        single = vectors.astype(np.float32)
        return total(lambda z: z.T @ (z @ single), vectors.shape)

    if n <= _EXACT_PEOPLE:
        gram = total(lambda z: z.T @ z, (n, n))
        (variances, vectors), trace = np.linalg.eigh(gram), np.trace(gram)
    else:
        start = np.random.default_rng(seed).standard_normal((n, 2 * most))
        variances, vectors = block_krylov(multiply, start, _KRYLOV_STEPS)
        trace = total(lambda z: np.einsum("ij,ij->", z, z, dtype=float), ())
    k = min(most, np.count_nonzero(variances > _ZERO * max(variances[-1], 1)))
    vectors = vectors[:, ::-1][:, :k]
    return vectors * _signs(vectors), variances[::-1][:k] / max(trace, 1)


def block_krylov(
    multiply: Callable[[Array], Array], start: Array, steps: int
) -> tuple[Array, Array]:
    """Approximate eigenvalues, ascending, and eigenvectors of a symmetric operator or a stack."""
    basis = images = start[..., :0]
    block = start
    for _ in range(steps):
        for _ in range(2):  # once is not enough in floating point
            block = np.linalg.qr(block - basis @ (basis.mT @ block))[0]
        basis, block = np.concatenate([basis, block], axis=-1), multiply(block)
        images = np.concatenate([images, block], axis=-1)
    values, vectors = np.linalg.eigh(basis.mT @ images)
    return values, basis @ vectors


def _signs(columns: Array) -> Array:
    """The sign of each column's largest entry; of its first, where rounding alone would decide."""
    size = np.abs(columns)
    first = (size >= (1 - _ZERO) * size.max(axis=0, initial=0)).argmax(axis=0)
    return np.sign(columns[first, np.arange(columns.shape[1])])
