"""The scan's error rate where no variant has an effect, in cohorts that are made to mislead it."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

import genvox
from benchmarks import trial_design
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.analyses.common.arrays import as_variants
from genvox.analyses.scan import findings, model
from genvox.analyses.scan.loci import find_loci
from genvox.analyses.scan.spec import ScanSpec
from genvox.core.kinds import Array
from genvox.core.matrix import DenseMatrix
from genvox.population.model import Population
from genvox.population.variants import Variants
from genvox.stats.adjust import design_of

CHROMOSOMES = 20
Rng = np.random.Generator
Cohort = tuple[Array, Array, Array | None]
"""Genotypes, traits and covariates, each with people in rows."""


def places(p: int) -> dict[str, Array]:
    per = -(-p // CHROMOSOMES)
    return {"chromosomes": 1 + np.arange(p) // per, "positions": 1 + np.arange(p) % per * 40_000}


def haplotypes(rng: Rng, frequency: Array) -> Array:
    """Two for each row of `frequency`, in which half of the SNPs are in LD with the one before."""
    draws = rng.random((frequency.shape[1], 2, len(frequency)), np.float32)
    for k in range(1, len(draws), 2):
        draws[k] = np.where(draws[k] < 0.8, draws[k - 1], rng.random(draws[k].shape, np.float32))
    return (draws < frequency.T[:, None]).astype(np.int8).transpose(1, 2, 0)


def strangers(rng: Rng, n: int, frequency: Array) -> Array:
    return haplotypes(rng, np.broadcast_to(frequency, (n, frequency.shape[-1]))).sum(0, np.int8)


def drifted(rng: Rng, frequency: Array, fst: float) -> Array:
    """Balding and Nichols's model."""
    return rng.beta(*(np.array([frequency, 1 - frequency]) * (1 / fst - 1))).clip(0.005, 0.995)


def ancestries(rng: Rng, y: Array, p: int = 4000) -> Cohort:
    """Eleven populations of three continents, two of them admixed. Each shifts every trait."""
    (n, q), common = y.shape, rng.uniform(0.1, 0.9, p)
    continents = np.array([drifted(rng, common, 0.1) for _ in range(3)])
    unmixed = [drifted(rng, each, fst) for each in continents for fst in (0.002, 0.01, 0.02)]
    group = rng.integers(11, size=n)
    share = rng.beta(4, 4, (n, 1))
    mixed = share * continents[0] + (1 - share) * continents[1 + group % 2]
    frequency = np.where(group[:, None] < 9, np.array(unmixed)[group % 9], mixed)
    return strangers(rng, n, frequency), y + 0.15 * rng.standard_normal((11, q))[group], None


