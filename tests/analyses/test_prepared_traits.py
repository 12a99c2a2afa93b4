"""`imaging.transform` and `imaging.harmonise` reach every analysis."""

import json

import numpy as np
import pandas as pd
import pytest
from sides import save_bed
from whole import Whole
from whole_studies import build, plant, run_fdr, run_scca, said, table

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.traits import store_traits
from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.stats.transforms import rank_normal
from genvox.study.config import read_study

N = 240
ANALYSES = {
    "cca": {"method": "l1", "grid": {"sparsity": 0.8}, "permutations": 0, "resamples": 0},
    "fdr": {"method": "fdr"},
    "lasso": {"method": "lasso", "traits": ["t0", "t1"]},
}
HARMONISE = {"harmonise": {"site": "Site"}}


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    x = rng.binomial(2, 0.3, (N, 30)).astype(float)
    people = pd.DataFrame({"site": np.resize([1, 2, 3], N), "age": rng.uniform(20, 80, N)})
    return x, plant(x, rng.standard_normal((N, 8)), [4], [0.8, 0.8]), people


def stored_traits(layout, fold):
    store_traits(analysis := Regression(layout, "lasso"))
    assert analysis.n_traits == 2
    return analysis.traits(range(2), fold), analysis.people.split(fold)[0]


def test_ranks_make_every_analysis_blind_to_scale(data, tmp_path):
    x, y, people = data
    config = {"imaging": {"transform": "rank_normal"}, "analyses": ANALYSES}
    plain, bent = (
        build(tmp_path / k, x, each, people, **config)
        for k, each in (("a", y), ("b", np.exp(3 * y)))
    )
    for run, name in ((run_scca, "cca"), (run_fdr, "fdr")):
        first, second = (table(run(layout, name), "weights") for layout in (plain, bent))
        pd.testing.assert_frame_equal(first, second)
        assert first["feature"][0] == "snp4"
        model = json.loads((bent.analysis(name).results / "model.json").read_text())
        assert (model["format_version"], model["transform"]) == (2, "rank_normal")
    for fold in (0, 2):
        traits, train = stored_traits(bent, fold)
        np.testing.assert_allclose(traits[:, train], rank_normal(y[train, :2].T), atol=1e-12)


def test_harmonising_removes_a_site_effect_from_every_analysis(data, tmp_path):
    x, y, people = data
    third = (people["site"] == 3).to_numpy()
    x[:, 9], y[third] = 2 * third, 3 * y[third] + 10
    config = {"covariates": {"columns": ["age"]}, "analyses": ANALYSES}
    raw = build(tmp_path / "a", x, y, people, **config)
    layout = build(tmp_path / "b", x, y, people, imaging=HARMONISE, **config)
    for run, name in ((run_scca, "cca"), (run_fdr, "fdr")):
        leads = [table(run(each, name), "weights")["feature"][0] for each in (raw, layout)]
        assert leads == ["snp9", "snp4"]
    assert (
        json.loads((layout.analysis("cca").results / "model.json").read_text())["format_version"]
        == 1
    )
    whole, held = (stored_traits(layout, fold)[0] for fold in (0, 1))
    assert abs(np.corrcoef(held[0], third)[0, 1]) < 0.15 and not np.allclose(whole, held)
    written = pd.read_csv(layout.cohort.results / "harmonised.tsv", sep="\t")
    np.testing.assert_allclose(written[["t0", "t1"]].T, whole, rtol=1e-9)
    assert not said(layout.cohort) and not (raw.cohort.results / "harmonised.tsv").exists()


def test_a_scan_takes_harmonised_values(data, tmp_path):
    x, y, people = data
    ids = pd.Index([f"s{k:03}" for k in range(N)], name="sample")
    pd.DataFrame(y + 50 * people[["site"]].to_numpy(), ids).add_prefix("t").to_csv(
        tmp_path / "y.csv"
    )
    people.set_axis(ids).to_csv(tmp_path / "people.csv")
    config = {
        "output": tmp_path / "out",
        "genetics": {"path": save_bed(tmp_path / "x.bed", x.T), "qc": False},
        "imaging": {"path": tmp_path / "y.csv", **HARMONISE},
        "covariates": {"path": tmp_path / "people.csv", "columns": ["age"]},
        "analyses": {"a": {"method": "scan", "transform": "none"}},
    }
    top = Whole(config).table("analyses/a/traits.tsv").iloc[0]
    assert top["beta"] == pytest.approx(0.8 / x[:, 4].std(), abs=0.3) and top["se"] < 0.2


def test_doubtful_sites_are_named(data, tmp_path):
    x, y, people = data
    people["site"] = ["alone", *["few"] * 3, None, *np.resize(["east", "west"], N - 5)]
    ancestry = np.random.default_rng(0).standard_normal((N, 2))
    config = {"imaging": HARMONISE, "covariates": {"columns": ["age"]}}
    part = build(tmp_path / "a", x, y, people, ancestry, **config).cohort
    for text in ("not harmonised: alone", "own differences: few", "1 people have no 'site'"):
        assert text in said(part).replace("'alone'", "alone").replace("'few'", "few")
    assert "training people" in said(part, "remarks") and "ancestry" not in said(part)
    ancestry[:, 1] += 2 * (people["site"] == "east")
    assert "Site and ancestry go" in said(
        build(tmp_path / "b", x, y, people, ancestry, **config).cohort
    )
    one = build(tmp_path / "c", x, y, people.assign(site="here"), **config)
    assert "Nothing is harmonised" in said(one.cohort)


def test_values_too_few_for_their_site_are_set_aside(data, tmp_path):
    x, y, people = data
    third = np.flatnonzero(people["site"] == 3)
    y[third] += 8
    y[third[2:], 0], y[third[3:], 1] = np.nan, np.nan
    config = {"imaging": HARMONISE, "covariates": {"columns": ["age"]}, "analyses": ANALYSES}
    with collect() as notes:
        layout = build(tmp_path, x, y, people, **config)
    assert "2 values of 't0' are not harmonised" in " ".join(notes.warnings)
    written = pd.read_csv(layout.cohort.results / "harmonised.tsv", sep="\t")
    assert written.iloc[third].count()[["t0", "t1", "t2"]].tolist() == [0, 3, 80]
    assert written["t0"].count() == 160
    for fold in range(4):  # in some, t1 has under three training values too
        traits = stored_traits(layout, fold)[0]
        assert np.nanmax(np.abs(traits - np.nanmedian(traits, axis=1, keepdims=True))) < 5
    assert table(run_scca(layout, "cca"), "weights")["feature"][0] == "snp4"


def test_a_site_column_must_exist(data, tmp_path):
    x, y, people = data
    with pytest.raises(InputError, match="Site"):
        build(tmp_path, x, y, people[["age"]], imaging=HARMONISE)
    with pytest.raises(InputError, match=r"no `covariates\.path`"):
        build(tmp_path, x, y, imaging=HARMONISE)


def test_the_keys_rerun_the_cohort_and_not_the_extraction():
    plain, ranked = (
        read_study({"genetics": {"path": "x.bed"}, "imaging": {"path": "y.tsv", "transform": each}})
        for each in ("none", "rank_normal")
    )
    assert plain.part_settings("imaging") == ranked.part_settings("imaging")
    assert plain.part_settings("cohort") != ranked.part_settings("cohort")
