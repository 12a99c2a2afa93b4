"""A small study through the whole workflow: its results, and what must not disturb them."""

import hashlib
import json
import os
import re
import resource
import shlex
import signal
import subprocess
import time
from copy import deepcopy

import numpy as np
import pytest
from browser import inspect_page
from studies import (
    ODD_NAMES,
    SMALL,
    SPARSE,
    assert_described,
    assert_same_tables,
    read_tsv,
    snakemake,
    snakemake_command,
    write_small_study,
)

import genvox
from genvox.analyses.common.plan import share_file, share_files
from genvox.analyses.scca.jobs import FoldFit, SparseAnalysis, refit, tune
from genvox.analyses.scca.resampling import stability
from genvox.analyses.scca.tables import summarise
from genvox.core import notes
from genvox.core.matrix import DenseMatrix
from genvox.io.layout import SIDES, Layout

INPUTS = ("x.tsv", "y.tsv", "z.tsv", "p.gmt")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small") / "a study é"
    write_small_study(folder)
    before = [fingerprint(folder / name) for name in INPUTS]
    snakemake(folder, SMALL)
    assert [fingerprint(folder / name) for name in INPUTS] == before
    return folder


@pytest.fixture
def copy(small, tmp_path):
    subprocess.run(["cp", "-a", small, tmp_path / "copy"], check=True)
    return tmp_path / "copy"


def fingerprint(path):
    return path.stat().st_mtime_ns, path.read_bytes()


def result(folder, name, analysis=SPARSE):
    return read_tsv(folder / "out" / "analyses" / analysis / f"{name}.tsv")


def test_both_components_are_found_significant_and_stable(small):
    weights, components = result(small, "weights"), result(small, "components")
    genetic = weights[weights["side"] == "genetics"].groupby("component").head(3)
    assert set(genetic["feature"][:3]) <= {"snp0", "snp1", "snp2", "snp3"}
    assert set(genetic["feature"][3:]) <= {"snp4", "snp5", "snp6", "snp7"}
    assert (genetic["frequency"] >= 0.7).all() and (genetic["lower"] <= genetic["upper"]).all()
    assert components["p"].tolist() == [0.05, 0.05] and (components["test_r"] > 0.5).all()


def test_the_final_model_is_that_of_the_estimator_on_residuals(small):
    x, y, z = (read_tsv(small / name).set_index("sample") for name in INPUTS[:3])
    regressors = np.column_stack([np.ones(len(z)), z["age"]])
    x, y = (side.fillna(side.mean()).astype(float) for side in (x, y))
    x, y = (side - regressors @ np.linalg.lstsq(regressors, side)[0] for side in (x, y))
    bound = result(small, "components")["bound"][0]
    model = genvox.SparseCCA(method="l1", bound=bound, n_components=2).fit(x, y)
    first = (
        result(small, "weights").query("component == 1 and side == 'genetics'").set_index("feature")
    )
    np.testing.assert_allclose(
        first["weight"].reindex(x.columns, fill_value=0), model.x_weights_[:, 0], atol=1e-6
    )
    scores = result(small, "scores").query("component == 1").set_index("sample")
    np.testing.assert_allclose(first["loading"], x[first.index].corrwith(scores["genetics_score"]))
    np.testing.assert_allclose(
        first["cross_loading"], x[first.index].corrwith(scores["imaging_score"])
    )


def test_folds_agree_in_sign_and_order_and_match_the_held_out_scores(small):
    weights = result(small, "fold_weights")
    table = weights.pivot_table("weight", ["side", "feature"], ["component", "fold"], fill_value=0)
    for component, fold in table:
        assert table[component, fold] @ table[component, 0] > 1.2  # each side has unit length
    people = read_tsv(small / "out" / "cohort" / "samples.tsv")
    assert (
        people.groupby("family")["fold"].nunique().max()
        == 1
        < people["family"].value_counts().max()
    )
    scores = result(small, "scores").merge(people).groupby(["fold", "component"])
    r = scores.apply(
        lambda each: each["genetics_held_out_score"].corr(each["imaging_held_out_score"])
    )
    np.testing.assert_allclose(result(small, "folds")["test_r"], r)


