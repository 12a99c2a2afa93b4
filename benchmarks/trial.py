"""The trial of the scan: the planted regions that it finds in real brain measures, and its FDR."""

import argparse
import warnings
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.stats import false_discovery_control

import genvox
from benchmarks import trial_design as design
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from genvox.analyses.scan.model import TESTS


def outcome(study: design.Draw, q: float, seed: int) -> dict[str, list[float]]:
    """A region is found when a selected locus lies in it. So too for single tests."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        places = {"chromosomes": study.snps["chrom"], "positions": study.snps["pos"]}
        found = genvox.scan(study.x, study.y, covariates=study.covariates, q=q, seed=seed, **places)
    regions, true = study.regions, set(study.regions[study.causal])
    selected = found.loci[found.loci["selected"]]
    claimed = set(regions[selected["lead"]])
    result = {"FDR": [len(claimed - true) / max(len(claimed), 1)], "Warned": [float(bool(warned))]}
    if not true:
        return result
    result["Found"] = [len(claimed & true) / len(true)]
    for test in TESTS:
        by_locus = found.variants.fillna(1).groupby("locus")[f"p_{test}"]
        simes = by_locus.agg(lambda p: false_discovery_control(p).min())
        passing = set(regions[by_locus.idxmin()[false_discovery_control(simes) <= q]])
        result[f"{test} alone"] = [len(passing & true) / len(true)]

    cause = dict(zip(found.variants["locus"][study.causal], range(len(study.causal)), strict=True))
    sets = found.credible_sets.groupby("locus")["variant"].agg(set)
    result["In credible set"] = [
        study.causal[cause[k]] in sets[k] for k in sets.index if k in cause
    ]
    carried, errors = found.traits[found.traits["selected"]], []
    for locus in selected["locus"]:
        named = carried.loc[carried["locus"] == locus, "feature"].to_numpy()
        false = np.sum(study.effects[cause[locus], named] == 0) if locus in cause else len(named)
        errors.append(false / max(len(named), 1))
    return result | {"FDR of traits": [np.mean(errors) if errors else 0.0]}


def row(traits: design.Traits, scenario: str, options: argparse.Namespace) -> dict[str, Any]:
    results = defaultdict(list)
    for seed in range(options.first, options.first + options.seeds):
        study = design.draw(traits, scenario, seed, options.data)
        for name, values in outcome(study, options.q, seed).items():
            results[name] += values
    means = [
        "Found",
        *(f"{test} alone" for test in TESTS),
        "In credible set",
        "FDR of traits",
        "Warned",
    ]
    shown = {name: f"{np.mean(results[name]):.2f}" if results[name] else "" for name in means}
    return {"Scenario": scenario, "FDR (SE)": Estimate.of(results["FDR"]), **shown}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.trial", description=__doc__)
    design.add_arguments(parser)
    parser.add_argument(
        "--scenarios", nargs="+", choices=design.SCENARIOS, default=design.SCENARIOS
    )
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--q", type=float, default=0.05)
    options = parser.parse_args()
    traits = design.chosen_traits(options)
    print_table(row(traits, scenario, options) for scenario in options.scenarios)


if __name__ == "__main__":
    main()
