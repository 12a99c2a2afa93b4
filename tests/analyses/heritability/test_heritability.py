"""Heritability against planted truths, GEMMA, and the spread of its own estimates."""

import numpy as np
import pandas as pd
import pytest
from families import heritable, stock, twins, z_scores

import genvox
from benchmarks import related_cohorts
from benchmarks.calibration.scan import ancestries, places, strangers
from genvox import InputError
from genvox.analyses.heritability import model

pytestmark = pytest.mark.filterwarnings("ignore:With .* people, this cohort is too small")
RNG = np.random.default_rng(0)
X = strangers(RNG, 500, RNG.uniform(0.1, 0.9, 1500))


def assert_unbiased_and_covering(estimates, errors, truth):
    """The traits are independent. With 600, coverage has a standard error of 0.009."""
    z = (estimates - truth) / errors
    assert abs(estimates.mean() - truth) < 0.01 + 3 * errors.mean() / np.sqrt(len(z))
    assert 0.92 < np.mean(np.abs(z) < 1.96) < 0.98


@pytest.mark.parametrize(("h2", "lost"), [(0, 0), (0.4, 0), (0.4, 0.1), (0.9, 0)])
def test_among_strangers(h2, lost):
    rng = np.random.default_rng(1)
    y = heritable(rng, X, 600, h2)
    y[rng.random((len(y), 6)).repeat(100, axis=1) < lost] = np.nan
    found = genvox.heritability(X, y, ancestry=0).traits
    assert_unbiased_and_covering(found["h2"], found["se"], h2)
    if not h2:
        assert 0.025 < np.mean(found["p"] < 0.05) < 0.08 and "home" not in found


@pytest.mark.parametrize(("h2", "home"), [(0.5, 0), (0.4, 0.3), (0, 0.4)])
def test_twins_have_their_home_told_from_their_genes(h2, home):
    x, pair = twins(2, p=6000)
    y = heritable(np.random.default_rng(3), x, 600, h2, home, pair)
    found = genvox.heritability(x, y, **places(6000)).traits
    assert_unbiased_and_covering(found["h2"], found["se"], h2)
    assert_unbiased_and_covering(found["home"], found["home_se"], home)
    if home:
        together = genvox.heritability(x, y[:, :50], home=False)
        assert together.mean > h2 + home / 2 and "counts towards" in " ".join(together.notes)


def test_a_pedigree_gets_the_standard_estimate_unless_its_litters_count_for_much():
    (x, litter), rng = stock(4), np.random.default_rng(5)
    y = heritable(rng, x, 100, 0.5, 0.1, litter)
    usual, asked, named = (
        genvox.heritability(x, y, **own) for own in ({}, {"home": True}, {"families": litter})
    )
    assert "home" not in usual.traits and usual.ancestry_components == 0
    assert usual.mean > asked.mean == pytest.approx(usual.traits["h2_beside_home"].mean())
    assert (named.mean, named.traits["home"].mean()) == pytest.approx((0.5, 0.1), abs=0.04)
    assert asked.mean == pytest.approx(0.5, abs=0.04)

    # So few founders make some litters as alike as siblings, and their homes then merge.
    y = heritable(rng, x, 100, 0, 0.3, litter)
    by_litter, standard = (genvox.heritability(x, y, home=own) for own in (None, False))
    assert by_litter.mean < standard.mean / 3 and by_litter.traits["selected"].mean() < 0.05


def test_ancestry_is_not_taken_for_heritability():
    rng = np.random.default_rng(6)
    x, y, _ = ancestries(rng, 0.3 * rng.standard_normal((600, 100)))
    adjusted, not_so = (
        genvox.heritability(x, y, ancestry=own, **places(4000)) for own in (None, 0)
    )
    assert adjusted.ancestry_components and adjusted.mean < not_so.mean / 2


def test_the_error_of_the_mean_allows_for_correlated_traits():
    rng, z = np.random.default_rng(7), []
    for _ in range(40):
        y = 0.8 * heritable(rng, X[:200, :300], 1, 0.3) + 0.6 * heritable(
            rng, X[:200, :300], 30, 0.3
        )
        found = genvox.heritability(X[:200, :300], y, ancestry=0)
        z.append((found.mean - 0.3) / found.mean_se)
    assert 0.7 < np.std(z) < 1.35 and found.mean_se > 2 * found.traits["se"].mean() / 30**0.5


