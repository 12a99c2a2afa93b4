"""Simulated families and pedigrees, and traits that they inherit."""

import numpy as np

from benchmarks.calibration.scan import CHROMOSOMES, haplotypes, places

SEGMENTS = 2 * CHROMOSOMES


def children(rng, mothers, fathers):
    """One child for each row of two parents' haplotypes, which are 2 by parents by SNPs."""
    _, n, p = mothers.shape
    passed = rng.integers(2, size=(2, n, SEGMENTS)).repeat(-(-p // SEGMENTS), axis=2)[..., :p]
    return np.array(
        [np.where(own, *parent) for own, parent in zip(passed, (mothers, fathers), strict=True)]
    )


def founders(rng, n, p):
    return haplotypes(rng, np.broadcast_to(rng.uniform(0.15, 0.85, p), (n, p)))


def twins(seed, pairs=300, p=2000):
    """Counts, and each person's pair. Every other pair is identical."""
    rng = np.random.default_rng(seed)
    parents, pair = founders(rng, 2 * pairs, p), np.arange(2 * pairs) // 2
    x = children(rng, parents[:, pair], parents[:, pairs + pair]).sum(axis=0)
    x[1::4] = x[::4]
    return x.astype(np.int8), pair


def stock(seed, litters=30, size=12, p=1000):
    """Counts and litters of animals that all descend from 12 founders, three generations back."""
    rng = np.random.default_rng(seed)
    generation = founders(rng, 12, p)
    for count, siblings in ((12, 2), (12, 3), (litters, size)):
        mates = np.array([rng.choice(generation.shape[1], 2, replace=False) for _ in range(count)])
        litter = np.arange(count * siblings) // siblings
        generation = children(rng, *(generation[:, own[litter]] for own in mates.T))
    x = generation.sum(axis=0).astype(np.int8)
    rare = np.abs(x.mean(axis=0) - 1) > 0.85
    x[:, rare] = x[
        :, np.flatnonzero(~rare)[np.searchsorted(np.flatnonzero(~rare), np.flatnonzero(rare)) - 1]
    ]
    return x, litter


def z_scores(x):
    return (x - x.mean(axis=0)) / x.std(axis=0)


def heritable(rng, x, q, h2, home=0.0, family=None):
    """Independent traits at variance 1."""
    z = z_scores(x)
    y = z @ rng.normal(0, (h2 / z.shape[1]) ** 0.5, (z.shape[1], q))
    if home:
        y += rng.normal(0, home**0.5, (family.max() + 1, q))[family]
    return y + rng.normal(0, (1 - h2 - home) ** 0.5, y.shape)


def columns(x):
    """The `chrom` and `pos` of a .bim file."""
    own = places(x.shape[1])
    return {"chrom": own["chromosomes"].astype(str), "pos": own["positions"]}
