"""Screened starts, whitening and `auto`, on data with large LD blocks and a global factor."""

import json

import numpy as np
import pandas as pd
import pytest
from whole_studies import build, plant, run_fdr, run_scca, table, unkind

from benchmarks import trial_cca, trial_design
from benchmarks.calibration import permutation
from genvox import InputError, SparseCCA, fdr_scca
from genvox.analyses.scca import jobs, shortlists
from genvox.analyses.scca.section import scca_section
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import choose, permuted_searches
from genvox.core import design as designs
from genvox.io.saved_model import SavedModel
from genvox.stats.adjust import design_of
from genvox.stats.permutation import Permutations, best_p_value
from genvox.stats.transforms import rank_normal

FOCAL, SPREAD = [0.4, 0.4], np.resize([0.085, -0.085], 20)
UNTESTED = {"permutations": 0, "resamples": 0}


def top(model, component=0):
    return np.abs(model.x_weights_[:, component]).argmax()


@pytest.mark.parametrize("method", ["l1", "fused", "group", "l1_s2cca"])
def test_screened_starts_find_what_the_singular_vector_misses(method):
    found = {"screened": 0, "svd": 0}
    for seed in range(4):
        x, y = unkind(seed)
        grid = {
            "sparsity": [0.8],
            **{"fused": {"fusion": [0.5]}, "l1_s2cca": {"ridge": [1]}}.get(method, {}),
        }
        for init in found:
            model = SparseCCA((method, "l1"), grid=grid, init=init)
            found[init] += top(model.fit(x, plant(x, y, [7], FOCAL))) == 7
    assert found["screened"] == 4 > found["svd"]


def test_the_start_is_screened_unless_there_is_a_bound():
    def is_screened(**settings):
        return SccaSpec.of({"method": "l1", **settings}).is_screened

    assert is_screened() and is_screened(init="screened", grid={"bound": 0.2})
    assert not is_screened(init="svd") and not is_screened(grid={"imaging_bound": 0.2})
    released = SccaSpec.of({"method": "l1", "init": "svd"}).cells
    assert [cell["sparsity"] for cell in released] == [0.8, 0.6, 0.45, 0.3, 0.15]


def test_auto_whitens_for_a_spread_effect_and_predicts_new_people():
    x, y = unkind(0, n=1000)
    y = plant(x, y, [7], SPREAD)
    model = SparseCCA("auto").fit(x[:500], y[:500])
    assert model.best_params_["whiten"] and list(np.flatnonzero(model.x_weights_)) == [7]
    assert model.score(x[500:], y[500:]) > 0.3
    assert model.score(x[:500], y[:500]) == pytest.approx(model.correlations_[0])
    assert np.corrcoef(model.y_loadings_[:20, 0], SPREAD)[0, 1] > 0.8


def test_auto_is_blind_to_the_scale_of_traits_and_shares_weight_among_copies():
    x, y = unkind(1)
    x[:, 9], y = 2 - x[:, 7], plant(x, y, [7], FOCAL)
    plain, bent = (SparseCCA("auto", cv=3).fit(x, each) for each in (y, np.exp(y)))
    np.testing.assert_array_equal(plain.y_weights_, bent.y_weights_)
    np.testing.assert_allclose(plain.x_weights_[[7, 9], 0], [0.5**0.5, -(0.5**0.5)])


@pytest.mark.parametrize("settings", [{"method": "auto", "cv": 2}, {"sparsity": 0.8}])
def test_a_second_component_is_screened_for_anew(settings):
    x, y = unkind(2)
    y = plant(x, plant(x, y, [7], [0.7, 0.7]), [30], [0, 0, 0, 0.5, 0.5])
    model = SparseCCA(n_components=2, **settings).fit(x, y)
    assert [top(model, k) for k in range(2)] == [7, 30]


@pytest.mark.parametrize("method", ["l1", "group", "gn"])
def test_a_structured_method_may_whiten(method):
    x, y = unkind(3, n=1000)
    y = plant(x, y, [7], SPREAD)
    grid = {"x_sparsity": [0.8], "y_sparsity": [0.3], **{"gn": {"smoothing": [1]}}.get(method, {})}
    model = SparseCCA(("l1", method), grid=grid, whiten="tune", cv=2).fit(x[:600], y[:600])
    assert model.best_params_["whiten"] and top(model) == 7 and model.score(x[600:], y[600:]) > 0.25


