"""Small, seeded versions of the studies in benchmarks/calibration.

There are enough runs for each test to refuse an FDR of 0.135 at a level of 0.1.
"""

from functools import partial

import numpy as np
import pytest

from benchmarks.calibration import cohorts, confounding, fdr, permutation
from genvox.analyses.scca.resampling import SHARE, interval
from genvox.simulate.gossmann import block_design, hybrid_design


def is_controlled(estimate, level):
    """Within two and a half standard errors, of an estimate precise enough to mean something."""
    return estimate.mean <= level + min(2.5 * estimate.error, 0.11 * np.sqrt(level))


def assert_controlled(rates):
    for level in fdr.LEVELS:
        assert is_controlled(rates[f"FDR at {level}"], level)


def test_the_check_refuses_a_procedure_that_is_too_liberal(monkeypatch):
    monkeypatch.setattr(fdr, "LEVELS", (0.17,))
    draw = partial(block_design, true=(0, 0), n=180, p=80)
    assert not is_controlled(fdr.error_rates(draw, 0, runs=400)["FDR at 0.17"], 0.1)


@pytest.mark.parametrize(("true", "tail_df"), [(0, None), (10, None), (0, 3), (10, 3)])
def test_the_fdr_is_held(true, tail_df):
    draw = partial(block_design, true=(true, true), n=180, p=80, tail_df=tail_df)
    assert_controlled(fdr.error_rates(draw, true, runs=400))


def test_the_fdr_is_held_over_repeated_splits():
    draw = partial(block_design, true=(5, 5), n=180, p=80)
    assert_controlled(fdr.error_rates(draw, 5, runs=100, splits=4))


def test_the_fdr_is_held_on_real_genotypes(shared):
    draw = partial(hybrid_design, genetic=cohorts.gene_components(shared), true=30, rho=0.5, p=200)
    assert_controlled(fdr.error_rates(draw, 30, runs=100))


def test_the_fdr_is_held_among_siblings_only_if_they_are_declared():
    draw = partial(fdr.siblings, n=180, p=80)
    assert_controlled(fdr.error_rates(draw, 0, runs=400, families=np.arange(180) // 2))
    mean, error = fdr.error_rates(draw, 0, runs=100)["FDR at 0.1"]
    assert mean > 0.1 + 3 * error


def test_the_default_procedure_has_the_power_that_the_published_one_lacks():
    draw = partial(block_design, true=(5, 5))
    default, published = (
        fdr.error_rates(draw, 5, runs=12, procedure=name)["Power at 0.1"].mean
        for name in ("default", "published")
    )
    assert default >= 0.8 > 2 * published


@pytest.mark.parametrize("design", ["nothing", "10 covariates", "sibling pairs", "all three"])
def test_permutation_p_values_are_uniform(design):
    p = np.array([permutation.null_p_value(design, run, 9) for run in range(80)])
    assert permutation.uniformity(p, 9) > 0.003


def test_free_shuffling_would_not_do():
    p = np.array([permutation.null_p_value("all three", run, 9, naive=True) for run in range(20)])
    assert permutation.uniformity(p, 9) < 0.003


def test_ancestry_is_flagged_until_it_is_adjusted_for():
    counts, population, pcs = confounding.two_ancestries()
    plain, adjusted = (
        confounding.outcomes(counts, population, z, runs)
        for z, runs in ((pcs[:, :0], 20), (pcs, 150))
    )
    assert plain["Flagged"].mean == 1 and plain["FDR at 0.1"].mean > 0.9
    assert adjusted["Flagged"].mean <= 0.05
    assert is_controlled(adjusted["FDR at 0.1"], 0.1)


def test_subsampling_intervals_cover_a_mean():
    rng, n, runs = np.random.default_rng(0), 100, 400
    samples = rng.standard_normal((n, runs))
    means = np.array(
        [samples[rng.permutation(n)[: round(SHARE * n)]].mean(axis=0) for _ in range(400)]
    )
    lower, upper = interval(samples.mean(axis=0), means)
    assert np.mean((lower < 0) & (upper > 0)) == pytest.approx(0.95, abs=3 * 0.011)
