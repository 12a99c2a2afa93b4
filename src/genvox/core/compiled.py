"""What compiled loops share: their options, counting bits, and reading raw features.

A loop over raw features takes either `packed` two-bit calls or dense `values`, and None for the
other. Both are features by samples.
"""

from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from genvox.core.kinds import COUNT_OF_CODE, Array, Indices

# Sums may be reordered, which lets them use vector instructions; NaN keeps its meaning.
kernel = njit(cache=True, nogil=True, fastmath={"reassoc", "contract", "nsz"}, error_model="numpy")


def _count_bits(_context: Any, word: Any) -> Any:
    return types.int64(word), lambda _context, builder, _signature, words: builder.ctpop(words[0])


popcount: Any = intrinsic(_count_bits)
"""The number of set bits in a word. Only for use in compiled code."""


@kernel
def set_up_numba() -> None:
    """Numba sets itself up at the first call of any kernel, so this one need do nothing.

    A useful kernel would not serve. Once loaded, it replaces the copies of it inside other kernels,
    which may add in another order, and their results would change in the last digit.
    """


@kernel
def gather(packed: Any, values: Any, j: int, rows: Indices, out: Array) -> None:
    """Write feature j's values at some samples, with NaN for missing ones."""
    if packed is not None:
        calls = packed[j]
        for i in range(len(rows)):
            row = np.uint64(rows[i])
            code = calls[row >> np.uint64(2)] >> ((row & np.uint64(3)) << np.uint64(1))
            out[i] = COUNT_OF_CODE[code & np.uint64(3)]
    if values is not None:
        feature = values[j]
        for i in range(len(rows)):
            out[i] = feature[np.uint64(rows[i])]


@kernel
def observed_mean(x: Array) -> float:
    """The mean of the values that are not NaN, or 0 if there is none."""
    total, count = 0.0, 0
    for i in range(len(x)):
        total += x[i] if x[i] == x[i] else 0.0
        count += x[i] == x[i]
    return total / max(count, 1)


@kernel
def subtract_centre(x: Array, centre: float) -> None:
    """x <- x - centre, with zeros for NaN."""
    for i in range(len(x)):
        x[i] = x[i] - centre if x[i] == x[i] else 0.0


@kernel
def centred(packed: Any, values: Any, rows: Indices, centres: Array) -> Array:
    """All features by some samples, less their centres. A centre of NaN becomes the mean."""
    block = np.empty((len(centres), len(rows)))
    for j in range(len(block)):
        gather(packed, values, j, rows, block[j])
        if np.isnan(centres[j]):
            centres[j] = observed_mean(block[j])
        subtract_centre(block[j], centres[j])
    return block
