"""Ranks and ComBat: against SciPy and neuroCombat, and blind to held-out rows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from neuroCombat import neuroCombat
from scipy.stats import norm, rankdata

from benchmarks.trial_design import abide
from genvox.core import design as designs
from genvox.core.matrix import DenseMatrix
from genvox.stats.prepare import Preparation
from genvox.stats.ranks import normal_scores


def sited(seed=0, n=150, q=12):
    """Features by people, from three sites that differ in age too."""
    rng, sites = np.random.default_rng(seed), np.arange(n) % 3
    age = rng.normal(60 + 5 * sites, 8)[:, None]
    shift, spread = rng.normal(0, 2, (q, 3)), rng.uniform(0.8, 1.2, (q, 3)) * [1, 2, 0.5]
    values = 50 + 0.2 * age.T + shift[:, sites] + spread[:, sites] * rng.standard_normal((q, n))
    return values, sites, age


def harmonised(values, sites, covariates, train=None):
    return Preparation(False, sites, covariates).apply(DenseMatrix(values), train).read()


@given(st.lists(st.one_of(st.integers(-3, 3), st.just(np.nan)), min_size=1, max_size=20))
def test_normal_scores_are_quantiles_of_mean_ranks(values):
    row = np.array(values, float)
    expected = norm.ppf((rankdata(row, nan_policy="omit") - 0.5) / max(np.sum(row == row), 1))
    np.testing.assert_allclose(normal_scores(row[None], np.arange(len(row)))[0], expected)


def test_a_held_out_value_takes_its_place_among_the_training_values():
    found = normal_scores(np.array([[1, 2, 3, 4, -99, 2, 2.5, 99, np.nan]]), np.arange(4))[0]
    np.testing.assert_allclose(norm.cdf(found[4:]) * 4, [0.5, 1.5, 2, 3.5, np.nan])


def test_combat_matches_neurocombat_on_real_measures(shared):
    values = abide(shared).values
    people = pd.read_csv(shared / "abide-freesurfer" / "people.csv", index_col=0).loc[values.index]
    people = people[["SITE_ID", "SEX", "AGE_AT_SCAN"]]
    y = values.to_numpy().T
    expected = neuroCombat(y, people, "SITE_ID", ["SEX"], ["AGE_AT_SCAN"])["data"]
    covariates = pd.get_dummies(people).to_numpy(float)  # with the sites, which add nothing
    found = harmonised(y, pd.factorize(people["SITE_ID"])[0], covariates)
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_combat_matches_neurocombat_on_small_sites(seed):
    values, sites, age = sited(seed, n=24)
    people = pd.DataFrame({"site": sites, "age": age[:, 0]})
    expected = neuroCombat(values, people, "site", [], ["age"])["data"]
    np.testing.assert_allclose(harmonised(values, sites, age), expected, rtol=1e-6)


@given(st.integers(0, 99), st.booleans())
def test_held_out_rows_cannot_change_the_fit(seed, ranks):
    values, sites, age = sited(seed)
    train, changed = np.arange(100), np.arange(101, 150)
    before = Preparation(ranks, sites, age).apply(DenseMatrix(values), train).read()
    values[:, changed], age[changed], sites[changed] = 1e6, -5, 7
    after = Preparation(ranks, sites, age).apply(DenseMatrix(values), train).read()
    np.testing.assert_allclose(after[:, :101], before[:, :101], rtol=1e-12)


def test_held_out_rows_lose_their_site_and_keep_their_age():
    values, sites, age = sited(n=3000)
    values[np.random.default_rng(0).random(values.shape) < 0.1] = np.nan
    found = harmonised(values, sites, age, np.arange(1500))
    np.testing.assert_array_equal(np.isnan(found), np.isnan(values))
    left = pd.DataFrame((found - 0.2 * age.T).T[1500:]).groupby(sites[1500:])
    assert np.ptp(left.mean(), axis=0).max() < 0.5
    assert (left.std().max() / left.std().min()).max() < 1.25


def test_tiny_and_unseen_sites_and_constant_features_stay_as_they_are():
    values, sites, age = sited()
    values[0], values[1], sites[:2], sites[140:] = 7, np.nan, 3, 4
    found = harmonised(values, sites, age, np.arange(140))
    np.testing.assert_array_equal(found[:, sites > 2], values[:, sites > 2])
    np.testing.assert_array_equal(found[:2], values[:2])
    np.testing.assert_allclose(
        found[2:, 2:140], harmonised(values[2:, 2:140], sites[2:140], age[2:140])
    )
    np.testing.assert_array_equal(harmonised(values, 0 * sites, age), values)


def test_one_feature_is_harmonised_by_its_own_estimates():
    values, sites, _ = sited(q=1)
    by_site = pd.Series(harmonised(values, sites, None)[0]).groupby(sites)
    assert np.ptp(by_site.mean()) < 1e-9 and np.ptp(by_site.std()) < 1e-9


def test_values_too_many_to_hold_are_the_same(monkeypatch):
    values, sites, age = sited()
    expected = harmonised(values, sites, age)
    monkeypatch.setattr(designs, "MAX_DENSE_BYTES", 0)
    np.testing.assert_allclose(harmonised(values, sites, age), expected, rtol=1e-6)
