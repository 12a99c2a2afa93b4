"""Sparse CCA on the trial: does it find small effects in real brain measures?

python -m benchmarks.trial_cca [--seeds 50] [--first 1000] [SCENARIO ...] [--methods auto l1]
"""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.calibration.permutation import uniformity
from benchmarks.common import print_table
from benchmarks.trial_design import SCENARIOS, Draw, add_arguments, chosen_traits, draw
from genvox.analyses.scca.model import Fit, Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import Adjust, choose, cross_validate, on_arrays, permuted_searches
from genvox.core.design import paired_correlations
from genvox.core.kinds import Indices
from genvox.stats.folds import inner_splits
from genvox.stats.permutation import Permutations, best_p_value

METHODS = {
    "auto": {"method": "auto"},
    "l1": {"method": "l1"},
    "released": {"method": "l1", "init": "svd"},
}
PERMUTATIONS = 19
_FOLDS = 5


def adjuster(spec: SccaSpec, study: Draw) -> Adjust:
    x = np.asfortranarray(study.x, np.float32)
    return on_arrays(x, study.y, spec.ranks_traits, study.covariates)


def tuned_fit(fitter: Fitter, adjust: Adjust, rows: Indices, seed: int) -> tuple[Fit, int]:
    """As a study does it: choose a cell by cross-validation on some rows, and fit it to them."""
    spec, parts = fitter.spec, np.random.default_rng(seed).permutation(len(rows)) % _FOLDS
    splits = [(rows[train], rows[test]) for train, test in inner_splits(1 + parts)]
    cell = choose(spec, *cross_validate(fitter, adjust, splits, spec.cells)[:2])
    x, y = adjust(rows)
    return fitter.fit(x.design(), y.design(), [spec.cells[cell]])[0], cell


def run(spec: SccaSpec, study: Draw, scenario: str, seed: int) -> dict[str, float]:
    """`null` gives a p-value, `poly` holds a fifth out, and the others fit everyone."""
    adjust, n = adjuster(spec, study), len(study.y)
    if scenario == "null":
        x, y = (each.design() for each in adjust(np.arange(n)))
        shuffles = Permutations(study.covariates, np.arange(n), np.zeros(n, int), [seed])
        return {"p": best_p_value(permuted_searches(spec, shuffles, x, y, range(1 + PERMUTATIONS)))}
    held = np.random.default_rng([seed, 1]).permutation(n) < (scenario == "poly") * n // _FOLDS
    train, test = np.flatnonzero(~held), np.flatnonzero(held)
    fit, cell = tuned_fit(Fitter(spec), adjust, train, seed)
    result = {
        "found": study.regions[np.abs(fit.u).argmax()] in study.regions[study.causal],
        "snps": np.count_nonzero(fit.u),
        "whitened": spec.whitens(spec.cells[cell]),
    }
    if len(test):
        x, y = adjust(train)
        result["r"] = paired_correlations(x.scores(fit.u, test), y.scores(fit.v, test))[0]
    return result


def summary(runs: pd.DataFrame) -> dict[str, Any]:
    row = dict.fromkeys(["Top SNP in a causal region", "Median SNPs", "Whitened", "Also"], "")
    if "p" in runs:
        p = runs["p"].to_numpy()
        shares = ", ".join(f"{np.mean(p <= level):.2f} at {level}" for level in (0.05, 0.25, 0.5))
        return row | {"Also": f"p: {shares}; KS test {uniformity(p, PERMUTATIONS):.2f}"}
    held_out = f"held-out r {runs['r'].mean():.2f} ({runs['r'].sem():.2f})" if "r" in runs else ""
    values = runs["found"].mean(), f"{runs['snps'].median():g}", runs["whitened"].mean(), held_out
    return dict(zip(row, values, strict=True))


def rows(options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    traits, seeds = chosen_traits(options), range(options.first, options.first + options.seeds)
    for method in options.methods:
        spec = SccaSpec.of(METHODS[method])
        for scenario in options.scenarios or SCENARIOS:
            if scenario != "null" or spec.is_screened:
                studies = ((draw(traits, scenario, seed, options.data), seed) for seed in seeds)
                runs = pd.DataFrame([run(spec, study, scenario, seed) for study, seed in studies])
                yield {"Method": method, "Scenario": scenario, **summary(runs)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", help=f"any of {', '.join(SCENARIOS)}")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["auto", "l1"])
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    add_arguments(parser)
    print_table(rows(parser.parse_args()))


if __name__ == "__main__":
    main()
