"""Principal components of one gene's variants."""

from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array
from genvox.stats.transforms import largest_signs, standardise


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
    loadings = (loadings * largest_signs(loadings)).T
    return Components(loadings @ z, shares[:k], loadings * scales, means)