@pytest.mark.parametrize("shape", [(30, 1, 1), (12, 40, 60), (40, 3, 2)])
def test_auto_takes_tiny_constant_and_incomplete_data(shape):
    n, p, q = shape
    rng = np.random.default_rng(0)
    x, y = (np.c_[np.ones(n), rng.standard_normal((n, size))] for size in (p, q))
    x[0, 1] = y[1, 1] = np.nan
    model = SparseCCA("auto", n_components=2).fit(x, y)
    assert np.isfinite(model.transform(x, y)).all() and model.correlations_[0] > 0
    assert not model.x_weights_[0].any() and not model.y_weights_[0].any()
    with pytest.warns(UserWarning, match="no weights"):
        assert SparseCCA("auto").fit(x, np.ones((n, 2))).score(x, np.ones((n, 2))) == 0


def test_auto_prefers_the_sparser_of_cells_that_tie():
    score, error = np.array([0.1, 0.27, 0.3]), np.array([0.2, 0.01, 0.04])
    assert [choose(SccaSpec(method=name), score, error) for name in ("auto", "l1")] == [1, 2]


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"init": "svd"}, "does not take `init: svd`"),
        ({"genetics": {"method": "l1"}}, "fits both sides"),
        ({"method": "l1", "imaging": {"method": "auto"}}, "fits both sides"),
        ({"grid": {"size": [0.5]}}, "counts features"),
        ({"grid": {"sparsity": [0.5]}}, "no parameter 'sparsity'"),
        ({"method": "l1", "init": "random"}, "no init 'random'"),
        ({"whiten": "always"}, "true, false or 'tune'"),
    ],
)
def test_settings_that_do_not_fit_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        SccaSpec.of({"method": "auto", **settings})


@pytest.mark.parametrize("method", ["auto", "l1", "gn"])
def test_p_values_of_the_search_are_uniform(method):
    p = [permutation.null_p_value("all three", run, 9, method=method) for run in range(60)]
    assert permutation.uniformity(np.array(p), 9) > 0.003


def test_a_method_that_allows_for_correlated_traits_is_tested_beyond_their_global_factor():
    x, y = unkind(4)
    sides, n = (design_of(x), design_of(plant(x, y, [7], 1.3 * SPREAD))), len(x)
    shuffles = Permutations(np.empty((n, 0)), np.arange(n), np.zeros(n, int), [0])
    p = {
        method: best_p_value(
            permuted_searches(SccaSpec.of({"method": method}), shuffles, *sides, range(20))
        )
        for method in ("l1_s2cca", "fused")
    }
    assert p["l1_s2cca"] == 0.05 < p["fused"]


def test_a_structured_model_that_holds_in_new_people_is_significant(tmp_path):
    x, y = unkind(4)
    grid = {"sparsity": [0.3, 0.6], "fusion": [0.5]}
    settings = {"method": "fused", "grid": grid, "permutations": 19, "resamples": 0}
    layout = build(tmp_path, x, plant(x, y, [7], FOCAL), analyses={"a": settings})
    scca_section(analysis := run_scca(layout, "a"))
    row = table(analysis, "components").iloc[0]
    assert row["test_r"] > 0.2 and row["p"] == 0.05
    assert "could be chance" not in analysis.part.section.read_text()


def test_the_report_says_when_a_model_misses_the_association_that_its_test_found(tmp_path):
    x, y = unkind(4)
    settings = {"method": "l1", "grid": {"sparsity": [0.01]}, "permutations": 19, "resamples": 0}
    layout = build(tmp_path, x, plant(x, y, [7], FOCAL), analyses={"a": settings})
    scca_section(analysis := run_scca(layout, "a"))
    row = table(analysis, "components").iloc[0]
    assert row["p"] == 0.05 and row["test_r"] < 2 / np.sqrt(len(x))
    assert "could be chance" in analysis.part.section.read_text()


def test_a_study_has_all_tables_a_report_and_a_model_that_applies(tmp_path):
    x, y = unkind(4)
    y = plant(x, y, [7], 1.3 * SPREAD)
    analyses = {"a": {"method": "auto", "permutations": 19, "resamples": 4}}
    layout = build(tmp_path, x, y, analyses=analyses)
    scca_section(analysis := run_scca(layout, "a"))
    row = table(analysis, "components").iloc[0]
    assert row["p"] == 0.05 and row["test_r"] > 0.3 and row["whiten"] and row["genetics_size"] == 1
    assert table(analysis, "weights").iloc[0][["feature", "frequency"]].tolist() == ["snp7", 1]
    loadings = table(analysis, "loadings")
    assert len(loadings) == 40 and loadings["feature"][:10].str[1:].astype(int).max() < 20
    assert "whitened pattern" in analysis.part.section.read_text()

    path = analysis.part.results / "model.json"
    assert json.loads(path.read_text())["format_version"] == 2
    terms = SavedModel.load(path).imaging
    values = rank_normal(y.T)[terms["feature"].str[1:].astype(int)] - terms[["mean"]].to_numpy()
    scores = table(analysis, "scores")["imaging_score"]
    np.testing.assert_allclose(terms["coefficient"] @ values, scores, atol=1e-5)


