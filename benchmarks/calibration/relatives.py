"""Every family's error rate where traits only run in families, or only differ by ancestry."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks import related_cohorts, trial_design
from benchmarks.calibration.summary import Estimate
from benchmarks.common import print_table
from benchmarks.related_cohorts import Cohort, Study
from genvox.analyses.common.context import PERMUTATION
from genvox.analyses.fdr import model as fdr
from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.analyses.heritability import model as heritability
from genvox.analyses.heritability.jobs import HeritabilityAnalysis
from genvox.analyses.regression import jobs as regression
from genvox.analyses.regression.stability import cast_votes
from genvox.analyses.regression.traits import store_traits
from genvox.analyses.scan import findings, lmm, model
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.tuning import permuted_searches
from genvox.cohort.cohort import WHOLE
from genvox.cohort.cohort import Cohort as Stores
from genvox.cohort.population import declared_families, genome_of, population_of
from genvox.population.variants import Variants
from genvox.stats.exchange import Exchange
from genvox.stats.permutation import best_p_value

ANALYSES: dict[str, dict[str, Any]] = {
    "scan": {"method": "scan"},
    "auto": {"method": "auto", "permutations": 19},  # the fewest that can give p = 0.05
    "fdr": {"method": "fdr"},
    "univariate": {"method": "univariate", "traits": ["t0", "t1"]},
    "stability": {"method": "lasso", "traits": ["t0"], "stability": {"subsamples": 20}},
    "heritability": {"method": "heritability"},
}
_MOST_TRAITS = 500
Outcome = dict[str, float]


@contextmanager
def reused(*targets: tuple[Any, str, Callable[..., Any]]) -> Iterator[None]:
    """Let functions that see only the genotypes give their first result again, by some key."""

    def cached(function: Callable[..., Any], key: Callable[..., Any]) -> Callable[..., Any]:
        results: dict[Any, Any] = {}

        def call(*arguments: Any) -> Any:
            if (own := key(*arguments)) not in results:
                results[own] = function(*arguments)
            return results[own]

        return call

    with ExitStack() as stack:
        for owner, name, key in targets:
            stack.enter_context(patch.object(owner, name, cached(getattr(owner, name), key)))
        yield


def genotypes_reused() -> Any:
    return reused(
        (lmm.Genome, "without", lambda _, group: group),
        (lmm, "summed_grm", lambda _, which: which.tobytes()),
        (model, "find_loci", lambda *_: 0),
        (heritability, "summed_grm", lambda *_: 0),
        (Exchange, "design", lambda own, design: 0 if own._is_genetic else design),
        (
            Stores,
            "adjustment",
            lambda _, side, __: side.n_features > _MOST_TRAITS or side,
        ),
    )


def scanned(study: Study, seed: int, **settings: Any) -> tuple[findings.Findings, model.Prepared]:
    """What the scan's jobs do, without their files."""
    analysis, layout, names = ScanAnalysis(study.layout, "scan"), study.layout, list[str]()
    people, spec = analysis.people, replace(analysis.spec, seed=seed, **settings)
    variants = Variants.stored(layout.genetics.store, people.store_rows[0], names)
    population, genome = population_of(layout, people), genome_of(layout, people, names)
    ready = model.prepare(spec, variants, analysis.traits, population, genome)
    pieces = model.scan_pieces(variants, ready, ready.loci.pieces(len(people)))
    evidence = model.add_shared(variants, ready, pieces)
    return findings.conclude(variants, analysis.traits, ready, evidence, spec.q), ready


def scan(study: Study, seed: int) -> Outcome:
    found, ready = scanned(study, seed)
    return {
        "any locus at q = 0.05": found.loci["selected"].any(),
        "p under 0.001, times 1,000": 1000 * np.mean(found.evidence > np.log(1000)),
        "mixed model used": ready.null.kind != "none",
    }


