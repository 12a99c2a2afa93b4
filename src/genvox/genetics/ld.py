"""Pruning variants in linkage disequilibrium, on packed calls."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from genvox.core.compiled import popcount
from genvox.core.kinds import Array, Indices, Mask
from genvox.genetics.bits import LOW, people_bits
from genvox.genetics.genotypes import Genotypes

_1 = np.uint64(1)
_SLACK = 1 + 1e-12


def prune(
    genotypes: Genotypes,
    variants: Indices,
    people: Mask,
    r2: float,
    window: int,
    window_kb: float | None = None,
    threads: int = 1,
) -> Mask:
    """Which of `variants` to remove so that no two in one window have a squared correlation > r2.

    A window is `window` consecutive entries of `variants` or, if given, `window_kb` kilobases, on
    one chromosome. It slides by one variant. Of a correlated pair the one with the lower minor
    allele frequency goes, and in a tie the later. Correlations use the people called at both.
    """
    chrom = genotypes.variants["chrom"].cat.codes.to_numpy()[variants]
    pos = genotypes.variants["pos"].to_numpy()
    chosen = people_bits(people)

    def prune_chromosome(own: Indices) -> Mask:
        if window_kb is None:
            first = np.maximum(np.arange(len(own)) - window + 1, 0)
        else:
            first = np.searchsorted(pos[own], pos[own] - 1000 * window_kb)
        removed = np.zeros(len(own), bool)
        for run in genotypes.runs(np.arange(len(own))):
            start, stop = first[run[0]], run[-1] + 1
            planes, sums = _planes(genotypes.words(own[start:stop]), chosen)
            _prune(planes, sums, people.sum(), first[run] - start, r2, removed[start:stop])
        return removed

    with ThreadPoolExecutor(threads) as pool:
        shares = np.split(variants, np.flatnonzero(np.diff(chrom)) + 1)
        return np.concatenate(list(pool.map(prune_chromosome, shares)))


@njit(cache=True, nogil=True)
def _planes(words: Array, people: Array) -> tuple[Array, Array]:
    """With x = count - 1: bit planes of (x != 0, x == 1, called), and (sum x, sum x^2, n)."""
    half = words.shape[1] // 2
    planes = np.zeros((len(words), 3, -(-half // 8) * 8), np.uint64)
    sums = np.empty((len(words), 3), np.int64)
    for variant in range(len(words)):
        left, right = words[variant, :half], words[variant, half:]
        homozygous, two, called = planes[variant, 0], planes[variant, 1], planes[variant, 2]
        for k in range(half):
            chosen = people[k] | people[half + k] << _1
            low = left[k] & LOW | (right[k] & LOW) << _1
            high = left[k] >> _1 & LOW | right[k] & ~LOW
            homozygous[k] = ~(low ^ high) & chosen
            two[k] = ~(low | high) & chosen
            called[k] = (high | ~low) & chosen
        squares = twos = n = 0
        for k in range(len(two)):
            squares += popcount(homozygous[k])
            twos += popcount(two[k])
            n += popcount(called[k])
        sums[variant, 0], sums[variant, 1], sums[variant, 2] = 2 * twos - squares, squares, n
    return planes, sums


@njit(cache=True, nogil=True, error_model="numpy")
def _prune(
    planes: Array, sums: Array, n_people: int, first: Indices, r2: float, removed: Mask
) -> None:
    """Compare each of the last `len(first)` variants with the survivors from its `first` on."""
    major = np.abs(sums[:, 0]) / sums[:, 2]  # 1 - 2 MAF
    offset = len(planes) - len(first)
    for j in range(offset, len(planes)):
        for i in range(first[j - offset], j):
            if not removed[i] and _exceeds(planes, sums, i, j, n_people, r2):
                if major[i] > major[j] * _SLACK:
                    removed[i] = True
                else:
                    removed[j] = True
                    break


@njit(cache=True, inline="always")
def _exceeds(planes: Array, sums: Array, i: int, j: int, n_people: int, r2: float) -> bool:
    both = unlike = 0
    for k in range(planes.shape[2]):
        homozygous = planes[i, 0, k] & planes[j, 0, k]
        both += popcount(homozygous)
        unlike += popcount(homozygous & (planes[i, 1, k] ^ planes[j, 1, k]))
    xy = both - 2 * unlike
    x, xx, y, yy = sums[i, 0], sums[i, 1], sums[j, 0], sums[j, 1]
    n, lost_x, lost_y = n_people, n_people - sums[j, 2], n_people - sums[i, 2]
    if lost_x or lost_y:
        # Each missing call moves the other variant's sums by at most 1. Most pairs stay below
        # the threshold even so, and are spared the exact count.
        least = max(n - lost_x - lost_y, 1)
        size_x, size_y = float(abs(x) + lost_x), float(abs(y) + lost_y)
        moved = size_x * size_y / least - abs(x * y) / n
        spread_x = max(xx - lost_x - size_x**2 / least, 0.0)
        spread_y = max(yy - lost_y - size_y**2 / least, 0.0)
        if (abs(xy - x * y / n) + moved) ** 2 < r2 * spread_x * spread_y:
            return False
        x = xx = y = yy = n = 0
        for k in range(planes.shape[2]):
            xx += popcount(planes[i, 0, k] & planes[j, 2, k])
            x += popcount(planes[i, 1, k] & planes[j, 2, k])
            yy += popcount(planes[j, 0, k] & planes[i, 2, k])
            y += popcount(planes[j, 1, k] & planes[i, 2, k])
            n += popcount(planes[i, 2, k] & planes[j, 2, k])
        x, y = 2 * x - xx, 2 * y - yy
    return float(n * xy - x * y) ** 2 > r2 * _SLACK * float(n * xx - x * x) * float(n * yy - y * y)
