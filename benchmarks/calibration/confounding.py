"""Traits that differ only by population: is the run flagged, and does adjusting mend it?"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import genvox
from benchmarks.calibration.cohorts import five_continents
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix
from genvox.simulate.genome import simulate_genome
from genvox.stats.adjust import design_of
from genvox.stats.confounding import External, component_tests, principal_scores, suspects

_PEOPLE, _TRAITS, _SNPS, _SHIFT = 300, 60, 500, 0.5


def outcomes(counts: Array, population: Indices, covariates: Array, runs: int) -> dict[str, Any]:
    """Each run draws people, SNPs and traits. Every discovery is a false one."""
    dummies = np.eye(population.max() + 1)[population]
    flagged, false = [], []
    for run in range(runs):
        rng = np.random.default_rng(run)
        people = rng.choice(len(population), _PEOPLE, replace=False)
        x = counts[rng.choice(len(counts), _SNPS, replace=False)][:, people]
        means = rng.normal(0, _SHIFT, (_TRAITS, dummies.shape[1]))
        y = means[:, population[people]] + rng.standard_normal((_TRAITS, _PEOPLE))
        variable = External(dummies[people], covariates[people])
        sides = {"genetics": DenseMatrix(x), "imaging": DenseMatrix(y)}
        variables = {"population": variable} if variable.testable else {}
        flagged.append(bool(suspects(component_tests(sides, covariates[people], variables))))
        given = covariates[people] if covariates.shape[1] else None
        found = genvox.fdr_scca(x.T, y.T, q=0.1, seed=run, covariates=given)
        false.append(np.mean([len(found.x_selected) > 0, len(found.y_selected) > 0]))
    return {"Flagged": Estimate.of(flagged), "FDR at 0.1": Estimate.of(false)}


def two_ancestries() -> tuple[Array, Indices, Array]:
    """Unrelated simulated people: their counts, their population and two ancestry PCs."""
    genome = simulate_genome(np.random.default_rng(0), 1000)
    unrelated = np.unique(genome.family, return_index=True)[1]
    counts = genome.counts[:, unrelated]
    pcs = principal_scores(design_of(counts[::5].T).read(slice(None)))[:2].T
    return counts, genome.population[unrelated], pcs


def _rows(data: Path | None, runs: int) -> Iterator[dict[str, Any]]:
    counts, population, pcs = two_ancestries()
    cohorts = [("Two simulated ancestries", counts, population, "2 ancestry PCs", pcs)]
    if data is not None:
        counts, population = five_continents(data)
        cohorts.append(("Five continents", counts, population, "continent", np.eye(5)[population]))
    for name, counts, population, adjustment, covariates in cohorts:
        for label, given in (("nothing", covariates[:, :0]), (adjustment, covariates)):
            yield {"Genotypes": name, "Adjusted for": label} | outcomes(
                counts, population, given, runs
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--data", type=Path, help="the public data, for the real genotypes")
    options = parser.parse_args()
    print_table(_rows(options.data, options.runs))


if __name__ == "__main__":
    main()