def test_alignment_undoes_swapped_and_flipped_components(small):
    fit = SparseAnalysis(Layout(small / "out"), SPARSE).fit_of(0)
    mixed = FoldFit(
        0,
        True,
        fit.used,
        fit.weights[:, ::-1] * [1, -1],
        fit.clusters,
        fit.scores[..., ::-1] * [1, -1],
    )
    np.testing.assert_array_equal(mixed.aligned_to(fit).weights, fit.weights)
    assert mixed.aligned_to(fit).resembles(fit).all() and not mixed.resembles(fit).any()


def test_intervals_leave_out_refits_that_end_at_another_component(copy):
    analysis = SparseAnalysis(Layout(copy / "out"), SPARSE)
    final = analysis.fit_of(0)
    (file,) = share_files(analysis.part, analysis.spec, "resamples")
    saved = dict(np.load(file))
    saved["weights"][saved["number"] < 2, 0] = 9
    saved["alike"][:2, 0] = saved["alike"][:6, 1] = False
    np.savez(file, **saved)
    with notes.collect() as said:
        summary = stability(analysis, final)[1]
    assert 0 < (summary["upper"] - summary["lower"])[:, 0].max() < 2
    assert np.isnan(summary["lower"][:, 1]).all() and summary["frequency"][:, 1].max() > 0.7
    assert "In 20% of subsamples" in said.remarks[0] and "no intervals" in said.remarks[1]
    summarise(analysis)
    weights = result(copy, "weights")
    first, second = (weights[weights["component"] == k] for k in (1, 2))
    assert first["weight"].between(first["lower"], first["upper"]).all()
    assert len(second) and second[["lower", "upper"]].isna().all(axis=None)


def test_discoveries_enrichment_and_the_confounder_warning(small):
    found = result(small, "discoveries", "found").query("selected")
    assert {"snp0", ODD_NAMES[0], "'=1+1"} <= set(found["feature"])
    assert result(small, "enrichment", "found")["pathway"][0] == "planted"
    flagged = result(small, "confounders").query("confounded")
    assert ("site", 1) in set(zip(flagged["variable"], flagged["component"], strict=True))
    assert "sex" not in set(flagged["variable"])
    assert "Findings may be confounded by site" in (small / "out" / "report.html").read_text()


def test_the_page_is_whole_offline_and_keeps_names_as_text(small):
    page = inspect_page(small / "out" / "report.html")
    assert page["errors"] == [] and page["requests"] == []
    assert page["images"] > 10 and page["broken_images"] == 0
    assert not page["ran"] and {*ODD_NAMES} <= set(page["cells"])
    assert page["sorted"] == sorted(page["sorted"]) != page["unsorted"]


def test_snakemakes_own_report_has_the_figures_with_their_captions(copy):
    snakemake(copy, SMALL, "--report", "all.html")
    assert "in people whom the model never saw" in (copy / "all.html").read_text()


def test_provenance_has_the_config_versions_and_checksums(small):
    record = json.loads((small / "out" / "provenance.json").read_text())
    assert record["format_version"] == 1 and record["versions"]["numpy"] == np.__version__
    assert record["config"]["analyses"]["found"]["q"] == 0.1
    digests = {name: hashlib.sha256((small / name).read_bytes()).hexdigest() for name in INPUTS}
    assert {name: each["sha256"] for name, each in record["inputs"].items()} == digests


def test_the_folder_describes_itself_and_every_column(small):
    out = small / "out"
    dataset = json.loads((out / "dataset_description.json").read_text())
    assert dataset["DatasetType"] == "derivative" and dataset["GeneratedBy"][0]["Name"] == "genvox"
    assert_described(out)


@pytest.mark.parametrize("tuning", ["cv", "permutation"])
def test_held_out_rows_change_nothing_in_their_folds_model(copy, tuning):
    layout = Layout(copy / "out")
    part = layout.analysis(SPARSE)
    part.settings_file.write_text(json.dumps({**part.settings(), "tuning": tuning}))

    def fitted(fold, disturb):
        analysis = SparseAnalysis(layout, SPARSE)
        if disturb:
            held_out = analysis.people.split(1)[1]
            analysis.people.covariates[held_out] *= 3
            for side in SIDES:
                values = analysis.cohort.stores[side].read()
                values[:, held_out] = np.random.default_rng(0).normal(
                    5, 9, values[:, held_out].shape
                )
                analysis.cohort.stores[side] = DenseMatrix(values)
        tune(analysis, fold, 0)
        refit(analysis, fold)
        with np.load(share_file(part, "tuning", fold, 0)) as saved:
            return np.r_[saved["score"], analysis.fit_of(fold).weights.ravel()]

    np.testing.assert_array_equal(fitted(1, disturb=True), fitted(1, disturb=False))
    assert not np.array_equal(fitted(2, disturb=True), fitted(2, disturb=False))


