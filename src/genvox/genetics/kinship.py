"""KING-robust kinship (Manichaikul et al., 2010), and the choice of relatives to remove."""

import heapq
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from genvox.core.compiled import popcount
from genvox.core.kinds import Array, Indices
from genvox.core.notes import progress
from genvox.genetics.bits import select_people
from genvox.genetics.genotypes import Genotypes

THIRD_DEGREE = 0.0442

_VARIANTS = 2**14
_PAIRS = 2**25
_TILE = 32


def related_pairs(
    genotypes: Genotypes, variants: Indices, rows: Indices, above: float, threads: int = 1
) -> tuple[Indices, Indices, Array]:
    """The pairs a < b of positions in `rows` whose kinship exceeds `above`, and that kinship.

    Over the variants called in both, kinship = 1/2 - sum (x_a - x_b)^2 / (4 min(het_a, het_b)).
    """
    n, found = len(rows), []
    step = max(1, _PAIRS // n)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, n, step):
            stop = min(start + step, n)
            progress(f"Kinship of people {start + 1:,} to {stop:,} of {n:,}.")
            sums = np.zeros((stop - start, stop, 3), np.int32)
            for first in range(0, len(variants), _VARIANTS):
                words = genotypes.words(variants[first : first + _VARIANTS])
                planes = _by_person(select_people(words, rows[:stop]))
                jobs = [pool.submit(_add, planes, sums, k, threads) for k in range(threads)]
                for job in jobs:
                    job.result()
            for b, own in enumerate(sums, start):
                with np.errstate(divide="ignore", invalid="ignore"):
                    kinship = 0.5 - own[:b, 0] / (4.0 * own[:b, 1:].min(axis=1))
                a = np.flatnonzero(kinship > above)
                found.append((a, np.full(len(a), b), kinship[a]))
    a, later, kinship = map(np.concatenate, zip(*found, strict=True))
    return a, later, kinship


def relatives_to_remove(a: Indices, b: Indices, missing: Array) -> list[int]:
    """Few people whose removal breaks every pair (a, b).

    The partner of anyone with a single relative goes first, which is never a worse choice.
    Otherwise whoever has most relatives goes. Ties go against more `missing` calls.
    """
    relatives: dict[int, set[int]] = {}
    for one, other in zip(a.tolist(), b.tolist(), strict=True):
        relatives.setdefault(one, set()).add(other)
        relatives.setdefault(other, set()).add(one)

    def priority(person: int) -> tuple[float, float, int, int]:
        count = len(relatives[person])
        if count == 1:
            return -np.inf, missing[person], person, person
        return -count, -missing[person], -person, person

    queue, removed = sorted(map(priority, relatives)), []
    while queue:
        entry = heapq.heappop(queue)
        person = entry[-1]
        if not relatives[person] or entry != priority(person):
            continue
        if len(relatives[person]) == 1:
            (person,) = relatives[person]
        removed.append(person)
        for other in relatives[person]:
            relatives[other].remove(person)
            heapq.heappush(queue, priority(other))
        relatives[person] = set()
    return removed


@njit(cache=True, nogil=True)
def _by_person(words: Array) -> Array:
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


@njit(cache=True, nogil=True)
def _add(planes: Array, sums: Array, share: int, n_shares: int) -> None:
    """Add (sum of squared differences, het_a, het_b) for one share of the pairs a < b."""
    stop = sums.shape[1]
    start = stop - len(sums)
    for tile in range(start + share * _TILE, stop, n_shares * _TILE):
        last = min(tile + _TILE, stop)
        for a in range(last):
            for b in range(max(tile, a + 1), last):
                both = only_a = only_b = opposite = 0
                for k in range(planes.shape[2]):
                    het_a, hom_a = planes[a, 0, k], planes[a, 1, k]
                    het_b, hom_b = planes[b, 0, k], planes[b, 1, k]
                    both += popcount(het_a & het_b)
                    only_a += popcount(het_a & hom_b)
                    only_b += popcount(het_b & hom_a)
                    opposite += popcount(hom_a & hom_b & (planes[a, 2, k] ^ planes[b, 2, k]))
                sums[b - start, a, 0] += only_a + only_b + 4 * opposite
                sums[b - start, a, 1] += both + only_a
                sums[b - start, a, 2] += both + only_b
