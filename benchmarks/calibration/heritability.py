"""The bias of heritability, and how often its 95% intervals hold the truth."""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import zscore

import genvox
from benchmarks import related_cohorts, trial_design
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.core.kinds import Array, Indices


def outcomes(
    name: str,
    x: Array,
    snps: pd.DataFrame,
    family: Indices,
    truths: list[tuple[float, float]],
    q: int,
) -> Iterator[dict[str, Any]]:
    """Independent traits, each from effects of all SNPs. Nothing is said of who is related."""
    rng, z = np.random.default_rng(0), zscore(x.astype(np.float32))
    places = {"chromosomes": snps["chrom"], "positions": snps["pos"]}
    for h2, home in truths:
        y = (h2 / z.shape[1]) ** 0.5 * (z @ rng.standard_normal((z.shape[1], q), np.float32))
        y += home**0.5 * rng.standard_normal((family.max() + 1, q))[family]
        y += (1 - h2 - home) ** 0.5 * rng.standard_normal(y.shape)
        with warnings.catch_warnings(action="ignore"):
            found = genvox.heritability(x, y, **places).traits
        yield {
            "Cohort": name,
            "h²": h2,
            "Home": home,
            "Mean estimate (SE)": Estimate.of(found["h2"]),
            "Typical SE": found["se"].median(),
            "Coverage (SE)": Estimate.of(np.abs(found["h2"] - h2) < 1.96 * found["se"]),
            "p under 0.05": np.mean(found["p"] < 0.05),
        }


def designs(options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    counts, snps = trial_design.panel(options.data)
    rng, n = np.random.default_rng(1), 1000
    # Drawn anew for each region and copy, and so unrelated.
    regions = [own for _ in range(3) for _, own in snps.groupby("region")]
    x = np.hstack(
        [counts[own.index][:, rng.integers(counts.shape[1], size=n)].T for own in regions]
    )
    places = pd.concat(
        own.assign(chrom=1 + k % 18, pos=own["pos"] - own["pos"].min() + 1 + k // 18 * 50_000_000)
        for k, own in enumerate(regions)
    )
    yield from outcomes(
        "1,000 strangers", x, places, np.arange(n), [(0, 0), (0.3, 0), (0.7, 0)], options.traits
    )
    twins = related_cohorts.twins(options.data)
    truths = [(0, 0.3), (0.4, 0), (0.4, 0.3), (0.8, 0)]
    yield from outcomes("QTIM's families", twins.x, twins.snps, twins.group, truths, options.traits)
    mice = related_cohorts.mice()
    common = np.abs(mice.x.mean(axis=0) - 1) < 0.98
    truths = [(0, 0.2), (0.4, 0), (0.4, 0.1)]
    yield from outcomes(
        "The mice", mice.x[:, common], mice.snps[common], mice.group, truths, options.traits
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--traits", type=int, default=2000)
    parser.add_argument("--data", type=Path, default=trial_design.DATA)
    print_table(designs(parser.parse_args()))


if __name__ == "__main__":
    main()
