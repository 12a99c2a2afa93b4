"""The scan's evidence beside an exact mixed model's, for heritable traits in related mice.

Twenty traits correlate at 0.3, and have a heritability of 0.4 from the odd chromosomes. Two causes
on chromosomes 2, 4 or 6 each explain 1% of four traits. The other even chromosomes are null.
"""

import argparse
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.stats import zscore

import genvox
from benchmarks.calibration.relatives import ANALYSES, genotypes_reused, scanned
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from benchmarks.related_cohorts import Study, correlated, mice
from genvox.core.kinds import Array

HERITABILITY, SHARE = 0.4, 0.01


def exact_evidence(whitener: Array, x: Array, y: Array) -> float:
    """The same tests of one SNP, by generalised least squares with the true heritability."""
    with warnings.catch_warnings(action="ignore"):
        options = {"covariates": whitener.sum(axis=1), "transform": "none", "ancestry": 0}
        return -np.log10(genvox.scan((whitener @ x)[:, None], whitener @ y, **options).p[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options, cohort, rows, drawn = parser.parse_args(), mice(), [], []
    with TemporaryDirectory() as folder, genotypes_reused():
        study = Study(Path(folder), cohort, ANALYSES)
        tested = pd.Index(study.names).get_indexer(
            study.layout.genetics.store.features()["feature"]
        )
        common = np.flatnonzero(np.abs(cohort.x.mean(axis=0) - 1) < 0.9)
        z, chrom = zscore(cohort.x[:, common].astype(float)), cohort.snps["chrom"].to_numpy()
        odd, whiteners = z[:, chrom[common] % 2 == 1], {}
        for left_out in (2, 4, 6):
            others = z[:, chrom[common] != left_out]
            d, u = np.linalg.eigh(others @ others.T / others.shape[1])
            whiteners[left_out] = u / np.sqrt(HERITABILITY * d + 1 - HERITABILITY) @ u.T
        is_null = (chrom[tested] % 2 == 0) & (chrom[tested] > 6)
        for seed in range(options.first, options.first + options.runs):
            rng = np.random.default_rng([seed, 11])
            y = HERITABILITY**0.5 * zscore(odd @ correlated(rng, odd.shape[1]))
            y += (1 - HERITABILITY) ** 0.5 * correlated(rng, len(y))
            causes = [
                rng.choice(np.flatnonzero(chrom[tested] == each))
                for each in rng.choice([2, 4, 6], 2, replace=False)
            ]
            for cause in tested[causes]:
                y[:, rng.choice(20, 4, replace=False)] += SHARE**0.5 * zscore(cohort.x[:, [cause]])
            study.set_traits(y)
            for name, asked in {"The scan": None, "with `mixed_model: false`": False}.items():
                evidence = scanned(study, seed, mixed_model=asked)[0].evidence / np.log(10)
                tails = (np.mean(evidence[is_null] > level) for level in (2, 3))
                rows.append((name, evidence[causes].mean(), *tails))
            drawn.append((tested[causes], y))
    for own, y in drawn:
        exact = [exact_evidence(whiteners[chrom[k]], cohort.x[:, k], y) for k in own]
        rows.append(("An exact mixed model", np.mean(exact), np.nan, np.nan))
    table = pd.DataFrame(rows, columns=["model", "evidence", 2, 3])
    print_table(
        {
            f"{options.runs} runs": name,
            "Mean -log10 p at the causes": Estimate.of(own["evidence"]),
            "Null p under 0.01, times 100": Estimate.of(100 * own[2]),
            "Under 0.001, times 1,000": Estimate.of(1000 * own[3]),
        }
        for name, own in table.groupby("model", sort=False)
    )


if __name__ == "__main__":
    main()
