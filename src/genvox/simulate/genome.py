"""Genotypes with LD, two ancestries, siblings and the faults that QC should find."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from genvox.core.kinds import Array, Indices

_CHROMOSOMES, _BLOCKS_PER_CHROMOSOME, _BLOCK = 12, 200, 10
_BLOCKS_PER_GENE = 8
_SPACING = 2_000
_FST = 0.03


class Genome(NamedTuple):
    counts: Array
    """Variants by people, before any call goes missing."""
    variants: pd.DataFrame
    genes: pd.DataFrame
    """`chrom`, `start`, `end`, `gene` and the `first` of its variants."""
    population: Indices
    family: Indices


def simulate_genome(rng: np.random.Generator, n: int) -> Genome:
    """The last tenth of the people are the siblings of the first tenth."""
    blocks, siblings = _CHROMOSOMES * _BLOCKS_PER_CHROMOSOME, n // 10
    family = np.r_[np.arange(n - siblings), np.arange(siblings)]
    population = (rng.random(n - siblings) < 0.4).astype(int)
    ancestral = rng.uniform(0.1, 0.5, (blocks, 1)) * rng.uniform(0.4, 1, (blocks, _BLOCK))
    drift = np.sqrt(_FST * ancestral * (1 - ancestral))[..., None] * rng.normal(size=(blocks, 1, 2))
    thresholds = ndtri(np.clip(ancestral[..., None] + drift, 0.01, 0.99))

    counts = np.zeros((blocks, _BLOCK, n), dtype=np.int8)
    for _parent in range(2):
        own, other = (
            _haplotypes(rng, thresholds[..., who]) for who in (population, population[:siblings])
        )
        # In each block a sibling inherits the same copy from a parent half of the time.
        shared = np.where(rng.random((blocks, 1, siblings)) < 0.5, own[..., :siblings], other)
        counts += np.concatenate([own, shared], axis=2)
    variants = _variants(blocks)
    return Genome(counts.reshape(-1, n), variants, _genes(variants), population[family], family)


def gene_burden(genome: Genome, first: int) -> Array:
    """The allele count of a gene, summed over its variants."""
    return genome.counts[first : first + _BLOCK].sum(axis=0)


def with_faults(rng: np.random.Generator, counts: Array) -> Array:
    """As an array reads them: with missing calls, poor probes, poor samples and one duplicate."""
    p, n = counts.shape
    called = counts.copy()
    called[:, n // 2 + 1] = called[:, n // 2]
    called[rng.choice(p, p // 400, replace=False), : 4 * n // 5] = 1
    loss = np.full((p, n), 0.005, dtype=np.float32)
    loss[rng.choice(p, p // 200, replace=False)] = 0.2
    loss[:, n // 3 : n // 3 + 3] = 0.12
    called[rng.random((p, n), dtype=np.float32) < loss] = -1
    return called


def _haplotypes(rng: np.random.Generator, thresholds: Array) -> Array:
    """Thresholded first-order autoregressions, one along each block."""
    latent = rng.standard_normal(thresholds.shape, dtype=np.float32)
    rho = np.resize([0.9, 0.97, 0.85, 0.999, 0.9], _BLOCK)
    for j in range(1, _BLOCK):
        latent[:, j] = rho[j] * latent[:, j - 1] + np.sqrt(1 - rho[j] ** 2) * latent[:, j]
    return latent < thresholds


def _variants(blocks: int) -> pd.DataFrame:
    block, within = np.divmod(np.arange(blocks * _BLOCK), _BLOCK)
    chrom, along = np.divmod(block, _BLOCKS_PER_CHROMOSOME)
    return pd.DataFrame(
        {
            "variant": [f"snp{k + 1}" for k in range(len(block))],
            "chrom": (chrom + 1).astype(str),
            "pos": 1_000_000 + 400_000 * along + _SPACING * within,
            "counted_allele": "A",
            "other_allele": "G",
        }
    )


def _genes(variants: pd.DataFrame) -> pd.DataFrame:
    first = variants.iloc[:: _BLOCK * _BLOCKS_PER_GENE]
    return pd.DataFrame(
        {
            "chrom": first["chrom"],
            "start": first["pos"] - _SPACING // 2,
            "end": first["pos"] + _SPACING * _BLOCK,
            "gene": [f"GENE{k + 1}" for k in range(len(first))],
            "first": first.index,
        }
    )
