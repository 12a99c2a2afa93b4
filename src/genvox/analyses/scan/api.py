"""The genome scan on arrays."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from genvox.analyses.common.arrays import as_matrix
from genvox.analyses.scan import findings, model
from genvox.analyses.scan.people import Variants
from genvox.analyses.scan.population import find_population
from genvox.analyses.scan.spec import ScanSpec
from genvox.core.arrays import as_columns, as_covariates, as_groupings, check_same_order
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix
from genvox.core.notes import collect
from genvox.core.schema import checked, load_schema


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
    spec = ScanSpec.of(checked(settings, load_schema("scan"), "scan") | {"seed": seed})
    check_same_order(X, Y)
    matrix = as_matrix(X)
    n, p = matrix.n_samples, matrix.n_features
    traits = DenseMatrix(as_columns(Y, "Y", n).T)
    names = _per_variant(chromosomes, "chromosomes", p, "0").astype(str)
    variants = Variants(
        matrix, np.arange(n), model.chromosome_codes(names), _positions(positions, p)
    )
    with collect() as notes:
        family = as_groupings(families, None, n)[0]
        population = find_population(
            variants, as_covariates(covariates, n), family, spec.ancestry, True, spec.seed
        )
        ready = model.prepare(spec, variants, traits, population)
        scanned = model.scan_pieces(variants, ready, ready.loci.pieces(n))
        evidence = model.add_shared(variants, ready, scanned)
        found = findings.conclude(variants, traits, ready, evidence, spec.q)
    for text in notes.warnings:
        warnings.warn(text, stacklevel=2)
    given = _per_variant(chromosomes, "chromosomes", p, "0")
    found.loci.insert(1, "chrom", given[found.loci["lead"].to_numpy(int)])
    table = findings.variant_table(ready, evidence, found)
    return Scan(
        table["p"].to_numpy(),
        found.loci,
        found.traits,
        found.credible_sets,
        table,
        found.inflation,
        ready.components,
        findings.detectable(ready, spec.q),
        notes.remarks + notes.warnings,
    )


def _per_variant(values: ArrayLike | None, name: str, p: int, default: Any) -> Array:
    array = np.full(p, default) if values is None else np.asarray(values)
    if array.shape != (p,) or pd.isna(array).any():
        raise InputError(f"`{name}` must have one value for each of the {p} columns of X.")
    return array


def _positions(positions: ArrayLike | None, p: int) -> Indices:
    given = _per_variant(positions, "positions", p, 0)
    if given.dtype.kind not in "iuf" or not np.isfinite(given).all() or (given % 1).any():
        raise InputError("`positions` must be whole numbers of base pairs.")
    return np.maximum(given, 0).astype(np.int64)
