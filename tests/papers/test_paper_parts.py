"""The generators, scores and configs behind the papers' experiments."""

import hashlib
import sys
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score
from studies import ROOT

from genvox.core.errors import InputError
from genvox.io.atomic import write_text
from genvox.io.layout import Layout
from genvox.io.tables.gene_sets import read_gmt
from genvox.papers import scores, yeast_data
from genvox.papers.config import overlay, resolve_paper
from genvox.papers.experiment import open_experiment
from genvox.papers.jobs import run_share
from genvox.simulate import chen, du
from genvox.stats.adjust import design_of
from genvox.study.config import resolve

CONFIGS = {
    path.stem: yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "config" / "papers").glob("*.yaml"))
}
PAPERS = [name for name, config in CONFIGS.items() if "paper" in config]
U, V = du.runs([(4, 0), (4, -2), (2, 1)]), du.runs([(3, 3), (9, 0)])


def experiment(folder, paper, name, **changes):
    settings = resolve_paper({**CONFIGS[paper], "size": "tiny"})["experiments"][name]
    return open_experiment(Layout(folder), name, settings | changes)


@pytest.mark.parametrize("own", du.GENERATORS.values())
def test_the_du_generator_has_the_stated_correlation_and_covariance(own):
    x, y, u, v = du.latent_design(np.random.default_rng(0), 100_000, U, V, 0.52, own, flip=True)
    assert np.corrcoef(x @ u, y @ v)[0, 1] == pytest.approx(0.52, abs=0.01)
    assert u.tolist() == [0, 0, 0, 0, 2, 2, -2, -2, 1, 1]
    assert np.linalg.matrix_rank(x[:50]) == (10 if own else 3)
    noise = du.level_noise(np.random.default_rng(0), 100_000, U, own)
    expected = (1 - own) * np.exp(-np.abs(U[:, None] - U)) + own * np.eye(len(U))
    np.testing.assert_allclose(np.cov(noise.T), expected, atol=0.02)


def test_chens_first_design_is_zero_on_five_groups():
    v = chen.groups_design(np.random.default_rng(0), unit_length=True).v
    assert (1 + np.flatnonzero(v == 0)).tolist() == [*range(9, 27), *range(57, 83)]


@given(st.lists(st.integers(-3, 3), min_size=10, max_size=10))
def test_auc_is_scikit_learns(weights):
    w = np.array(weights, dtype=float)
    assert scores.auc(w, U) == pytest.approx(roc_auc_score(U != 0, np.abs(w)))


def test_scores_on_cases_small_enough_to_count():
    selected, true = np.array([1, 1, 1, 0, 0], bool), np.array([1, 0, 0, 1, 0], bool)
    assert scores.proportions(selected, true) == {"fdp": 2 / 3, "tpp": 0.5}
    assert scores.pair_agreement(np.array([1.0, 1, 1, 0]), np.array([2.0, 2, 3, 3])) == 1 / 4
    assert scores.cosine(-U, U) == pytest.approx(1) and scores.cosine(0 * U, U) == 0


def test_a_size_changes_keys_and_null_removes_them():
    base = {"a": {"b": 1, "c": 2, "kept": None}, "d": [1, 2]}
    assert overlay(base, {"a": {"b": None}, "d": [3]}) == {"a": {"c": 2, "kept": None}, "d": [3]}


@pytest.mark.parametrize("size", ["tiny", "quick", "full"])
@pytest.mark.parametrize("paper", PAPERS)
def test_every_size_plans_valid_studies_and_some_runs(paper, size, tmp_path):
    for name, settings in resolve_paper({**CONFIGS[paper], "size": size})["experiments"].items():
        planned = open_experiment(Layout(tmp_path), name, settings)
        assert planned.share_files
        for study in planned.studies().values():
            assert study.targets and resolve(study.config)["output"].startswith(str(tmp_path))


@pytest.mark.parametrize("name", sorted(set(CONFIGS) - set(PAPERS)))
def test_the_ready_configs_are_ordinary_studies(name):
    assert resolve(CONFIGS[name])["analyses"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": "quik"}, "quick"),
        ({"only": "taus"}, "names no experiment 'taus'"),
        ({"seeds": 3}, "Unknown key `seeds`"),
    ],
)
def test_mistakes_in_a_config_are_named(change, message):
    with pytest.raises(InputError, match=message):
        resolve_paper(CONFIGS["du-tlp"] | change)


def test_runs_do_not_depend_on_the_number_of_jobs(tmp_path):
    tables = []
    for jobs in (1, 3):
        blocks = experiment(tmp_path / str(jobs), "gossmann", "blocks", jobs=jobs)
        for chunk in range(jobs):
            run_share(blocks, chunk)
        runs = pd.concat(map(pd.read_parquet, blocks.share_files))
        tables.append(runs.sort_values("task", kind="stable", ignore_index=True))
    pd.testing.assert_frame_equal(*tables)