def relatives(rng: Rng, y: Array, p: int = 3000) -> Cohort:
    """Pairs of siblings and, in a third of the families, identical twins. Nobody says so."""
    pairs, common = len(y) // 2, rng.uniform(0.1, 0.9, p)
    twins, children = np.arange(pairs) % 3 == 0, np.zeros((2, pairs, p), np.int8)
    for _parent in range(2):
        own = haplotypes(rng, np.broadcast_to(common, (pairs, p)))
        passed = rng.integers(2, size=(2, pairs, 2 * CHROMOSOMES)).repeat(
            -(-p // (2 * CHROMOSOMES)), 2
        )
        children += np.where(passed[..., :p], own[0], own[1])
    children[1, twins] = children[0, twins]
    alike = np.where(twins, 0.8, 0.4)[:, None]
    first, other = rng.permutation(y)[: 2 * pairs].reshape(2, pairs, -1)
    traits = np.vstack([first, alike * first + np.sqrt(1 - alike**2) * other])
    return children.reshape(-1, p), traits, None


def heavy_tails(rng: Rng, y: Array, p: int = 3000) -> Cohort:
    """Alleles of frequency 0.01. People, and single values, have the tails of a t(3)."""
    y = y / np.sqrt(rng.chisquare(3, (len(y), 1)) / 3) + 0.3 * rng.standard_t(3, y.shape)
    return strangers(rng, len(y), np.full(p, 0.01)), y, None


def unequal_sites(rng: Rng, y: Array, p: int = 3000) -> Cohort:
    """Six sites that differ in allele frequencies, and up to fourfold in each trait's spread."""
    site, common = rng.integers(6, size=len(y)), rng.uniform(0.03, 0.5, p)
    frequency = np.array([drifted(rng, common, 0.05) for _ in range(6)])[site]
    spread = 2 ** (rng.uniform(-0.5, 0.5, (6, 1)) + rng.uniform(-0.5, 0.5, (6, y.shape[1])))
    return strangers(rng, len(y), frequency), y * spread[site], site[:, None] == np.arange(1, 6)


def missing_values(rng: Rng, y: Array, p: int = 3000) -> Cohort:
    """Half of the traits are missing in 70% of the people, at allele frequencies from 0.01."""
    lost = (rng.random((len(y), 1)) < 0.7) & (np.arange(y.shape[1]) < y.shape[1] / 2)
    y = np.where(lost | (rng.random(y.shape) < 0.02), np.nan, y)
    return strangers(rng, len(y), np.geomspace(0.01, 0.5, p)[rng.permutation(p)]), y, None


DESIGNS: dict[str, Callable[..., Cohort]] = {
    "ancestries": ancestries,
    "relatives": relatives,
    "heavy_tails": heavy_tails,
    "unequal_sites": unequal_sites,
    "missing_values": missing_values,
}
Run = tuple[bool, Array, int]
"""Whether any locus is selected, every variant's p, and the ancestry components added."""


def scanned(design: Callable[..., Cohort], y: Array, seeds: range, **options: Any) -> Iterator[Run]:
    for seed in seeds:
        x, traits, covariates = design(np.random.default_rng([seed, 13]), y)
        with warnings.catch_warnings(action="ignore"):
            found = genvox.scan(
                x, traits, covariates=covariates, seed=seed, **places(x.shape[1]), **options
            )
        yield found.loci["selected"].any(), found.p, found.ancestry_components


def _prepare(variants: Variants, y: Array, covariates: Array, seed: int) -> model.Prepared:
    spec = ScanSpec(method="scan", seed=seed, mixed_model=False)
    nothing_more = Population.of_strangers(covariates)
    return model.prepare(spec, variants, DenseMatrix(y.T), nothing_more, variants)


def voxels(seeds: range, n: int = 500, shape: tuple[int, ...] = (25, 32, 25)) -> Iterator[Run]:
    """Smooth voxels with a global factor. Every 25 runs share scans, and draw new genotypes."""
    for seed in seeds:
        rng = np.random.default_rng([seed, 13])
        x = strangers(rng, n, rng.uniform(0.05, 0.95, 2000))
        variants = as_variants(x, **places(x.shape[1]))
        if (seed - seeds.start) % 25 == 0:
            y = gaussian_filter(rng.standard_normal((n, *shape), np.float32), (0, 1.5, 1.5, 1.5))
            y = (y / y.std()).reshape(n, -1) + 0.7 * rng.standard_normal((n, 1), np.float32)
            ready = _prepare(variants, y, np.empty((n, 0)), seed)
        ready = replace(ready, loci=find_loci(variants, ready.null.space.covariates))
        pieces = model.scan_pieces(variants, ready, ready.loci.pieces(n))
        evidence = model.add_shared(variants, ready, pieces)
        found = findings.conclude(variants, DenseMatrix(y.T), ready, evidence, 0.05)
        yield found.loci["selected"].any(), findings.p_of(found.evidence), 0


def summary(runs: Iterator[Run]) -> dict[str, Any]:
    """With no true locus, the FDR is the share of runs that select any."""
    selected, p, components = zip(*runs, strict=True)
    tail = {
        f"p < {level:g}, over expected": np.mean(np.concatenate(p) < level) / level
        for level in (1e-2, 1e-4)
    }
    return {
        "Runs": len(p),
        "FDR (SE)": Estimate.of(selected),
        **tail,
        "Components": np.mean(components),
    }


def permuted(traits: trial_design.Traits, data: Path, count: int) -> Iterator[dict[str, Any]]:
    """Real SNPs, shuffled against real traits: how many p-values fall below each level."""
    y, covariates = traits.values.to_numpy(float), traits.covariates.to_numpy()
    rng, common = np.random.default_rng(0), trial_design.panel(data)[0]
    rare = strangers(rng, len(y), rng.uniform(0.01, 0.05, len(common)))
    levels = np.array([1e-2, 1e-4, 1e-5, 1e-6])
    for name, x in (
        ("0.05 to 0.5", trial_design.draw(traits, "null", 0, data).x),
        ("0.01 to 0.05", rare),
    ):
        variants = as_variants(x, **places(x.shape[1]))
        ready = _prepare(variants, y, covariates, 0)
        pieces = model.scan_pieces(variants, ready, ready.loci.pieces(len(y)))
        patterns = list(model.add_shared(variants, ready, pieces).patterns.values())
        null = ready.model_of(0)
        below = np.zeros((len(model.TESTS) + 1, len(levels)), int)
        for number in range(count):
            shuffled = variants._replace(rows=rng.permutation(len(y)))
            for which in np.array_split(np.arange(x.shape[1]), 10):
                unit = ready.null.space.read(shuffled, which)
                r2 = model.shared_r2(unit, patterns[number % len(patterns)], ready.null, null)
                single = np.vstack(
                    [model.own_tests(unit, null)[0], model.shared_test(r2, 1, ready.null.space.df)]
                )
                evidence = np.vstack([single, model.combine(single)])
                below += (evidence[..., None] > -np.log(levels)).sum(axis=1)
        expected = (levels * count * x.shape[1]).round().astype(int)
        for test, counts in zip(
            ["expected", *model.TESTS, "combined"], [expected, *below], strict=True
        ):
            yield {"MAF": name, "Test": test} | {
                f"p < {a:g}": f"{b:,}" for a, b in zip(levels, counts, strict=True)
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    trial_design.add_arguments(parser)
    parser.add_argument(
        "--designs", nargs="*", choices=[*DESIGNS, "voxels"], default=[*DESIGNS, "voxels"]
    )
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--permutations", type=int, default=2000)
    options = parser.parse_args()
    traits, seeds = (
        trial_design.chosen_traits(options),
        range(options.first, options.first + options.runs),
    )
    y = design_of(traits.values.to_numpy(float), traits.covariates.to_numpy()).columns(slice(None))
    print_table(
        {"Design": name}
        | summary(scanned(DESIGNS[name], y, seeds) if name in DESIGNS else voxels(seeds))
        for name in options.designs
    )
    if options.permutations:
        print_table(permuted(traits, options.data, options.permutations))


if __name__ == "__main__":
    main()
