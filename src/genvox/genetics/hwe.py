"""The exact test of Hardy-Weinberg equilibrium (Wigginton, Cutler and Abecasis, 2005)."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array

_TIE = 1 + 1e-10
_NEGLIGIBLE = 1e-13
_HUGE = 1e290


@njit(cache=True, nogil=True, error_model="numpy")
def hwe_p_values(counts: Array) -> Array:
    """Two-sided p-values, without mid-p, for rows of counts of people with 0, 1 and 2 copies.

    p is the chance, given the allele counts, of a heterozygote count no likelier than the one seen.
    """
    p = np.empty(len(counts))
    for k in range(len(counts)):
        # Chances are relative to that of the observed table, and are summed outwards from it.
        tail = total = 1.0
        for step in (-1.0, 1.0):
            none, one, two = float(counts[k, 0]), float(counts[k, 1]), float(counts[k, 2])
            chance = 1.0
            while chance > _NEGLIGIBLE and total < _HUGE:
                if step > 0:
                    chance *= 4 * none * two / ((one + 1) * (one + 2))
                else:
                    chance *= one * (one - 1) / (4 * (none + 1) * (two + 1))
                none, one, two = none - step, one + 2 * step, two - step
                total += chance
                tail += chance if chance <= _TIE else 0.0
        p[k] = tail / total if total < _HUGE else 0.0
    return p
