"""Packed calls as z-scores in single precision, at about the speed of writing them."""

import numpy as np

from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices

_LONG_RUNS = 16
"""Samples that follow each other for so long, on average, are copied run by run."""


@kernel
def z_scores(packed: Array, rows: Indices, out: Array) -> Array:
    """Write variants by some samples, with zeros for missing calls. Give each one's SD."""
    n, spread = len(rows), np.empty(packed.shape[1], np.uint32)
    every, own, sd = spread.view(np.uint8), np.empty(n, np.uint8), np.empty(len(packed))
    starts = np.append(np.append(0, 1 + np.flatnonzero(rows[1:] != rows[:-1] + 1)), n)
    for j in range(len(packed)):
        calls, z = packed[j], out[j]
        for k in range(len(calls)):
            four = np.uint32(calls[k])
            spread[k] = (four | four << 6 | four << 12 | four << 18) & 0x03030303
        if _LONG_RUNS * len(starts) < n:
            for k in range(len(starts) - 1):
                source, target = every[rows[starts[k]] :], own[starts[k] : starts[k + 1]]
                for i in range(len(target)):
                    target[i] = source[i]
        else:
            for i in range(n):
                own[i] = every[np.uint64(rows[i])]

        twos = ones = missing = np.int32(0)
        for i in range(n):
            twos, ones = np.int32(twos + (own[i] == 0)), np.int32(ones + (own[i] == 2))
            missing = np.int32(missing + (own[i] == 1))
        called, total = max(n - int(missing), 1), int(ones + 2 * twos)
        sd[j] = np.sqrt(((ones + 4 * twos) * called - total * total) / (called * n))
        mean, scale = total / called, 1 / sd[j] if sd[j] else 0.0
        two, one = np.float32((2 - mean) * scale), np.float32((1 - mean) * scale)
        none, zero = np.float32(-mean * scale), np.float32(0)
        for i in range(n):
            code = own[i]
            z[i] = (none if code & 1 else one) if code & 2 else (zero if code & 1 else two)
    return sd
