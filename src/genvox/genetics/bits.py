"""Kernels on hard calls packed as in a .bed file, 32 people to a 64-bit word.

A call's two bits (high, low) are 00 for two copies of the counted allele, 10 for one, 11 for
none and 01 for missing. Rows hold an even number of words; what their spare bits hold is unknown.
"""

import numpy as np
from numba import njit

from genvox.core.compiled import popcount
from genvox.core.kinds import Array, Indices, Mask

LOW = np.uint64(0x5555555555555555)
"""The low bit of every call."""
_1, _3 = np.uint64(1), np.uint64(3)


def n_words(n_people: int) -> int:
    return -(-n_people // 64) * 2


def as_words(packed: Array, n_people: int) -> Array:
    """Rows of packed bytes as rows of words."""
    words = np.zeros((len(packed), n_words(n_people)), np.uint64)
    words.view(np.uint8)[:, : packed.shape[1]] = packed
    return words


def as_bytes(words: Array, n_people: int) -> Array:
    """Rows of words as rows of packed bytes."""
    return words.view(np.uint8)[:, : -(-n_people // 4)]


def people_bits(chosen: Mask) -> Array:
    """A row of words in which the low bit of each chosen person's call is set."""
    bits = np.zeros(64 * n_words(len(chosen)), bool)
    bits[: 2 * len(chosen) : 2] = chosen
    return np.packbits(bits, bitorder="little").view(np.uint64)


@njit(cache=True, nogil=True)
def count_calls(words: Array, people: Array) -> Array:
    """For each variant, how many of `people` have 0, 1 and 2 copies."""
    counts = np.empty((len(words), 3), np.int32)
    for variant in range(len(words)):
        row = words[variant]
        none = one = two = 0
        for k in range(len(people)):
            low, high = row[k], row[k] >> _1
            none += popcount(high & low & people[k])
            one += popcount(high & ~low & people[k])
            two += popcount(~(high | low) & people[k])
        counts[variant, 0], counts[variant, 1], counts[variant, 2] = none, one, two
    return counts


@njit(cache=True, nogil=True)
def count_missing(words: Array) -> Array:
    """For each person, and each spare place, the number of missing calls."""
    counts = np.zeros((32, words.shape[1]), np.int64)
    every_byte = np.uint64(0x0101010101010101)
    # Each byte of `sums` counts one person, which is safe for 255 variants.
    for start in range(0, len(words), 255):
        sums = np.zeros((4, words.shape[1]), np.uint64)
        for variant in range(start, min(start + 255, len(words))):
            row = words[variant]
            for place in range(4):
                shift, total = np.uint64(2 * place), sums[place]
                for k in range(len(row)):
                    total[k] += (row[k] & ~(row[k] >> _1)) >> shift & every_byte
        for place in range(32):
            byte = sums[place % 4] >> np.uint64(8 * (place // 4)) & np.uint64(255)
            counts[place] += byte.astype(np.int64)
    return counts.T.ravel()


@njit(cache=True, nogil=True)
def weigh_missing(words: Array, weights: Array) -> Array:
    """For each person, and each spare place, the sum of the weights of their missing variants."""
    sums = np.zeros(32 * words.shape[1])
    for variant in range(len(words)):
        for k in range(words.shape[1]):
            missing = words[variant, k] & ~(words[variant, k] >> _1) & LOW
            while missing:
                sums[32 * k + popcount(~missing & (missing - _1)) // 2] += weights[variant]
                missing &= missing - _1
    return sums


def without_people(words: Array, absent: Mask) -> Array:
    """The same calls, with those of some people missing."""
    low = people_bits(absent)
    return words & ~(low << _1) | low


@njit(cache=True, nogil=True)
def select_people(words: Array, rows: Indices) -> Array:
    """The calls of the people in `rows`, in that order, with zeros in the spare bits."""
    # Neighbours who stay neighbours within a word move together, in one shift.
    moves = np.zeros((len(rows), 5), np.uint64)  # from word, from bit, to word, to bit, mask
    n_moves = 0
    for k, row in enumerate(rows):
        if k % 32 == 0 or row % 32 == 0 or row != rows[k - 1] + 1:
            move = moves[n_moves]
            move[0], move[1], move[2], move[3] = row // 32, row % 32 * 2, k // 32, k % 32 * 2
            n_moves += 1
        moves[n_moves - 1, 4] = moves[n_moves - 1, 4] << np.uint64(2) | _3

    chosen = np.empty((len(words), -(-len(rows) // 64) * 2), np.uint64)
    for start in range(0, len(words), 64):
        source = words[start : start + 64].T.copy()
        target = np.zeros((chosen.shape[1], source.shape[1]), np.uint64)
        for k in range(n_moves):
            old, new = source[moves[k, 0]], target[moves[k, 2]]
            down, up, mask = moves[k, 1], moves[k, 3], moves[k, 4]
            for variant in range(len(old)):
                new[variant] |= (old[variant] >> down & mask) << up
        chosen[start : start + 64] = target.T
    return chosen


@njit(cache=True, nogil=True)
def nearest_calls(values: Array) -> tuple[Array, Mask]:
    """The packed calls nearest to some dosages, and the variants that this changes."""
    n_variants, n = values.shape
    packed = np.zeros((n_variants, -(-n // 4)), np.uint8)
    changed = np.zeros(n_variants, np.bool_)
    codes = np.zeros(4 * packed.shape[1], np.uint8)
    for variant in range(n_variants):
        row, out, inexact = values[variant], packed[variant], False
        for k in range(n):
            x = row[k]
            codes[k] = 1 + 2 * (x < 0.5) + ((x >= 0.5) & (x <= 1.5)) - (x > 1.5)
            inexact |= (x == x) & (x != 0) & (x != 1) & (x != 2)
        for k in range(len(out)):
            out[k] = codes[4 * k] | codes[4 * k + 1] << 2 | codes[4 * k + 2] << 4
            out[k] |= codes[4 * k + 3] << 6
        changed[variant] = inexact
    return packed, changed
