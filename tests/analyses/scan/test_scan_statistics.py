"""The scan's statistics against statsmodels, PLINK 2, simulation and a planted truth."""

import warnings

import allel
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sides import call_plink, random_counts, save_bed
from statsmodels.multivariate.manova import MANOVA
from statsmodels.regression.linear_model import OLS

import genvox
from benchmarks.calibration import scan as cohorts
from genvox import InputError
from genvox.stats import tails

pytestmark = pytest.mark.filterwarnings("ignore:The variants are too few")


def correlated(rng, n, q):
    """A global factor, and pairs of traits that are alike."""
    pairs = rng.standard_normal((n, -(-q // 2))).repeat(2, axis=1)[:, :q]
    return rng.standard_normal((n, 1)) + pairs + 0.6 * rng.standard_normal((n, q))


def cohort(seed=0, n=400, p=1000, q=20):
    rng = np.random.default_rng(seed)
    return cohorts.strangers(rng, n, rng.uniform(0.2, 0.8, p)), correlated(rng, n, q)


def scan(x, y, **options):
    return genvox.scan(x, y, **cohorts.places(x.shape[1]) | options)


def z_score(x):
    return (x - x.mean(axis=0)) / x.std(axis=0)


def selected(found):
    return found.loci[found.loci["selected"]]


def test_the_all_traits_test_is_manova():
    x, y = cohort(n=150, p=40, q=12)
    z = np.random.default_rng(1).standard_normal((150, 3))
    y[:, :4] += 0.5 * x[:, [7]]
    found = scan(x, y, covariates=z, transform="none", ancestry=0)
    for j in range(0, 40, 7):
        design = np.column_stack([np.ones(150), z, x[:, j]])
        result = MANOVA(y, design).mv_test([("snp", np.eye(5)[[4]])]).results["snp"]["stat"]
        expected = result.loc["Wilks' lambda", "Pr > F"]
        assert found.variants["p_spread"][j] == pytest.approx(expected, rel=1e-3)


def test_single_traits_agree_with_plink2(plink2, tmp_path):
    rng = np.random.default_rng(2)
    x, y, z = random_counts(60, 300).T, correlated(rng, 300, 3), rng.standard_normal((300, 2))
    y[:, 1] += 2 * z_score(x)[:, 20]

    def glm(x, y):
        ids = pd.Index([f"s{k:03}" for k in range(300)], name="IID")
        for name, values in {"y": y, "z": z}.items():
            table = pd.DataFrame(values, ids).add_prefix(name).reset_index()
            table.insert(0, "FID", table["IID"])
            table.to_csv(tmp_path / name, sep="\t", index=False, na_rep="NA")
        files = ["--pheno", tmp_path / "y", "--covar", tmp_path / "z"]
        bed = save_bed(tmp_path / "g.bed", x.T).with_suffix("")
        call_plink(
            plink2, tmp_path / "o", "--bfile", bed, *files, "--glm", "hide-covar", "omit-ref"
        )
        return [pd.read_csv(tmp_path / f"o.y{k}.glm.linear", sep="\t") for k in range(3)]

    alone = genvox.scan(x, y[:, 1], covariates=z, transform="none", ancestry=0)
    np.testing.assert_allclose(alone.variants["p_focal"], glm(x, y)[1]["P"], rtol=2e-3)

    x[rng.random(x.shape) < 0.03], y[rng.random(y.shape) < 0.1] = np.nan, np.nan
    found = genvox.scan(x, y, covariates=z, transform="none", ancestry=0)
    locus, lead = found.loci.loc[0, ["locus", "lead"]]
    ours = found.traits[found.traits["locus"] == locus].sort_values("feature")
    theirs = pd.DataFrame([table.loc[lead] for table in glm(x, y)])
    np.testing.assert_allclose(
        ours[["n", "beta", "se", "p"]], theirs[["OBS_CT", "BETA", "SE", "P"]], rtol=1e-3
    )


def test_effects_are_those_on_normal_scores():
    x, y = cohort(p=100, q=2)
    y[:, 0] = np.exp(y[:, 0] + x[:, 5])
    row = scan(x, y).traits.iloc[0]
    scores = stats.norm.ppf((stats.rankdata(y[:, 0]) - 0.5) / len(y))
    fit = OLS(scores, np.column_stack([np.ones(len(y)), x[:, 5]])).fit()
    assert (row["beta"], row["se"]) == pytest.approx((fit.params[1], fit.bse[1]))


@given(st.floats(0, 0.999), st.integers(1, 50), st.integers(60, 5000))
def test_evidence_is_the_f_test(share, k, df):
    expected = -stats.f.logsf(share / (1 - share) * (df - k) / k, k, df - k)
    (evidence,) = tails.share_evidence(np.array([share]), k, df)
    assert (
        evidence == pytest.approx(expected, rel=1e-3, abs=1e-6)
        if expected < 690
        else evidence > 689
    )


def test_evidence_keeps_rising_where_p_is_zero():
    evidence = tails.share_evidence(np.linspace(0.01, 0.9, 400), 20, 10_000)
    assert np.isfinite(evidence).all() and (np.diff(evidence) > 0).all() and evidence[-1] > 5000


@pytest.mark.parametrize("copies", [1, 25])
def test_the_best_of_correlated_traits_is_calibrated(copies):
    rng, n = np.random.default_rng(3), 80
    y = rng.standard_normal((100 // copies, n)).repeat(copies, axis=0) + 0.2 * rng.standard_normal(
        (100, n)
    )
    y, x = (
        each / np.linalg.norm(each, axis=1, keepdims=True)
        for each in (y, rng.standard_normal((100_000, n)))
    )
    null = tails.BestOf.simulate(y.astype(np.float32), np.empty((n, 0), np.float32), n, rng)
    p = np.exp(-null.evidence(tails.share_evidence(((x @ y.T) ** 2).max(axis=1), 1, n)))
    assert [np.mean(p < level) / level for level in (0.5, 0.05, 0.005)] == pytest.approx(
        [1] * 3, abs=0.15
    )


def test_combining_keeps_equal_tests_and_ignores_absent_ones():
    evidence = np.array([[0.5, 5, 900, np.nan], [0.5, np.nan, 900, np.nan]])
    assert tails.cauchy(evidence, [0.7, 0.3]) == pytest.approx([0.5, 5, 900, 0])


def test_each_kind_of_effect_is_found_by_its_test():
    x, y = cohort(n=800, q=40)
    z, rng = z_score(x), np.random.default_rng(4)
    y[:, :2] = rng.standard_normal((800, 2)) + 0.3 * z[:, [110]] * [1, 0]
    y += 0.045 * z[:, [410]] * np.tile([1, -1], 20) * rng.choice([-1, 1], 20).repeat(2)
    found = scan(x, y)
    assert dict(selected(found)[["lead", "test"]].to_numpy()) == {110: "focal", 410: "spread"}
    carried = found.traits[found.traits["selected"]]
    assert set(carried.loc[carried["locus"] == found.variants["locus"][110], "feature"]) == {0}
    assert {110, 410} <= set(found.credible_sets["variant"])
    assert (found.credible_sets.groupby("locus")["probability"].sum() >= 0.95).all()
    assert found.loci["genome_wide"].tolist() == (found.p[found.loci["lead"]] <= 5e-8).tolist()


def test_a_shared_pattern_finds_loci_that_no_other_test_does():
    causal, by_pattern, otherwise = np.arange(10, 1000, 100), 0, 0
    for seed in range(3):
        x, y = cohort(seed, n=800, q=80)
        y[:, 0:16:2] += 0.075 * z_score(x)[:, causal].sum(axis=1, keepdims=True)
        found = scan(x, y)
        hits = selected(found).query("test == 'shared'")["locus"]
        by_pattern += hits.isin(found.variants["locus"][causal]).sum()
        otherwise += (found.variants.loc[causal, ["p_focal", "p_spread"]] < 5e-4).any(axis=1).sum()
    assert by_pattern >= 20 and by_pattern >= 2 * otherwise


def test_a_chromosome_has_no_say_in_its_own_pattern():
    x, y = cohort()
    other = x.copy()
    other[:, 1:50] = np.digitize(y[:, np.arange(49) % 20], [-1, 1])  # the rest of chromosome 1
    direction = []
    for each in (x, other):
        variants = cohorts.as_variants(each, **cohorts.places(1000))
        ready = cohorts._prepare(variants, y, np.empty((400, 0)), 0)
        pieces = cohorts.model.scan_pieces(variants, ready, ready.loci.pieces(400))
        direction.append(cohorts.model.add_shared(variants, ready, pieces).patterns)
    np.testing.assert_allclose(direction[0][0].scores, direction[1][0].scores, atol=1e-5)
    assert not np.allclose(direction[0][1].scores, direction[1][1].scores, atol=1e-2)


def test_a_locus_in_ld_with_a_strong_one_is_not_a_second_finding():
    x, y = cohort(n=1000)
    shadow = np.random.default_rng(5).random(1000) < 0.35
    x[shadow, 600] = x[shadow, 10]
    y[:, 0] += 2 * z_score(x)[:, 10]
    found = scan(x, y)
    assert found.p[600] < 1e-8 and selected(found)["lead"].tolist() == [10]
    assert found.loci.set_index("locus").loc[found.variants["locus"][600], "given_locus"] == 1


def test_loci_follow_the_reach_of_ld_and_not_the_traits():
    rng = np.random.default_rng(6)
    cross = np.cumsum(rng.random((300, 2, 100)) < 0.02, axis=2) + rng.integers(2, size=(300, 2, 1))
    x = np.hstack([(cross % 2).reshape(300, 200), rng.integers(2, size=(300, 100))]).astype(float)
    places = {
        "chromosomes": np.repeat([1, 2, 3], 100),
        "positions": np.tile(np.arange(1, 101), 3) * 10**5,
    }
    first, second = (genvox.scan(x, correlated(rng, 300, 4), **places).loci for _ in range(2))
    sizes = first.groupby("chrom").size()
    assert sizes[1] == sizes[2] == 1 and sizes[3] >= 4
    assert (first["end"] - first["start"]).min() >= 1e6
    assert sorted(first["start"]) == sorted(second["start"])


def test_more_traits_than_people():
    x, _ = cohort(n=200, p=400)
    y = correlated(np.random.default_rng(7), 200, 3000)
    y[:, 2500:2510] += 1.2 * z_score(x)[:, [50]]
    found = scan(x, y)
    assert selected(found)["lead"].tolist() == [50] and "clusters" in " ".join(found.notes)
    assert set(found.traits["feature"][:10]) == set(range(2500, 2510))
    null = found.variants.drop([50, 51])
    assert stats.kstest(null["p_spread"][::2], "uniform").pvalue > 0.001


def test_missing_values_dosages_and_constant_columns():
    x, y = cohort()
    rng, x = np.random.default_rng(8), x.astype(float)
    y[:, 3] += z_score(x)[:, 200]
    x = x + rng.normal(0, 0.1, x.shape)
    x[rng.random(x.shape) < 0.03], y[rng.random(y.shape) < 0.2] = np.nan, np.nan
    x[:, 0], x[:, 1], y[:, 0], y[:, 1] = 1, np.nan, 7, np.nan
    found = scan(x, y)
    assert selected(found)["lead"][0] == 200 and found.traits["feature"][0] == 3
    assert found.p[:2].tolist() == [1, 1] and (found.p > 0).all() and (found.p <= 1).all()
    assert "2 of 20 traits are left out" in " ".join(found.notes)


@settings(max_examples=4)
@given(st.integers(0, 100))
def test_the_order_of_columns_and_the_counted_allele_change_nothing(seed):
    x, y = cohort(seed, n=200, p=200, q=6)
    order, places = np.random.default_rng(seed).permutation(200), cohorts.places(200)
    moved = {name: each[order] for name, each in places.items()}
    first, second = (
        scan(x, y, ancestry=0),
        genvox.scan(2 - x[:, order], 10 * y + 3, **moved, ancestry=0),
    )
    np.testing.assert_allclose(second.p, first.p[order], rtol=1e-2)


@pytest.mark.parametrize("places", [{}, {"chromosomes": ["1"] * 1000, "positions": range(1000)}])
def test_without_other_chromosomes_it_does_what_it_can(places):
    x, y = cohort()
    y[:, 0] += z_score(x)[:, 300]
    found = genvox.scan(x, y, **places)
    assert selected(found)["lead"][0] == 300 and found.variants["p_shared"].isna().all()
    assert "shared test is left out" in " ".join(found.notes)


def test_a_genotype_array_of_scikit_allel_is_read_as_counts():
    x, y = cohort(n=120, p=60, q=4)
    calls = np.stack([x.T > 0, x.T > 1], axis=2).astype(np.int8)
    calls[3, :5], x[:5, 3] = -1, -127
    array, floats = allel.GenotypeArray(calls), np.where(x < 0, np.nan, x)
    np.testing.assert_array_equal(genvox.scan(array, y).p, genvox.scan(x, y).p)
    pd.testing.assert_frame_equal(
        genvox.univariate_tests(array, y[:, 0]), genvox.univariate_tests(x, y[:, 0])
    )
    np.testing.assert_allclose(
        genvox.fdr_scca(array, y).x_pvalues, genvox.fdr_scca(floats, y).x_pvalues
    )
    for model, target in ((genvox.SparseCCA(bound=0.5), y), (genvox.SparseRegression(), y[:, 0])):
        assert model.fit(array, target).score(array, target) == pytest.approx(
            model.fit(floats, target).score(floats, target), rel=1e-4
        )


def test_the_detectable_effect_is_found_about_four_times_in_five():
    x, y = cohort(n=300, p=200, q=10)
    share, hits = scan(x, y, ancestry=0).detectable["focal"], []
    for seed in range(60):
        x = cohort(seed, n=300, p=200)[0]
        y = np.random.default_rng([seed, 1]).standard_normal((300, 10))
        y[:, 0] += np.sqrt(share / (1 - share)) * z_score(x)[:, 100]
        found = scan(x, y, ancestry=0)
        hits.append(found.variants["locus"][100] in set(selected(found)["locus"]))
    assert np.mean(hits) == pytest.approx(0.8, abs=0.15)


@pytest.mark.parametrize("design", cohorts.DESIGNS)
def test_null_p_values_hold_their_level(design):
    y = z_score(correlated(np.random.default_rng(9), 600, 60))
    p = np.concatenate([p for _, p, _ in cohorts.scanned(cohorts.DESIGNS[design], y, range(3))])
    assert 0.3 < np.mean(p < 0.01) / 0.01 < 1.5


def test_ancestry_misleads_unless_it_is_adjusted_for_and_is_then_warned_of():
    rng = np.random.default_rng(10)
    x, y, _ = cohorts.ancestries(rng, z_score(correlated(rng, 600, 60)))
    with pytest.warns(UserWarning, match="inflated along the whole genome"):
        assert np.mean(scan(x, y, ancestry=0).p < 0.01) > 0.1
    with warnings.catch_warnings(action="error"):
        found = scan(x, y)
    assert found.ancestry_components >= 2 and found.inflation["lambda_gc"].max() < 1.2


def test_one_regions_haplotypes_are_not_taken_for_ancestry():
    x, y = cohort(p=2000)
    noisy = np.random.default_rng(11).random((400, 100)) < 0.45
    x[:, 1:101] = np.where(noisy, x[:, 1:101], x[:, [0]])  # an inversion that pruning cannot remove
    y[:, 0] += z_score(x)[:, 0]
    found = scan(x[:, np.r_[:100, 101:2000, 100]], y)
    assert found.ancestry_components == 0 and found.p[0] < 1e-8


def test_relatives_mislead_unless_they_are_allowed_for():
    rng = np.random.default_rng(12)
    x, y, _ = cohorts.relatives(rng, z_score(correlated(rng, 600, 60)))
    variants = cohorts.as_variants(x, **cohorts.places(3000))
    ready = cohorts._prepare(variants, y, np.empty((600, 0)), 0)
    ignored = cohorts.model.scan_pieces(variants, ready, ready.loci.pieces(600))["evidence"][:, 2]
    found = scan(x, y)
    assert tails.inflation(ignored) > 5 and found.inflation["lambda_gc"].max() < 1.2
    assert "600 people in 300 families" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"positions": [1, 2]}, "one value for each of the 20 columns"),
        ({"positions": np.linspace(1, 2, 20)}, "whole numbers of base pairs"),
        ({"q": 5}, "scan.q"),
        ({"transform": "rank"}, "Did you mean 'rank_normal'|Choose from"),
        ({"covariates": np.eye(50)[:, :45]}, "too few to scan"),
        ({"Y": np.ones((50, 2))}, "No trait can be scanned"),
        ({"Y": np.ones((49, 2))}, "49 rows"),
        ({"X": np.ones((50, 20))}, "No variant can be scanned"),
    ],
)
def test_bad_arguments_are_explained(change, message):
    x, y = cohort(n=50, p=20, q=3)
    with pytest.raises(InputError, match=message):
        genvox.scan(**{"X": x, "Y": y} | change)


def test_the_trial_is_passed_on_real_measures(shared):
    from benchmarks import trial, trial_design

    traits = trial_design.abide(shared)
    for scenario in ("spread", "loci", "poly"):
        result = trial.outcome(trial_design.draw(traits, scenario, 0, shared), 0.05, 0)
        assert result["Found"][0] >= 0.8, scenario