@pytest.mark.parametrize("has_homes", [False, True])
def test_genetic_correlations_are_not_those_of_the_traits(has_homes):
    rng, x = np.random.default_rng(8), twins(9, 400)[0] if has_homes else X[:, :300]
    effects = rng.standard_normal((x.shape[1], 150, 2)) @ np.linalg.cholesky([[1, 0.5], [0.5, 1]]).T
    noise = rng.standard_normal((len(x), 150, 2)) @ np.linalg.cholesky([[1, -0.5], [-0.5, 1]]).T
    y = z_scores(x) @ effects.reshape(-1, 300) / x.shape[1] ** 0.5 + 0.7 * noise.reshape(-1, 300)
    pairs = genvox.heritability(x, y, ancestry=0).correlations
    own = pairs[(pairs["feature_a"] % 2 == 0) & (pairs["feature_b"] == pairs["feature_a"] + 1)]
    assert len(pairs) == 300 * 299 // 2 and own["rg"].mean() == pytest.approx(0.5, abs=0.04)
    assert own["rg"].std() == pytest.approx(own["se"].mean(), rel=0.2)


def test_a_large_cohort_is_taken_in_parts(monkeypatch):
    monkeypatch.setattr(model, "_MOST_PEOPLE", 250)
    found = genvox.heritability(X, heritable(np.random.default_rng(10), X, 600, 0.4))
    assert "in 2 parts" in " ".join(found.notes)
    assert_unbiased_and_covering(found.traits["h2"], found.traits["se"], 0.4)


def test_failed_scans_do_not_hide_heritability():
    y = heritable(np.random.default_rng(11), X, 100, 0.6)
    y[:3] = 30
    found, raw = (genvox.heritability(X, y, ancestry=0, transform=own) for own in (None, "none"))
    assert found.traits["ranked"].all() and found.mean > 0.5 > 0.3 > raw.mean


def test_traits_keep_their_names_and_order_and_a_small_cohort_is_told_so():
    y = pd.DataFrame(heritable(np.random.default_rng(12), X, 4, 0.5)[:100], columns=list("dcba"))
    y["c"], y.loc[5:, "a"] = 1.0, np.nan
    with pytest.warns(UserWarning, match="too small to tell"):
        found = genvox.heritability(X[:100], y)
    assert found.traits["feature"].tolist() == list("dcba")
    assert found.traits["h2"].isna().tolist() == [False, True, False, True]
    assert found.correlations[["feature_a", "feature_b"]].to_numpy().tolist() == [["d", "b"]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Y": np.ones((500, 2))}, "No measure has a heritability"),
        ({"X": np.ones((500, 20))}, "Check that they vary"),
        ({"home": True}, "no two people are known to share one"),
        ({"transform": "rank"}, "heritability.transform"),
        ({"families": [1, 2]}, "one label for each"),
    ],
)
@pytest.mark.filterwarnings("ignore:The variants are too few")
def test_bad_arguments_are_explained(change, message):
    with pytest.raises(InputError, match=message):
        genvox.heritability(**{"X": X, "Y": X[:, :2]} | change)


@pytest.mark.skipif(not related_cohorts.GEMMA_EXAMPLES.is_dir(), reason="needs Debian's gemma-doc")
def test_the_mice_give_gemmas_estimate_for_cd8():
    """GEMMA's demo has 0.6088 (0.0328) from centred SNPs, and so z-scored ones come close."""
    x, _, fam = related_cohorts.read_mice()
    known = fam[5].notna().to_numpy()
    x = x[known][:, np.abs(x[known].mean(axis=0) - 1) < 0.98]
    (row,) = genvox.heritability(x, fam.loc[known, [5]]).traits.itertuples()
    assert row.h2 == pytest.approx(0.6088, abs=0.015) and row.se == pytest.approx(0.0328, rel=0.05)
