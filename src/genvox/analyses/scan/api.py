"""The genome scan on arrays."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from genvox.analyses.common.arrays import as_variants
from genvox.analyses.scan import findings, model
from genvox.analyses.scan.mixed import NONE
from genvox.analyses.scan.spec import ScanSpec
from genvox.core.arrays import as_columns, as_covariates, as_groupings, check_same_order
from genvox.core.kinds import Array
from genvox.core.matrix import DenseMatrix, SomeFeatures, thinned
from genvox.core.notes import collect
from genvox.core.schema import checked, load_schema
from genvox.population.grm import MOST_VARIANTS
from genvox.population.model import find_population
from genvox.population.variants import Variants


@dataclass(frozen=True)
class Scan:
    """The result of `scan`. Variants and traits are given as column indices of X and Y."""

    p: Array
    """The combined p-value of each column of X; 1 for a column that cannot be tested."""
    loci: pd.DataFrame
    """Every locus, strongest first, as in loci.tsv."""
    traits: pd.DataFrame
    """Each selected locus's effects on the traits, as in traits.tsv."""
    credible_sets: pd.DataFrame
    """The variants that may cause each selected locus, as in credible_sets.tsv."""
    variants: pd.DataFrame
    """For each column of X: its `locus`, `p`, and each single test's p-value."""
    inflation: pd.DataFrame
    """How far each test is inflated along the genome, as in inflation.tsv."""
    ancestry_components: int
    """How many were added to the covariates."""
    detectable: dict[str, float]
    """The shares of variance that a `focal` and a `spread` effect need for a power of 80%."""
    notes: list[str]
    """What the scan left out, assumed or warned of."""
    mixed_model: bool = False
    """Whether a mixed model was used."""


def scan(
    X: ArrayLike,
    Y: ArrayLike,
    *,
    chromosomes: ArrayLike | None = None,
    positions: ArrayLike | None = None,
    covariates: ArrayLike | None = None,
    q: float = 0.05,
    seed: int = 0,
    families: ArrayLike | None = None,
    ancestry: int | None = None,
    transform: str = "rank_normal",
    mixed_model: bool | None = None,
) -> Scan:
    """Find the loci that affect any of the traits, at a false discovery rate over loci.

    Args:
        X: Samples by variants: floats with NaN for missing, or int8 allele counts with -127, -9
            or -1 for missing. Or a genotype array of scikit-allel, which is variants by samples.
        Y: Samples by traits, with NaN for missing. There may be more traits than samples.
        chromosomes: Each variant's chromosome.
        positions: Each variant's position in base pairs.
        covariates: Numbers, samples by covariates.
        q: The false discovery rate.
        seed: Seeds the search for ancestry, and the null distribution of the best trait.
        families: A label per sample. Close relatives are also found from X.
        ancestry: How many ancestry components to add; by default as many as X calls for.
        transform: "rank_normal", or "none" for the classical tests on the traits as they are.
        mixed_model: Whether to take the polygenic effect of the other chromosomes out of each
            test; by default where that helps.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X, Y = rng.binomial(2, 0.3, (300, 200)), rng.standard_normal((300, 20))
        >>> Y[:, :3] += X[:, [7]]
        >>> chrom, pos = np.repeat([1, 2], 100), np.tile(np.arange(1, 101) * 100_000, 2)
        >>> found = genvox.scan(X, Y, chromosomes=chrom, positions=pos)
        >>> int(found.loci["lead"][0]), bool(found.loci["selected"][0])
        (7, True)
    """
    settings = {"method": "scan", "q": q, "ancestry": ancestry, "transform": transform}
    settings["mixed_model"] = mixed_model
    spec = ScanSpec.of(checked(settings, load_schema("scan"), "scan") | {"seed": seed})
    check_same_order(X, Y)
    variants = as_variants(X, chromosomes, positions)
    traits = DenseMatrix(as_columns(Y, "Y", n := len(variants.rows)).T)
    with collect() as notes:
        family = as_groupings(families, None, n)[0]
        population = find_population(
            variants, as_covariates(covariates, n), family, spec.ancestry, True, spec.seed
        )
        ready = model.prepare(spec, variants, traits, population, _genome(variants))
        scanned = model.scan_pieces(variants, ready, ready.loci.pieces(n))
        evidence = model.add_shared(variants, ready, scanned)
        found = findings.conclude(variants, traits, ready, evidence, spec.q)
    for text in notes.warnings:
        warnings.warn(text, stacklevel=2)
    given = np.full(len(variants.position), "0") if chromosomes is None else np.asarray(chromosomes)
    found.loci.insert(1, "chrom", given[found.loci["lead"].to_numpy(int)])
    table = findings.variant_table(ready, evidence, found)
    return Scan(
        table["p"].to_numpy(),
        found.loci,
        found.traits,
        found.credible_sets,
        table,
        found.inflation,
        ready.null.n_components,
        findings.detectable(ready, spec.q),
        notes.remarks + notes.warnings,
        ready.null.kind != NONE,
    )


def _genome(variants: Variants) -> Variants:
    matrix, rows, chromosome, position = variants
    if len(some := thinned(np.lexsort((position, chromosome)), MOST_VARIANTS)) == len(position):
        return variants
    return Variants(SomeFeatures(matrix, some), rows, chromosome[some], position[some])
