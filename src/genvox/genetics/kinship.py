"""KING-robust kinship (Manichaikul et al., 2010), and the choice of relatives to remove.

Over the variants called in both, kinship = 1/2 - sum (x_a - x_b)^2 / (4 min(het_a, het_b)). In a
large cohort all pairs are first compared at some of the variants, and only those that may be
related at all of them.
"""

import heapq
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.core.matrix import thinned
from genvox.core.notes import progress
from genvox.genetics import kinship_kernels as kernels
from genvox.genetics.bits import select_people
from genvox.genetics.genotypes import Genotypes

THIRD_DEGREE, DUPLICATE = 0.0442, 0.354
"""KING's bounds on kinship."""

_VARIANTS = 2**14
_PAIRS = 2**25
_SCREENED_PEOPLE, _SAMPLE, _FEW_CALLS = 1500, 300, 100
_SIZES = (2**14, 2**15, 2**16)
_MARGIN = 6.0
"""Standard errors by which a pair must fall short in the screen: one miss in a billion."""
_LISTED_COST, _MOST_WORK = 3, 0.6
"""Of a pair that passes, and of a screen in all: as multiples of comparing pairs in bulk."""


def related_pairs(
    genotypes: Genotypes, variants: Indices, rows: Indices, above: float, threads: int = 1
) -> tuple[Indices, Indices, Array]:
    """The pairs a < b of positions in `rows` whose kinship exceeds `above`, and that kinship."""
    with ThreadPoolExecutor(threads) as pool:
        pairs = _Pairs(genotypes, pool, threads)
        screen = _screen(pairs, variants, rows, above)
        found = []
        for b, sums in pairs.of_all(screen.variants if screen else variants, rows):
            a = np.flatnonzero((screen.highest(sums) if screen else _kinship(sums)) > above)
            found.append((a, np.full(len(a), b), sums[a]))
        a, later, sums = map(np.concatenate, zip(*found, strict=True))
        if screen and len(a):
            progress(f"{len(a):,} pairs may be related, and are compared at all variants.")
            sums = pairs.of_listed(variants, rows[a], rows[later])
    related = (kinship := _kinship(sums)) > above
    return a[related], later[related], kinship[related]


def _kinship(sums: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return 0.5 - sums[:, 0] / (4.0 * _heterozygous(sums))


def _heterozygous(sums: Array) -> Array:
    return np.minimum(sums[:, 1], sums[:, 2])


@dataclass(frozen=True)
class _Pairs:
    """Gives pairs by their three sums: of squared differences, and of each one's heterozygotes."""

    genotypes: Genotypes
    pool: ThreadPoolExecutor
    threads: int

    def of_all(self, variants: Indices, rows: Indices) -> Iterator[tuple[int, Array]]:
        """Each position in `rows`, and its sums with all earlier ones."""
        n = len(rows)
        for start in range(0, n, step := max(1, _PAIRS // n)):
            stop = min(start + step, n)
            progress(f"Kinship of people {start + 1:,} to {stop:,} of {n:,}.")
            sums = np.zeros((stop - start, stop, 3), np.int32)
            for planes in self._planes(variants, rows[:stop]):
                shares = [(planes, sums, k, self.threads) for k in range(self.threads)]
                list(self.pool.map(kernels.add_all, *zip(*shares, strict=True)))
            yield from ((b, own[:b]) for b, own in enumerate(sums, start))

    def of_listed(self, variants: Indices, a: Indices, b: Indices) -> Array:
        people, places = np.unique([a, b], return_inverse=True)
        sums = np.zeros((len(a), 3), np.int32)
        shares = [np.array_split(each, self.threads) for each in (*places.reshape(2, -1), sums)]
        for planes in self._planes(variants, people):
            list(self.pool.map(kernels.add_listed, [planes] * self.threads, *shares))
        return sums

    def _planes(self, variants: Indices, rows: Indices) -> Iterator[Array]:
        for first in range(0, len(variants), _VARIANTS):
            words = self.genotypes.words(variants[first : first + _VARIANTS])
            yield kernels.by_person(select_people(words, rows))


@dataclass(frozen=True)
class _Screen:
    variants: Indices
    reach: float
    """How far kinship at all variants may exceed that at these, times the root of their count."""

    def highest(self, sums: Array) -> Array:
        """The kinship that pairs may reach. Few calls in common leave any kinship possible."""
        count = _heterozygous(sums)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(
                count < _FEW_CALLS, np.inf, _kinship(sums) + self.reach / np.sqrt(count)
            )


def _screen(pairs: _Pairs, variants: Indices, rows: Indices, above: float) -> _Screen | None:
    """The screen that saves most work, judged on a sample of the people; None if it saves little.

    A variant's chance to be in it is in proportion to its heterozygotes, as is its say in kinship.
    """
    sizes = [size for size in _SIZES if size < _MOST_WORK * len(variants)]
    if len(rows) < _SCREENED_PEOPLE or not sizes:
        return None
    sample = thinned(rows, _SAMPLE)
    in_sample = np.isin(np.arange(len(pairs.genotypes.people)), sample)
    reached = np.cumsum(pairs.genotypes.count(variants, in_sample)[:, 1])

    def sums_at(some: Indices) -> Array:
        return np.concatenate([sums for _, sums in pairs.of_all(some, sample)])

    exact, best, least = _kinship(sums_at(variants)), None, _MOST_WORK
    if (known := np.isfinite(exact)).mean() < 0.5:
        return None
    # Pairs of different ancestries are far below any threshold, and have errors of their own.
    near = exact >= np.median(exact[known])
    for size in sizes:
        steps = (np.arange(size) + 0.5) * reached[-1] / size
        rough = sums_at(some := variants[np.unique(np.searchsorted(reached, steps))])
        usable = near & (_heterozygous(rough) >= _FEW_CALLS)
        if usable.sum() < _SAMPLE:
            continue
        error = (exact[usable] - _kinship(rough[usable])) * np.sqrt(_heterozygous(rough[usable]))
        screen = _Screen(some, max(error.mean(), 0) + _MARGIN * error.std())
        passing = np.mean(screen.highest(rough) > above)
        work = len(some) / len(variants) + _LISTED_COST * passing
        if work < least and passing * len(rows) ** 2 / 2 < _PAIRS:
            best, least = screen, work
    return best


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
