"""The genomic relationship matrix of z-scored variants (Yang et al., 2010)."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import product_slices
from genvox.population.variants import Variants

MOST_VARIANTS = 250_000
"""A study's matrix takes at most this many, evenly spread: a few for each human LD block."""


def summed_grm(variants: Variants, which: Indices) -> Array:
    """Z'Z, people by people. Over its mean diagonal it is GEMMA's matrix of `-gk 2`."""
    n = len(variants.rows)
    total = np.zeros((n, n), np.float32)
    for run in product_slices(len(which), n):
        z = variants.z_scores(which[run])
        total += z.T @ z
    return total