def test_our_own_procedure_can_be_left_out_of_later_seeds(tmp_path):
    whole = experiment(tmp_path, "gossmann", "blocks", seed=4)
    brief = experiment(tmp_path, "gossmann", "blocks", seed=4, default_seeds=1)
    assert list(brief.run(1, 4)) == list(whole.run(1, 4))
    later = list(whole.run(1, 5))
    assert list(brief.run(1, 5)) == [row for row in later if row["method"] == "published"] != later


def stopped_after(count, planned):
    """Run the first share, and stop it in the run that follows `count` others."""
    run, left = planned.run, iter(range(count))
    planned.run = lambda **task: run(**task) if next(left, None) is not None else sys.exit()
    with pytest.raises(SystemExit):
        run_share(planned, 0)
    planned.run = Mock(wraps=run)
    return planned.share_files[0].with_suffix(".jsonl")


def test_a_stopped_share_goes_on_to_the_same_result(tmp_path):
    whole, parted = (experiment(tmp_path / name, "gossmann", "blocks") for name in "ab")
    run_share(whole, 0)
    journal = stopped_after(3, parted)
    journal.write_bytes(journal.read_bytes()[:-20])  # as if it was killed while it wrote the third
    run_share(parted, 0)
    assert [call.kwargs for call in parted.run.call_args_list] == parted.tasks()[2:]
    pd.testing.assert_frame_equal(*(pd.read_parquet(e.share_files[0]) for e in (whole, parted)))
    assert not journal.exists()


@pytest.mark.parametrize("changed", ["settings", "stamp"])
def test_runs_under_other_settings_or_code_are_not_kept(changed, tmp_path):
    blocks = experiment(tmp_path, "gossmann", "blocks")
    stopped_after(2, blocks)
    if changed == "stamp":
        write_text("another digest", blocks.part.stamp)
    else:
        blocks.settings = blocks.settings | {"q": [0.2]}
    run_share(blocks, 0)
    assert blocks.run.call_count == len(blocks.tasks())


def test_the_corrected_agn_step_descends_and_the_corrected_bound_holds(tmp_path):
    """Both follow from the mathematics, so a failure here is one of the check itself."""
    wide = {"lambda": [0.1, 100], "beta": [0.1]}
    steps = pd.DataFrame(experiment(tmp_path, "du-agn", "descent", **wide).run("data1", 1))
    assert steps.query("step == 'corrected'")["rises"].tolist() == [0, 0]
    pairs = pd.DataFrame(experiment(tmp_path, "du-agn", "grouping", **wide).run("data1", 1))
    corrected = pairs.query("bound == 'corrected'")
    assert corrected["pairs"].min() > 0 and corrected["violations"].sum() == 0


def test_the_published_grouping_bound_fails_for_a_tight_pair(tmp_path):
    """If Y holds the first feature itself, u is near (1, 0) however close the second lies."""
    first, other, noise = np.random.default_rng(0).standard_normal((3, 80))
    x = design_of(np.c_[first, 0.99 * first + np.sqrt(1 - 0.99**2) * other])
    grouping = experiment(tmp_path, "du-agn", "grouping", **{"lambda": [1e-4], "beta": [0.1]})
    published, corrected = grouping.check(x, design_of(np.c_[first, noise]), seed=0)
    r = np.corrcoef(x.read(slice(None)))[0, 1]
    assert published["largest_ratio"] == pytest.approx(0.95 / np.sqrt(2 * (1 - r)), rel=0.1)
    assert (published["violations"], corrected["violations"]) == (1, 0)


def test_a_missing_or_altered_local_source_is_refused(tmp_path):
    target = tmp_path / "out" / "yeast.rda"
    with pytest.raises(InputError, match="cannot be read"):
        yeast_data.fetch(target, str(tmp_path))
    (tmp_path / "yeast.rda").write_bytes(b"other")
    with pytest.raises(InputError, match=hashlib.sha256(b"other").hexdigest()):
        yeast_data.fetch(target, str(tmp_path))
    assert not target.exists()


@pytest.mark.slow
def test_the_yeast_conversion_agrees_with_an_independent_one(shared, tmp_path):
    folder = shared / "yeast-brem"
    yeast_data.convert(folder / "original", tmp_path)
    for name, columns in (("genotypes", 1272), ("expression", 1729)):
        ours = pd.read_csv(tmp_path / f"{name}.tsv", sep="\t", index_col=0)
        theirs = pd.read_csv(folder / f"{name}.tsv.gz", sep="\t", index_col=0)
        assert ours.shape == (112, columns)
        np.testing.assert_allclose(ours, theirs.loc[ours.index, ours.columns], atol=1e-6)
    ours, theirs = read_gmt(tmp_path / "pathways.gmt"), read_gmt(folder / "kegg_pathways.gmt")
    assert list(ours.values()) == list(theirs.values())
