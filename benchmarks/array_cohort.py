"""A large cohort's files: array genotypes with LD, ancestry and relatives, and correlated traits.

The genome is 22 chromosomes of segments, each 100 SNPs in 500 kb. A haplotype of a segment is one
of a coalescent pool, so LD ends with the segment. Three populations favour different haplotypes.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numba import njit
from pyarrow import csv

from benchmarks.common import CACHE
from benchmarks.genomes import SEGMENT, haplotypes
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import PackedMatrix, product_slices
from genvox.io.atomic import atomic

SNPS_A_SEGMENT, _POOL, _POOLS = 100, 1000, 20
_POPULATIONS, _DRIFT = (0.85, 0.1, 0.05), 0.1
"""Their shares of the people, and the Dirichlet weight of a haplotype: an Fst of about 0.01."""
_MISSING, _CROSSOVER = 0.003, 0.005
_FAMILIES = 200
"""One family of five for so many people."""
SITES, _FACTORS, _FAILED = 4, 40, 0.002
EFFECTS = [(1, 0.005), (1, 0.003), (1, 0.002), (4, 0.005), (4, 0.002), (30, 0.001), (30, 0.0005)]
"""Two loci of each kind: how many traits it acts on, and its share of each one's variance."""


def cohort_files(n: int, p: int, q: int, complete: bool = False, heritability: float = 0) -> Path:
    """A folder with x.bed, y.tsv, covariates.tsv and the truth in planted.tsv. It is kept.

    Unless it is `complete`, some calls are missing.
    """
    kind = "-complete" * complete + f"-h{heritability}" * bool(heritability)
    if not (folder := CACHE / f"cohort-{n}x{p}x{q}{kind}").exists():
        (partial := folder.with_name(f"{folder.name}-partial")).mkdir(parents=True, exist_ok=True)
        rng = np.random.default_rng(0)
        population = _write_genotypes(partial / "x.bed", n, p, 0 if complete else _MISSING, rng)
        _write_traits(partial, population, q, heritability, rng)
        partial.rename(folder)
    return folder


def study_of(**genetics: Any) -> dict[str, Any]:
    """The inputs of a study in such a folder."""
    return {
        "genetics": {"path": "x.bed", **genetics},
        "imaging": {"features": "table", "path": "y.tsv"},
        "covariates": {"path": "covariates.tsv"},
    }


def samples(n: int) -> list[str]:
    return [f"s{k:06}" for k in range(n)]


def family_members(folder: Path) -> list[str]:
    return (folder / "relatives.txt").read_text().split()


