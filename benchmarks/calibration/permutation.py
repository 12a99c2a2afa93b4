"""Whether the permutation p-values of sparse CCA are uniform under the null."""

import argparse
from typing import Any

import numpy as np
from scipy.stats import kstest

from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import permuted_fits, permuted_searches
from genvox.core.kinds import Array
from genvox.stats.adjust import design_of
from genvox.stats.permutation import Permutations, best_p_value, beyond, grid_p_value
from genvox.stats.transforms import rank_normal

_N, _P, _Q = 80, 40, 30
_MODEL = {"method": "l1", "grid": {"bound": [0.25, 0.5]}, "tol": 1e-4}
DESIGNS = (
    "nothing",
    "10 covariates",
    "sibling pairs",
    "4 sites",
    "all three",
    "sibling pairs, t(3) traits",
    "a first component",
)


def null_p_value(
    design: str, run: int, permutations: int, naive: bool = False, method: str = ""
) -> float:
    """One p-value where the sides share only what `design` names. `naive` shuffles freely.

    A `method` is tested as a study tests it, by its search; by default two bounds are refitted.
    """
    rng = np.random.default_rng([DESIGNS.index(design), run])
    x, y = rng.binomial(2, 0.3, (_N, _P)).astype(float), rng.standard_normal((_N, _Q))
    covariates, family, site = np.empty((_N, 0)), np.arange(_N), np.zeros(_N, dtype=int)
    if "t(3)" in design:
        y = rng.standard_t(3, y.shape)
    if design.startswith(("sibling pairs", "all three")):
        family = family // 2
        x, y = (side + rng.standard_normal(side.shape)[family] for side in (x, y))
    if design in ("4 sites", "all three"):
        site = np.arange(_N) * 4 // _N
        x, y = (side + 0.5 * rng.standard_normal(side.shape)[site] for side in (x, y))
    if design in ("10 covariates", "all three"):
        covariates = rng.standard_normal((_N, 10))
        x, y = (side + covariates @ rng.standard_normal((10, side.shape[1])) for side in (x, y))
    if design == "a first component":
        latent = rng.standard_normal((_N, 1))
        x[:, :5], y[:, :5] = x[:, :5] + latent, y[:, :5] + latent

    model = SccaSpec.of({"method": method} if method else _MODEL)
    if model.ranks_traits:
        y = rank_normal(y.T).T
    fitter = Fitter(model)
    designs = design_of(x, covariates), design_of(y, covariates)
    if design == "a first component":
        (fit,) = fitter.fit(*designs, model.cells[-1:])
        covariates = beyond(covariates, np.array([designs[0].dot(fit.u), designs[1].dot(fit.v)]), 1)
    if naive:
        covariates, family, site = covariates[:, :0], np.arange(_N), np.zeros(_N, dtype=int)
    shuffles = Permutations(covariates, family, site, [run])
    if model.is_screened:
        return best_p_value(permuted_searches(model, shuffles, *designs, range(permutations + 1)))
    return grid_p_value(
        permuted_fits(fitter, shuffles, *designs, model.cells, range(permutations + 1))[0]
    )


def uniformity(p: Array, permutations: int) -> float:
    """The Kolmogorov-Smirnov p-value, after spreading each discrete p-value over its step."""
    spread = p - np.random.default_rng(0).random(len(p)) / (permutations + 1)
    return float(kstest(spread, "uniform").pvalue)


def _row(design: str, runs: int, permutations: int, method: str) -> dict[str, Any]:
    p = np.array([null_p_value(design, run, permutations, method=method) for run in range(runs)])
    row = {"The sides share": design, "p at most 0.05": Estimate.of(p <= 0.05)}
    row |= {"p at most 0.5": Estimate.of(p <= 0.5), "KS test": uniformity(p, permutations)}
    if method or design in (DESIGNS[0], DESIGNS[-1]):
        return row | {"Free shuffling, p at most 0.05": "-"}
    naive = np.array([null_p_value(design, run, permutations, True) for run in range(runs // 5)])
    return row | {"Free shuffling, p at most 0.05": Estimate.of(naive <= 0.05)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--permutations", type=int, default=39)
    parser.add_argument("--method", choices=SccaSpec.METHODS, default="")
    options = parser.parse_args()
    print_table(_row(design, **vars(options)) for design in DESIGNS)


if __name__ == "__main__":
    main()