def auto(study: Study, seed: int) -> Outcome:
    analysis = SparseAnalysis(study.layout, "auto")
    x, y = (each.design() for each in analysis.adjustments(analysis.people.split(WHOLE)[0]))
    shuffles = analysis.people.permutations([seed, PERMUTATION, 0])
    numbers, controlled = range(analysis.spec.permutations + 1), analysis.people.is_structured
    reached = permuted_searches(analysis.spec, shuffles, x, y, numbers, controlled)
    return {"p at most 0.05": best_p_value(reached) <= 0.05}


def split(study: Study, seed: int) -> Outcome:
    analysis = FdrAnalysis(study.layout, "fdr")
    splits = fdr.run_splits(replace(analysis.spec, seed=seed), analysis.data, range(1))
    x, y = fdr.adjust_sides([each.tests for each in splits], False)
    return {"any SNP at q = 0.1": (x.q <= 0.1).any(), "any measure at q = 0.1": (y.q <= 0.1).any()}


def univariate(study: Study, seed: int) -> Outcome:
    store_traits(analysis := regression.Regression(study.layout, "univariate"))
    regression.scan_features(analysis, 0, 1)
    p = analysis.gather("tests")["tests.p"]
    return {"any test at 0.05 by Bonferroni": p.min() <= 0.05 / len(p)}


def stability(study: Study, seed: int) -> Outcome:
    store_traits(analysis := regression.Regression(study.layout, "stability"))
    people, own, traits = (
        analysis.people,
        analysis.spec.stability,
        analysis.scaled_traits(range(1))[0],
    )
    halves = range(own.subsamples)
    votes = cast_votes(
        analysis.spec, analysis.data, traits, people.family, people.strata, halves, seed, 1
    )
    stable = np.bincount(votes.feature) >= own.threshold * own.subsamples
    return {"stable SNPs, against a bound of 1": stable.sum()}


def heritable(study: Study, seed: int) -> Outcome:
    analysis, layout = HeritabilityAnalysis(study.layout, "heritability"), study.layout
    genome, population = (
        genome_of(layout, analysis.people, []),
        population_of(layout, analysis.people),
    )
    traits, declared = analysis.prepared("imaging"), declared_families(layout)
    found = heritability.estimate(analysis.spec, genome, traits, population, declared)
    return {"any measure at q = 0.05": found.traits["selected"].any(), "mean": found.mean["h2"][0]}


RUNS = dict(zip(ANALYSES, (scan, auto, split, univariate, stability, heritable), strict=True))


def rates(name: str, cohort: Cohort, analyses: list[str], seeds: range) -> Iterator[dict[str, Any]]:
    with TemporaryDirectory() as folder, genotypes_reused():
        study = Study(Path(folder), cohort, ANALYSES)
        for analysis in analyses:
            outcomes = []
            for seed in seeds:
                study.set_traits(cohort.null_traits(np.random.default_rng([seed, 7])))
                outcomes.append(RUNS[analysis](study, seed))
            for what in outcomes[0]:
                row = {"Cohort": name, "Analysis": analysis, "Outcome": what, "Runs": len(seeds)}
                yield row | {"Mean (SE)": Estimate.of([each[what] for each in outcomes])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cohorts", nargs="+", choices=["mice", "twins", "populations"])
    parser.add_argument("--analyses", nargs="+", choices=list(RUNS), default=list(RUNS)[:-1])
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--data", type=Path, default=trial_design.DATA)
    parser.add_argument("--peddy", type=Path, help="peddy's source archive, for `populations`")
    options = parser.parse_args()
    makers = {
        "mice": related_cohorts.mice,
        "twins": lambda: related_cohorts.twins(options.data),
        "populations": lambda: related_cohorts.populations(options.peddy, options.data),
    }
    seeds = range(options.first, options.first + options.runs)
    print_table(
        row
        for name in options.cohorts
        for row in rates(name, makers[name](), options.analyses, seeds)
    )


if __name__ == "__main__":
    main()