def genotypes(folder: Path, n: int) -> PackedMatrix:
    packed = np.memmap(folder / "x.bed", np.uint8, "r", offset=3)
    return PackedMatrix(packed.reshape(-1, -(-n // 4)), n)


@cache
def _pools() -> Array:
    """Pools by SNPs by haplotypes."""
    if not (path := CACHE / "haplotype-pools.npy").exists():
        pools = [haplotypes(_POOL // 2, seed) for seed in range(1, _POOLS + 1)]
        common = [each[np.abs(each.mean(axis=1) - 0.5) <= 0.44] for each in pools]
        with atomic(path) as partial:
            spread = [np.linspace(0, len(each) - 1, SNPS_A_SEGMENT).astype(int) for each in common]
            np.save(partial, [each[own] for each, own in zip(common, spread, strict=True)])
    return np.load(path)


def _pedigree(n: int) -> list[tuple[Indices, Indices, Indices]]:
    """Children with their two parents, by generation. Those from n on are not in the cohort.

    A family is a grandparent, two siblings and a child of each: first to third degree.
    """
    grandparent, a, b, child_a, child_b = np.arange(n // _FAMILIES * 5).reshape(5, -1)
    spouse, spouse_a, spouse_b = n + np.arange(n // _FAMILIES * 3).reshape(3, -1)
    return [
        (a, grandparent, spouse),
        (b, grandparent, spouse),
        (child_a, a, spouse_a),
        (child_b, b, spouse_b),
    ]


def _write_genotypes(
    path: Path, n: int, p: int, missing: float, rng: np.random.Generator
) -> Indices:
    """Gives each person's population."""
    families, pedigree = n // _FAMILIES, _pedigree(n)
    population = rng.choice(len(_POPULATIONS), n + 3 * families, p=_POPULATIONS)
    population[: 5 * families] = population[n:] = 0
    members = [np.flatnonzero(population == k) for k in range(len(_POPULATIONS))]
    segments, order = p // SNPS_A_SEGMENT, rng.permutation(n)
    chromosome = 1 + 22 * np.arange(segments) // segments
    first = np.searchsorted(chromosome, chromosome)
    strand, drawn = np.zeros((2, len(population)), int), np.empty((2, len(population)), np.uint32)
    with path.open("wb") as bed, path.with_suffix(".bim").open("w") as bim:
        bed.write(b"\x6c\x1b\x01")
        for k in range(segments):
            for own in members:
                weights = rng.dirichlet(np.full(_POOL, _DRIFT))
                taken = np.repeat(np.arange(_POOL), rng.multinomial(2 * len(own), weights))
                drawn[:, own] = rng.permutation(taken).reshape(2, -1)
            crosses = rng.random((2, 5 * families)) < (0.5 if first[k] == k else _CROSSOVER)
            strand[:, : 5 * families] ^= crosses
            for children, *parents in pedigree:
                for side, parent in enumerate(parents):
                    drawn[side, children] = drawn[strand[side, children], parent]
            lost = rng.integers(SNPS_A_SEGMENT * n, size=round(missing * SNPS_A_SEGMENT * n))
            bed.write(_calls(_pools()[k % _POOLS], *drawn.take(order, axis=1), lost).data)
            place = (k - first[k]) * SEGMENT + 1
            bim.writelines(
                f"{chromosome[k]}\trs{k * SNPS_A_SEGMENT + j}\t0\t{place + 5000 * j}\tA\tG\n"
                for j in range(SNPS_A_SEGMENT)
            )
    path.with_suffix(".fam").write_text("".join(f"0 {s} 0 0 0 -9\n" for s in samples(n)))
    related = np.array(samples(n))[order < 5 * families]
    path.with_name("relatives.txt").write_text("\n".join(related))
    return population[order]


@njit
def _calls(pool: Array, first: Indices, second: Indices, lost: Indices) -> Array:
    """The packed calls of people with those two haplotypes, missing at the places `lost`."""
    n, snps = len(first), len(pool)
    by_haplotype = np.ascontiguousarray(pool.T).view(np.uint8)
    packed = np.zeros((-(-n // 4), snps), np.uint8)
    for i in range(n):
        a, b, row = by_haplotype[first[i]], by_haplotype[second[i]], packed[i // 4]
        shift = np.uint8(2 * (i % 4))
        for j in range(snps):
            row[j] |= np.uint8((1 - (a[j] & b[j])) * 2 + 1 - (a[j] | b[j])) << shift
    for place in lost:
        i, j = place // snps, place % snps
        packed[i // 4, j] = packed[i // 4, j] & ~(3 << 2 * (i % 4)) | 1 << 2 * (i % 4)
    return np.ascontiguousarray(packed.T)


def _polygenic(x: PackedMatrix, count: int, rng: np.random.Generator) -> Array:
    """Independent genetic values at variance 1, from four SNPs of each segment of odd chromosomes.

    The even chromosomes have only the planted loci, so that false loci can be counted there.
    """
    segments, values = x.n_features // SNPS_A_SEGMENT, np.zeros((count, x.n_samples), np.float32)
    snps = np.arange(0, x.n_features, SNPS_A_SEGMENT // 4)
    snps = snps[22 * (snps // SNPS_A_SEGMENT) // segments % 2 == 0]
    for run in product_slices(len(snps), x.n_samples):
        z = x.z_scores(snps[run], np.arange(x.n_samples))[0]
        values += rng.standard_normal((count, len(z)), np.float32) @ z
    return values / np.sqrt(len(snps))


def _write_traits(
    folder: Path, population: Indices, q: int, heritability: float, rng: np.random.Generator
) -> None:
    """Half of a trait's variance is in shared factors. Populations differ by 0.1 SD."""
    n, x = len(population), genotypes(folder, len(population))
    loadings = rng.standard_normal((q, _FACTORS)) / np.arange(1, _FACTORS + 1) ** 0.7
    loadings[:, 0] = 1
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    sources = np.sqrt(1 - heritability) * rng.standard_normal((_FACTORS + q, n))
    if heritability:
        sources += np.sqrt(heritability) * _polygenic(x, len(sources), rng)
    y = (loadings @ sources[:_FACTORS] + sources[_FACTORS:]) / np.sqrt(2)

    planted, segments = [], x.n_features // SNPS_A_SEGMENT
    places = np.linspace(0, segments, 2 * len(EFFECTS), endpoint=False).astype(int)
    for segment, (count, share) in zip(places, 2 * EFFECTS, strict=True):
        counts = x.read(slice(start := segment * SNPS_A_SEGMENT, start + SNPS_A_SEGMENT))
        snp = rng.choice(np.flatnonzero(np.abs(np.nanmean(counts, axis=1) - 1) < 0.7))
        z = np.nan_to_num((counts[snp] - np.nanmean(counts[snp])) / np.nanstd(counts[snp]))
        hit = rng.choice(q, min(count, q), replace=False)
        y[hit] += np.sqrt(share) * rng.choice([-1, 1], (len(hit), 1)) * z
        planted.append({"variant": f"rs{start + snp}", "traits": len(hit), "share": share})

    covariates = pd.DataFrame({"IID": samples(n), "age": rng.uniform(45, 80, n).round(1)})
    covariates["sex"], site = rng.integers(1, 3, n), rng.integers(SITES, size=n)
    for k in range(1, SITES):
        covariates[f"site{k}"] = (site == k).astype(int)
    for name in ("head_size", "motion", "table_x", "table_y", "table_z", "contrast", "date"):
        covariates[name] = rng.standard_normal(n).round(4)
    known = covariates.iloc[:, 1:].to_numpy()
    y += rng.normal(0, 0.1, (q, known.shape[1])) @ ((known - known.mean(0)) / known.std(0)).T
    y += rng.normal(0, 0.1, (q, len(_POPULATIONS)))[:, population]
    failed = rng.random(n) < _FAILED
    y[:, failed] += 5 * rng.standard_normal((q, failed.sum()))

    columns = {"IID": samples(n)} | {f"t{k}": (100 + row).round(4) for k, row in enumerate(y)}
    with (folder / "y.tsv").open("wb") as file:
        file.write("\t".join(columns).encode() + b"\n")
        plain = csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
        csv.write_csv(pa.table(columns), file, plain)
    covariates.to_csv(folder / "covariates.tsv", sep="\t", index=False)
    pd.DataFrame(planted).to_csv(folder / "planted.tsv", sep="\t", index=False)