@pytest.fixture
def large(monkeypatch):
    """Every study counts as large, and only a part of its SNPs is kept."""
    monkeypatch.setattr(shortlists, "MOST_WORK", 0)
    monkeypatch.setattr(jobs, "POOL", 50)
    monkeypatch.setattr(jobs, "_NARROWED_VALUES", 40_000)


@pytest.mark.parametrize("method, outer", [("auto", 3), ("l1", 2), ("fused", 3)])
def test_a_large_study_is_screened_once(method, outer, large, tmp_path, monkeypatch):
    x, y = unkind(5)
    monkeypatch.setattr(designs, "MAX_DENSE_BYTES", 500_000)
    grid = {"fused": {"sparsity": [0.8], "fusion": [0.5]}}.get(method, {})
    analyses = {"a": {"method": method, "grid": grid, "permutations": 19, "resamples": 2}}
    y = plant(x, y, [207], [0.6, 0.6])
    analysis = run_scca(build(tmp_path, x, y, analyses=analyses, folds={"outer": outer}), "a")
    assert len(analysis.kept(np.arange(400))) == {"auto": 50, "l1": 100, "fused": 400}[method]
    assert table(analysis, "weights")["feature"][0] == "snp207"
    row = table(analysis, "components").iloc[0]
    assert row["p"] == pytest.approx(0.05) and row["test_r"] > 0.35


@pytest.mark.slow
def test_a_large_study_without_an_effect_keeps_its_error_rate(large, tmp_path):
    analyses, p = {"a": {"method": "auto", "permutations": 39, "resamples": 0}}, []
    for seed in range(200):
        x, y = unkind(seed, n=240, p=200, q=12)
        age = np.random.default_rng([seed, 1]).standard_normal((240, 1))
        people = pd.DataFrame(age, columns=["age"])
        layout = build(tmp_path / str(seed), x + age, y + age, people, analyses=analyses)
        p.append(table(run_scca(layout, "a"), "components")["p"][0])
    print(f"p is at most 0.05 in {np.mean(np.less_equal(p, 0.05)):.1%} of runs")
    for level in (0.05, 0.25):
        assert np.mean(np.less_equal(p, level)) <= level + 2 * np.sqrt(level * (1 - level) / 200)


@pytest.mark.parametrize("is_large", [False, True])
def test_held_out_people_cannot_change_a_fold(is_large, request, tmp_path):
    if is_large:
        request.getfixturevalue("large")
    x, y = unkind(6, n=240)
    people = pd.DataFrame({"site": np.resize(list("abc"), 240), "age": np.arange(240) % 17})
    config = {"analyses": {"a": {"method": "auto", **UNTESTED}}, "people": people}
    config["imaging"] = {"harmonise": {"site": "site"}}
    first = run_scca(build(tmp_path / "a", x, y, **config), "a")
    held = first.people.split(1)[1]
    x[held], y[held] = x[held[::-1]], 5 * plant(x, y, [3], [9])[held]
    second = run_scca(build(tmp_path / "b", x, y, **config), "a")
    np.testing.assert_array_equal(first.fit_of(1).weights, second.fit_of(1).weights)
    np.testing.assert_array_equal(first.tuning_scores(1)["score"], second.tuning_scores(1)["score"])
    assert not np.array_equal(first.tuning_scores(2)["score"], second.tuning_scores(2)["score"])


def test_fdr_discovers_a_spread_effect_through_auto(tmp_path):
    x, y = unkind(7, n=900)
    y = plant(x, y, [7], 1.3 * SPREAD)
    assert 7 not in fdr_scca(x, y).x_selected
    found = fdr_scca(x, y, preliminary={"method": "auto"})
    assert found.x_qvalues[7] < 1e-6 and len(found.x_selected) <= 3
    analyses = {"a": {"method": "fdr", "preliminary": {"method": "auto"}}}
    discoveries = table(run_fdr(build(tmp_path, x, y, analyses=analyses), "a"), "discoveries")
    assert discoveries.iloc[0][["feature", "selected"]].tolist() == ["snp7", True]


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["focal", "spread", "loci", "poly"])
def test_auto_passes_a_run_of_the_trial(scenario, shared):
    study = trial_design.draw(trial_design.abide(shared), scenario, 0, shared)
    result = trial_cca.run(SccaSpec(method="auto"), study, scenario, 0)
    assert result["found"] and result["snps"] <= 20 and result.get("r", 1) > 0.2