def test_a_job_reruns_by_hand_from_its_log_without_heavy_libraries(copy):
    part = Layout(copy / "out").analysis(SPARSE)
    analysis = SparseAnalysis(Layout(copy / "out"), SPARSE)
    before = analysis.fit_of(1)
    share_file(part, "fits", 1).unlink()
    command = shlex.split(part.log("refit-1").read_text().splitlines()[0].split(" INFO ")[1])
    command.insert(1, "-Ximporttime")
    imports = subprocess.run(command, cwd=copy, check=True, capture_output=True, text=True).stderr
    np.testing.assert_array_equal(analysis.fit_of(1).weights, before.weights)
    assert "numpy" in imports and not re.search("nilearn|matplotlib|sklearn|pandas", imports)


def test_changing_one_analysis_reruns_only_that_analysis(copy):
    assert "Nothing to be done" in snakemake(copy, SMALL, "--dry-run")
    changed = deepcopy(SMALL)
    changed["analyses"]["found"]["q"] = 0.05
    plan = snakemake(copy, changed, "--dry-run")
    rules = set(re.findall(r"^(?:local)?rule (\w+):", plan, re.MULTILINE))
    assert rules == {
        "settings",
        "fdr_split",
        "fdr_tables",
        "fdr_report",
        "page",
        "provenance",
        "study",
    }


def test_tables_of_earlier_settings_do_not_outlive_them(copy):
    folder = copy / "out" / "analyses" / "found"
    (folder / "mine.tsv").write_text("the user's own")
    before = {path.name for path in folder.glob("*.tsv")}
    changed = deepcopy(SMALL)
    del changed["analyses"]["found"]["enrichment"]
    snakemake(copy, changed, "out/work/analyses/found/section.json")
    assert before - {path.name for path in folder.glob("*.tsv")} == {"enrichment.tsv"}


def test_a_failed_write_leaves_no_partial_file_and_a_rerun_mends_it(small, copy):
    report = copy / "out" / "report.html"
    report.unlink()
    failed = subprocess.run(
        snakemake_command(copy, SMALL),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
    )
    assert (
        failed.returncode and "File too large" in failed.stderr and "Traceback" not in failed.stderr
    )
    assert not report.exists() and not list(copy.rglob(".partial*"))
    snakemake(copy, SMALL)
    assert report.read_bytes() == (small / "out" / "report.html").read_bytes()


def test_a_killed_run_on_other_cores_chunks_and_row_order_ends_the_same(small, tmp_path):
    write_small_study(tmp_path, shuffle=True)
    config = deepcopy(SMALL)
    config["analyses"][SPARSE]["chunk_size"] = 1
    command = snakemake_command(tmp_path, config, "--cores", "2")
    part = Layout(tmp_path / "out").analysis(SPARSE)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as run:
        while not part.log("tune-0-0").exists():
            assert run.poll() is None
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (tmp_path / "out" / "report.html").exists()
    snakemake(tmp_path, config, "--unlock")
    snakemake(tmp_path, config, "--cores", "2", "--rerun-incomplete")
    assert_same_tables(tmp_path / "out", small / "out")


def test_faults_stop_the_run_before_any_job_and_without_a_traceback(tmp_path):
    write_small_study(tmp_path)
    (tmp_path / "y.tsv").write_text("sample\tt\ns001\t1\ns001\t2\n")
    (tmp_path / "p.gmt").unlink()
    config = {**SMALL, "covariates": {"path": "z.tsv", "columns": "agee"}}
    done = subprocess.run(snakemake_command(tmp_path, config), capture_output=True, text=True)
    assert done.returncode and "Traceback" not in done.stderr
    assert "'s001' is also on line" in done.stderr and "agee" in done.stderr
    assert "no file 'p.gmt'" in done.stderr and not (tmp_path / "out").exists()
