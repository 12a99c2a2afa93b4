"""Simulated SNPs in linkage disequilibrium, kept in a folder between runs."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import CACHE
from genvox.core.kinds import Array
from genvox.core.matrix import PackedMatrix, pack
from genvox.io.atomic import atomic
from genvox.io.genotypes.plink import write_bed

SEGMENT = 500_000
"""Base pairs in each independent stretch of genome."""
_SIMULATED = 200_000


def coalescent(n: int, p: int) -> PackedMatrix:
    """`p` SNPs with a minor allele frequency of at least 5%, from msprime.

    Past the first 200,000, those repeat with the people shuffled. That gives new, independent
    stretches of genome with the same LD, far more quickly than simulating them.
    """
    path = CACHE / f"coalescent-{n}x{p}.npy"
    if not path.exists():
        blocks: list[Array] = []
        if p > _SIMULATED:
            counts = counts_of(coalescent(n, _SIMULATED))
            shuffle = np.random.default_rng(0).permutation
            blocks = [pack(counts.take(shuffle(n), axis=1)) for _ in range(0, p, _SIMULATED)]
        while sum(map(len, blocks)) < p:
            blocks.append(pack(_segment(n, seed=len(blocks) + 1)))
        with atomic(path) as partial:
            np.save(partial, np.concatenate(blocks)[:p])
    return PackedMatrix(np.load(path), n)


def counts_of(matrix: PackedMatrix) -> Array:
    """SNPs by people, as int8."""
    blocks = (matrix.read(run, dtype=np.float32).astype(np.int8) for run in matrix.slices())
    return np.concatenate(list(blocks))


def write_genotypes(path: Path, counts: Array) -> list[str]:
    """Write SNPs by people as PLINK files, and give the people's IDs."""
    p, n = counts.shape
    variants = pd.DataFrame({"variant": [f"rs{k}" for k in range(p)], "pos": 1 + np.arange(p)})
    variants = variants.assign(chrom="1", counted_allele="A", other_allele="G")
    samples = [f"s{k}" for k in range(n)]
    write_bed(path, counts, samples, variants)
    return samples


def haplotypes(n: int, seed: int) -> Array:
    """SNPs by the haplotypes of n people, in one stretch."""
    import msprime

    trees = msprime.sim_ancestry(
        n, sequence_length=SEGMENT, recombination_rate=1e-8, population_size=1e4, random_seed=seed
    )
    binary = msprime.BinaryMutationModel()
    alleles = msprime.sim_mutations(trees, 1.25e-8, model=binary, random_seed=seed)
    return alleles.genotype_matrix().astype(np.int8)


def _segment(n: int, seed: int) -> Array:
    alleles = haplotypes(n, seed)
    counts = alleles[:, 0::2] + alleles[:, 1::2]
    return counts[np.abs(counts.mean(axis=1) - 1) <= 0.9]


def planted_trait(causal: Array, heritability: float, seed: int) -> Array:
    """A trait to which each row of `causal` contributes equally."""
    z = (causal - causal.mean(axis=1, keepdims=True)) / causal.std(axis=1, keepdims=True)
    signal = z.sum(axis=0)
    noise = np.random.default_rng(seed).standard_normal(len(signal))
    return np.sqrt(heritability) * signal / signal.std() + np.sqrt(1 - heritability) * noise
