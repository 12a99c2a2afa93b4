"""How a fit's cost grows when genotypes are streamed, and its projection to a biobank."""

import argparse
import resource
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.common import print_table, timed
from benchmarks.sides import apart
from genvox.analyses.fdr.data import Data as Sides
from genvox.analyses.fdr.splits import run_split
from genvox.analyses.regression.api import spec_from
from genvox.analyses.regression.data import Data
from genvox.analyses.regression.model import Task, solve_paths
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.core import design
from genvox.core.matrix import DenseMatrix, PackedMatrix
from genvox.stats.adjust import Adjustment

PEOPLE, SNPS, TRAITS, COVARIATES = 40_000, 600_000, 4_000, 10
CAUSAL, AFFECTED = 10, 50


def simulate(n: int, p: int, q: int) -> tuple[PackedMatrix, DenseMatrix, np.ndarray]:
    """Independent SNPs. The first few explain half of the variance of the first traits."""
    rng = np.random.default_rng(0)
    packed = rng.integers(256, size=(p, n // 4), dtype=np.uint8)
    packed |= (packed & 0b01010101) << 1  # no call is missing
    x, y = PackedMatrix(packed, n), rng.standard_normal((q, n), dtype=np.float32)
    burden = x.read(slice(CAUSAL)).sum(axis=0)
    y[:AFFECTED] += (burden - burden.mean()) / burden.std()
    return x, DenseMatrix(y), rng.standard_normal((n, COVARIATES))


def measure(work: str, n: int, p: int, q: int) -> tuple[float, float]:
    """Seconds and peak GB. Both sides are streamed, as they would be at full size."""
    design.MAX_DENSE_BYTES = 0
    x, y, covariates = simulate(n, p, q)
    everyone = np.arange(n)

    def l1() -> np.ndarray:
        model = SccaSpec.of({"method": "l1"})
        designs = (Adjustment(side, everyone, covariates).design() for side in (x, y))
        return np.flatnonzero(Fitter(model).fit(*designs, model.cells)[1].u)

    def fdr() -> np.ndarray:
        sides = Sides((x, y), covariates, everyone, np.zeros(n, dtype=int))
        tests = run_split(sides, "default", np.random.default_rng(0)).tests[0]
        return tests.indices[tests.p < 1e-8]

    def lasso() -> np.ndarray:
        model, data = spec_from("lasso", {}), Data(x, everyone, covariates, print)
        task = Task(y.read(slice(1))[0], everyone, model.middle_cell)
        return next(solve_paths(model, data, [task], model.ratios, 500, 1)).coefs[[20]].indices

    seconds, found = timed({"l1": l1, "fdr": fdr, "lasso": lasso}[work])
    assert set(found) == set(range(CAUSAL)), "the planted SNPs were not found"
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def rows(sizes: list[tuple[int, int]], q: int) -> Iterator[dict[str, Any]]:
    names = {"l1": "`l1`, default grid", "fdr": "`fdr`, one split", "lasso": "Lasso, to 500 SNPs"}
    for work, name in names.items():
        results = [apart(measure, work, n, p, q) for n, p in sizes]
        cells = [n * p for n, p in sizes]
        growth = np.log(results[-1][0] / results[0][0]) / np.log(cells[-1] / cells[0])
        yield {
            "One fit": name,
            **{f"s at {n:,} x {p:,}": s for (n, p), (s, _) in zip(sizes, results, strict=True)},
            "Peak GB": results[-1][1],
            "Exponent in n p": growth,
            "Projected minutes": results[-1][0] * PEOPLE * SNPS / cells[-1] / 60,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    if parser.parse_args().small:
        print_table(rows([(3000, 500), (3200, 1000)], 100))
    else:
        print_table(rows([(4000, 25_000), (8000, 50_000)], TRAITS))


if __name__ == "__main__":
    main()
