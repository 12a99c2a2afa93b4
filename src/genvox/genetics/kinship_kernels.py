"""Counting how two people's hard calls differ, 64 variants to a word."""

import numpy as np
from numba import njit

from genvox.core.compiled import popcount
from genvox.core.kinds import Array, Indices

_TILE = 32


@njit(cache=True, nogil=True)
def by_person(words: Array) -> Array:
    """For each person, bit planes over variants: heterozygous, homozygous, and the high bit."""
    n_variants, width = words.shape
    planes = np.zeros((32 * width, 3, -(-n_variants // 512) * 8), np.uint64)
    square = np.empty((64, width), np.uint64)
    for k in range(-(-n_variants // 64)):
        count = min(64, n_variants - 64 * k)
        square[:count] = words[64 * k : 64 * k + count]
        square[count:] = 0x5555555555555555  # missing
        _transpose_bits(square)
        for person in range(32 * width):
            low, high = (
                square[person % 32 * 2, person // 32],
                square[person % 32 * 2 + 1, person // 32],
            )
            planes[person, 0, k] = high & ~low
            planes[person, 1, k] = ~(high ^ low)
            planes[person, 2, k] = high
    return planes


@njit(cache=True, nogil=True)
def _transpose_bits(square: Array) -> None:
    """Transpose each column, a 64 x 64 matrix of bits, by swapping ever smaller corners."""
    size, mask = 32, np.uint64(0xFFFFFFFF)
    while size:
        shift = np.uint64(size)
        for row in range(64):
            if not row & size:
                upper, lower = square[row], square[row + size]
                for k in range(len(upper)):
                    swapped = (upper[k] >> shift ^ lower[k]) & mask
                    upper[k] ^= swapped << shift
                    lower[k] ^= swapped
        size //= 2
        mask ^= mask << np.uint64(size)


@njit(cache=True, inline="always")
def _add_pair(planes: Array, a: int, b: int, sums: Array) -> None:
    """Add the sum of squared differences, and each one's heterozygous calls."""
    both = only_a = only_b = opposite = 0
    for k in range(planes.shape[2]):
        het_a, hom_a = planes[a, 0, k], planes[a, 1, k]
        het_b, hom_b = planes[b, 0, k], planes[b, 1, k]
        both += popcount(het_a & het_b)
        only_a += popcount(het_a & hom_b)
        only_b += popcount(het_b & hom_a)
        opposite += popcount(hom_a & hom_b & (planes[a, 2, k] ^ planes[b, 2, k]))
    sums[0] += only_a + only_b + 4 * opposite
    sums[1] += both + only_a
    sums[2] += both + only_b


@njit(cache=True, nogil=True)
def add_all(planes: Array, sums: Array, share: int, n_shares: int) -> None:
    """For one share of the pairs a < b. `sums` is the last people b by all people a."""
    stop = sums.shape[1]
    start = stop - len(sums)
    for tile in range(start + share * _TILE, stop, n_shares * _TILE):
        last = min(tile + _TILE, stop)
        for a in range(last):
            for b in range(max(tile, a + 1), last):
                _add_pair(planes, a, b, sums[b - start, a])


@njit(cache=True, nogil=True)
def add_listed(planes: Array, a: Indices, b: Indices, sums: Array) -> None:
    for pair in range(len(a)):
        _add_pair(planes, a[pair], b[pair], sums[pair])
