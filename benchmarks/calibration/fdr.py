"""The false discovery rate and power of `fdr_scca`."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import genvox
from benchmarks.calibration.cohorts import gene_components
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.core.kinds import Array
from genvox.simulate.gossmann import block_design, hybrid_design

LEVELS = (0.05, 0.1, 0.2)
Draw = Callable[[np.random.Generator], tuple[Array, Array]]


def error_rates(draw: Draw, true: int, runs: int, **options: Any) -> dict[str, Any]:
    """The FDR at each level and the power at 0.1, averaged over the two sides.

    The first `true` features of each side are the real ones.
    """
    false_share, power = np.zeros((runs, len(LEVELS))), np.zeros(runs)
    for run in range(runs):
        found = genvox.fdr_scca(*draw(np.random.default_rng([true, run])), seed=run, **options)
        for q in (found.x_qvalues, found.y_qvalues):
            selected = q[:, None] <= np.array(LEVELS)
            false_share[run] += (
                selected[true:].sum(axis=0) / np.maximum(selected.sum(axis=0), 1) / 2
            )
            power[run] += np.sum(q[:true] <= 0.1) / max(true, 1) / 2
    rates = {
        f"FDR at {q}": Estimate.of(each) for q, each in zip(LEVELS, false_share.T, strict=True)
    }
    return rates | {"Power at 0.1": Estimate.of(power) if true else "-"}


def siblings(rng: np.random.Generator, n: int = 600, p: int = 300) -> tuple[Array, Array]:
    """No association, but rows 2k and 2k + 1 correlate at 0.5 in X and at 0.8 in Y."""
    x, y = (
        np.sqrt(rho) * rng.standard_normal((n // 2, p)).repeat(2, axis=0)
        + np.sqrt(1 - rho) * rng.standard_normal((n, p))
        for rho in (0.5, 0.8)
    )
    return x, y


def _studies(data: Path | None) -> Iterator[tuple[str, int, Draw, str, dict[str, Any]]]:
    """Design, true features a side, generator, procedure and its options."""
    default, published = ("default", {}), ("published", {"procedure": "published"})
    repeated = ("default, 5 splits", {"splits": 5})
    for true in (0, 5, 20, 40):
        for procedure in (default, published, repeated)[: 3 if true < 20 else 2]:
            yield "Equation 14", true, partial(block_design, true=(true, true)), *procedure
    for true in (0, 20):
        draw = partial(block_design, true=(true, true), tail_df=3)
        yield "Equation 14, t(3) traits", true, draw, *default
    if data is not None:
        genetic = gene_components(data)
        p = genetic.shape[1]
        for true in (0, 30):
            draw = partial(hybrid_design, genetic=genetic, true=true, rho=0.5, p=p)
            yield f"Hybrid, {p} real gene PCs", true, draw, *default
    yield "Sibling pairs", 0, siblings, "default", {"families": np.arange(600) // 2}
    yield "Sibling pairs", 0, siblings, "default, families not given", {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--data", type=Path, help="the public data, for the hybrid design")
    options = parser.parse_args()
    print_table(
        {"Design": design, "True": true, "Procedure": name}
        | error_rates(draw, true, options.runs, **settings)
        for design, true, draw, name, settings in _studies(options.data)
    )


if __name__ == "__main__":
    main()
