"""Each statistic against an independent calculation."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from statsmodels.stats.multitest import multipletests

from genvox.stats import multiple
from genvox.stats.adjust import design_of
from genvox.stats.association import correlation_test
from genvox.stats.confounding import External, principal_scores
from genvox.stats.enrichment import enrich
from genvox.stats.exchange import Exchange
from genvox.stats.permutation import pma_scores
from genvox.stats.relationship import Relationship, design_effect

P_VALUES = st.lists(st.floats(0, 1), min_size=1, max_size=30).map(np.array)


@given(P_VALUES)
def test_q_values_are_those_of_statsmodels(p):
    np.testing.assert_allclose(multiple.benjamini_hochberg(p), multipletests(p, method="fdr_bh")[1])


def test_an_e_value_has_mean_one_under_the_null():
    mean = integrate.quad(
        lambda t: multiple.e_value(np.exp(-t)) * np.exp(-t), 0, 200, points=[np.log(1e6)]
    )
    assert mean[0] == pytest.approx(1)


@given(st.integers(0, 1000), st.sampled_from([0.05, 0.2]))
def test_repeated_splits_reject_what_the_e_value_rule_rejects(seed, level):
    rng, m = np.random.default_rng(seed), 20
    sizes = rng.integers(1, 10, 4)
    splits = [multiple.Tests(rng.permutation(m)[:k], rng.random(k) ** 12) for k in sizes]
    e = np.zeros(m)
    for indices, p in splits:
        e[indices] += m / len(p) * multiple.e_value(p) / len(splits)
    ranked = np.argsort(-e)
    count = max((k for k in range(1, m + 1) if e[ranked[k - 1]] >= m / (level * k)), default=0)
    adjusted = multiple.adjust(splits)
    assert set(adjusted.indices[adjusted.q <= level]) == set(ranked[:count])


def test_a_group_takes_the_simes_p_value_of_its_tested_members():
    tests = multiple.Tests(np.array([0, 1, 2, 5]), np.array([0.03, 0.02, 0.9, 0.4]))
    members, groups = np.array([0, 1, 2, 3, 2, 5, 4]), np.array([7, 7, 7, 7, 8, 8, 9])
    combined = multiple.simes(tests, members, groups)
    assert dict(zip(*combined, strict=True)) == pytest.approx({7: 3 * 0.03 / 2, 8: 0.8})


@pytest.fixture
def regression():
    rng = np.random.default_rng(1)
    z, x = rng.normal(size=(50, 3)), rng.normal(size=(50, 4))
    return x, x[:, 0] + z[:, 0] + rng.normal(size=50), z


def test_the_correlation_test_is_the_t_test_of_a_regression(regression):
    x, y, z = regression
    residuals = design_of(np.column_stack([x, y]), z).read(slice(None))
    expected = [
        sm.OLS(y, sm.add_constant(np.column_stack([z, each]))).fit().pvalues[-1] for each in x.T
    ]
    np.testing.assert_allclose(correlation_test(residuals[:-1], residuals[-1], 4), expected)


def test_identical_twins_count_half():
    values = np.random.default_rng(0).normal(size=(3, 40)).repeat(2, axis=1)
    np.testing.assert_allclose(
        design_effect(Relationship.of_labels(np.arange(80) // 2), values[:2], values[2:]), 2
    )


def test_the_anova_is_the_f_test_of_nested_models(regression):
    x, y, z = regression
    small, large = (sm.OLS(y, sm.add_constant(each)).fit() for each in (z, np.hstack([z, x])))
    share, p = External(np.hstack([x, z[:, :1]]), z).anova(small.resid[None])
    assert p[0] == pytest.approx(large.compare_f_test(small)[1])
    assert share[0] == pytest.approx(1 - large.ssr / small.ssr)


@pytest.mark.parametrize("p", [30, 90])
def test_principal_scores_are_singular_vectors(p):
    values = design_of(np.random.default_rng(0).normal(size=(50, p))).read(slice(None))
    scores = principal_scores(values)
    cosines = np.sum(scores * np.linalg.svd(values)[2][:20], axis=1) / np.linalg.norm(
        scores, axis=1
    )
    np.testing.assert_allclose(np.abs(cosines), 1)


def test_enrichment_is_fishers_test_among_tested_genes():
    background = [f"g{k}" for k in range(40)]
    pathways = {"hit": [*background[:8], "untested"], "miss": background[30:], "absent": ["other"]}
    table = enrich([*background[:5], "g20", "untested"], background, pathways).set_index("pathway")
    assert list(table.index) == ["hit", "miss"]
    expected = stats.fisher_exact([[5, 3], [1, 31]], alternative="greater").pvalue
    assert table["p"].tolist() == pytest.approx([expected, 1])


@given(st.integers(0, 1000), st.integers(1, 3))
def test_no_permutation_changes_the_null_covariance_of_the_rows(seed, k):
    rng, n = np.random.default_rng(seed), 90
    family = rng.integers(60, size=n)
    blocks, covariates = family % 2, rng.normal(size=(n, k))
    exchange = Exchange(covariates, family, blocks)
    to_rows = exchange.apply(np.eye(n))
    np.testing.assert_allclose(
        np.column_stack([covariates, blocks, np.ones(n)]).T @ to_rows, 0, atol=1e-8
    )
    covariance = to_rows.T @ (np.eye(n) + 0.7 * (family[:, None] == family)) @ to_rows
    order = exchange.draw(rng)
    assert sorted(order) == list(range(exchange.n)) != list(order)
    np.testing.assert_allclose(covariance[np.ix_(order, order)], covariance, atol=1e-8)


def test_a_streamed_exchange_gives_the_products_of_z_scored_exchangeable_rows(monkeypatch):
    rng = np.random.default_rng(0)
    covariates, values = rng.standard_normal((60, 3)), rng.standard_normal((60, 8))
    family = np.r_[np.arange(24) // 2, 12 + np.arange(18) // 3, 18 + np.arange(18)]
    exchange, x = Exchange(covariates, family, family % 2), design_of(values)
    expected = stats.zscore(exchange.apply(x.values), axis=1, ddof=1)
    np.testing.assert_allclose(exchange.design(x).values, expected, atol=1e-10)
    assert not exchange.design(design_of(covariates)).values.any()

    monkeypatch.setattr("genvox.core.design.MAX_DENSE_BYTES", 0)
    streamed, weights, scores = exchange.design(x), rng.random((8, 2)), rng.random((exchange.n, 2))
    assert not hasattr(streamed, "values")
    for w, s in (weights, scores), (weights[:, 0], scores[:, 0]):
        np.testing.assert_allclose(streamed.dot(w), expected.T @ w, atol=1e-10)
        np.testing.assert_allclose(streamed.tdot(s), expected @ s, atol=1e-10)


def test_permutations_stay_inside_blocks():
    blocks = np.arange(60) // 20
    exchange = Exchange(np.empty((60, 0)), np.arange(60), blocks)
    block_of_row = blocks[exchange.apply(np.eye(60)).argmax(axis=0)]
    np.testing.assert_array_equal(
        block_of_row[exchange.draw(np.random.default_rng(0))], block_of_row
    )


def test_permutation_tuning_does_not_reward_a_cell_for_steady_permutations():
    sparse, dense = [0.8, 0.45, 0.5, 0.55], [0.75, 0.699, 0.7, 0.701]
    scores = pma_scores(np.column_stack([sparse, dense]))
    assert scores[0] > scores[1] > 0
