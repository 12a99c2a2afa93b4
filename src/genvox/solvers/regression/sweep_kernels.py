"""The compiled loops of a sweep. `packed` and `values` are as in `genvox.core.compiled`."""

from typing import Any

import numpy as np

from genvox.core.compiled import gather, kernel, observed_mean, popcount, subtract_centre
from genvox.core.kinds import Array, Indices, Mask
from genvox.solvers.vectors import dot, inner_products, subtract

_TILE_VALUES = 2**16


@kernel
def _centre(x: Array) -> tuple[float, float]:
    """Centre in place, with zeros for NaN. Give the mean and the inverse standard deviation."""
    mean = observed_mean(x)
    subtract_centre(x, mean)
    sd = np.sqrt(dot(x, x) / len(x))
    return mean, 1 / sd if sd > 1e-12 * abs(mean) else 0.0


@kernel
def standardise(
    packed: Any, values: Any, features: Indices, rows: Indices, basis: Array, out: Array
) -> tuple[Array, Array]:
    """Write standardised features, less their part in the rows of `basis`; give means, scales."""
    x, mean, scale = np.empty(len(rows)), np.empty(len(features)), np.empty(len(features))
    for k, j in enumerate(features):
        gather(packed, values, j, rows, x)
        mean[k], factor = _centre(x)
        for direction in basis:
            subtract(x, dot(x, direction), direction)
        scale[k], z = factor, out[k]
        for i in range(len(x)):
            z[i] = x[i] * factor
    return mean, scale


@kernel
def dense_moments(values: Array, rows: Indices, shift: Array, mean: Array, scale: Array) -> None:
    """Each feature's mean, counted from `shift`, and inverse standard deviation on some rows."""
    x = np.empty(len(rows))
    for j in range(len(values)):
        gather(None, values, j, rows, x)
        centre, scale[j] = _centre(x)
        mean[j] = centre - shift[j]


@kernel
def dense_centres(values: Array, shift: Array, incomplete: Mask) -> None:
    """Each feature's mean on all samples, and whether it has missing values."""
    for j in range(len(values)):
        x, total, count = values[j], 0.0, 0
        for i in range(len(x)):
            total += x[i] if x[i] == x[i] else 0.0
            count += x[i] == x[i]
        shift[j], incomplete[j] = total / max(count, 1), count < len(x)


@kernel
def packed_moments(
    packed: Array, members: Array, sizes: Indices, start: int, stop: int,
    mean: Array, scale: Array, incomplete: Mask,
) -> None:  # fmt: skip
    """Means and scales by counting bits. `members` has a sample's low bit set for each problem."""
    words = np.zeros(members.shape[1], dtype=np.uint64)
    padded = words.view(np.uint8)
    for j in range(start, stop):
        calls, any_missing = packed[j], False
        for k in range(len(calls)):
            padded[k] = calls[k]
        for problem in range(len(members)):
            member, carriers, twos, missing = members[problem], 0, 0, 0
            for k in range(len(words)):
                low, high = words[k], words[k] >> np.uint64(1)
                carriers += popcount(~low & member[k])
                twos += popcount(~low & ~high & member[k])
                missing += popcount(low & ~high & member[k])
            called, total = max(sizes[problem] - missing, 1), carriers + twos
            spread = (carriers + 3 * twos) * called - total * total
            mean[problem, j] = total / called
            scale[problem, j] = np.sqrt(sizes[problem] * called / spread) if spread else 0.0
            any_missing |= missing > 0
        incomplete[j] = any_missing


@kernel
def _unpack(calls: Array, out: Array) -> None:
    """Counts with zeros for missing calls. Sample 4 k + s goes to place k of quarter s."""
    size = len(calls)
    for s in range(4):
        quarter = out[s * size : (s + 1) * size]
        for k in range(size):
            code = np.int32(np.int32(calls[k]) >> np.int32(2 * s))
            quarter[k] = np.int32(0 if code & 1 else 2 - ((code >> 1) & 1))


@kernel
def _sum_at_missing(packed: Any, values: Any, j: int, by_sample: Array, total: Array) -> None:
    total[:] = 0
    if packed is not None:
        calls = packed[j]
        for k in range(len(calls)):
            missing = calls[k] & ~(calls[k] >> 1) & 0x55
            if missing:
                for s in range(4):
                    if missing >> (2 * s) & 1:
                        subtract(total, -1.0, by_sample[s * len(calls) + k])
    if values is not None:
        for i in range(values.shape[1]):
            if np.isnan(values[j, i]):
                subtract(total, -1.0, by_sample[i])


@kernel
def largest_products(
    packed: Any, values: Any, shift: Array, incomplete: Mask, mean: Array, scale: Array,
    vectors: Array, problem: Indices, slot: Indices, start: int, stop: int, out: Array,
) -> None:  # fmt: skip
    """Keep in `out[slot[v], j]` the product z_j'v of largest size. Each v sums to zero.

    Features are unpacked a cache-sized tile at a time, and multiplied by all vectors at once.
    """
    by_sample = np.ascontiguousarray(vectors.T)
    tile = np.empty((max(32, _TILE_VALUES // len(by_sample)), len(by_sample)), vectors.dtype)
    at_missing = np.empty(len(vectors), vectors.dtype)
    for first in range(start, stop, len(tile)):
        size = min(len(tile), stop - first)
        for k in range(size):
            if packed is not None:
                _unpack(packed[first + k], tile[k])
            if values is not None:
                x, centre, centred = values[first + k], shift[first + k], tile[k]
                for i in range(len(x)):
                    centred[i] = x[i] - centre if x[i] == x[i] else 0.0
        products = inner_products(vectors, tile[:size])
        for k in range(size):
            if incomplete[first + k]:
                _sum_at_missing(packed, values, first + k, by_sample, at_missing)
                for v in range(len(vectors)):
                    products[v, k] += mean[problem[v], first + k] * at_missing[v]
        for v in range(len(vectors)):
            raw, factor, best = products[v], scale[problem[v], first:], out[slot[v], first:]
            for k in range(size):
                product = raw[k] * factor[k]
                best[k] = product if abs(product) > abs(best[k]) else best[k]
