"""The release's commands, targets, outputs and stored files. record_release.py made the records.

Every job costs a second or two, so the quick tests share one run, of one analysis a family and
without the jobs that draw. The slow tests hold the other files, provenance.json among them.
"""

import json
import re
import subprocess
import sys
import tarfile
from io import BytesIO
from os import environ

import numpy as np
import pandas as pd
import pytest
import released_cases as cases
import yaml
from studies import ROOT, genvox, read_tsv

OUTPUTS = cases.recorded("outputs")
TARGETS = {"pursuit": "weights.tsv", "found": "weights.tsv", "single": "associations.tsv"}
"""The analysis of each family that takes the fewest jobs, and one of its tables."""
QUICK = [
    name
    for name in OUTPUTS["study"]
    if name.startswith(("genetics/", "imaging/", "cohort/", *(f"analyses/{a}/" for a in TARGETS)))
    and name not in ("genetics/qc.tsv", "cohort/confounders.tsv")
]
STALE = [
    *(f"work/{part}/settings.json" for part in ("genetics", "imaging", "cohort")),
    *(f"work/analyses/{name}/settings.json" for name in TARGETS),
    *(f"work/genetics/{name}" for name in ("matrix.npy", "samples.npy", "features.parquet")),
    "work/cohort/cohort.npz",
    *(f"work/analyses/pursuit/fits/{fold}.npz" for fold in range(3)),
    "work/analyses/found/splits/0.npz",
    "work/analyses/single/tests/0.npz",
    *QUICK,
]
MODULE = """
import genvox

module brain:
    snakefile: genvox.SNAKEFILE
    config: config["genvox"]

use rule * from brain as brain_*
"""


def snakemake_in(folder, snakefile, *flags):
    (folder / "own.smk").write_text(snakefile)
    command = [sys.executable, "-m", "snakemake", "--snakefile", "own.smk", "--cores", "1", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_has(out, files):
    for name, columns in files.items():
        assert (out / name).read_bytes() not in (b"", b"stale\n"), name
        if columns:
            now = cases.columns_of(out / name)
            assert [each for each in now if each in columns] == columns, name


def assert_provenance_keeps_its_keys(out):
    released = json.loads((cases.RECORDS / "provenance.json").read_text())
    now = json.loads((out / "provenance.json").read_text())
    assert now["format_version"] == released["format_version"] == 1
    assert {key: type(now.get(key)) for key in released} == {
        key: type(value) for key, value in released.items()
    }
    assert set(released["versions"]) <= set(now["versions"])
    assert now["inputs"]["brain.tsv"]["sha256"] == released["inputs"]["brain.tsv"]["sha256"]
    assert now["config"]["imaging"]["features"] == "table"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """A run in a folder where another version's jobs have left files that this one cannot read."""
    folder = tmp_path_factory.mktemp("released")
    cases.write_second_cohort(folder)
    files = [f"out/{name}" for name in STALE]
    earlier = f"rule earlier:\n    output: {files}\n    shell: 'echo stale | tee {{output}}'\n"
    snakemake_in(folder, earlier)
    tables = [f"out/analyses/{name}/{table}" for name, table in TARGETS.items()]
    return cases.run(folder, cases.STUDY, "cohort", *tables, "--profile", "laptop")


@pytest.fixture(scope="module")
def applied(out):
    return cases.apply_released_model(out.parent)


@pytest.mark.parametrize("name", QUICK)
def test_a_file_is_rewritten_with_its_columns(out, name):
    assert_has(out, {name: OUTPUTS["study"][name]})


def test_a_new_model_has_the_keys_of_format_1(out):
    released = json.loads((cases.RECORDS / "model.json").read_text())
    for name in ("pursuit", "found"):
        now = json.loads((out / "analyses" / name / "model.json").read_text())
        assert set(released) <= set(now)
        assert all(set(released[side]) <= set(now[side]) for side in ("genetics", "imaging"))


def test_a_released_model_gives_the_released_scores(applied):
    assert_has(applied, OUTPUTS["applied"])
    released = cases.recorded("applied")
    scores = pd.DataFrame(released["scores"], columns=OUTPUTS["applied"]["scores.tsv"])
    scores = scores.set_index(["sample", "component"])
    now = read_tsv(applied / "scores.tsv").set_index(["sample", "component"])
    np.testing.assert_allclose(now.loc[scores.index, scores.columns], scores, rtol=0, atol=1e-6)
    r = read_tsv(applied / "replication.tsv")["r"]
    np.testing.assert_allclose(r, released["r"], rtol=0, atol=1e-6)
    matches = read_tsv(applied / "variants.tsv").set_index("variant")["match"]
    assert matches.to_dict() == released["match"]


def test_the_documented_rules_stay_and_serve_in_a_module(tmp_path):
    (tmp_path / "own.json").write_text(json.dumps({"genvox": {**cases.STUDY, "check": False}}))
    cases.write_cohort(tmp_path)
    listed = snakemake_in(tmp_path, MODULE, "--configfile", "own.json", "--list-rules")
    rules = {"all", "genetics", "imaging", "cohort", "regression_fit", "stability_vote"}
    assert rules <= set(re.findall(r"^brain_(\w+)", listed, re.MULTILINE))


def test_version_and_init(tmp_path):
    assert re.match(r"genvox \d+\.\d+", genvox("--version", cwd=tmp_path).stdout)
    for arguments, written in ([[], "study.yaml"], [["new"], "new/study.yaml"]):
        genvox("init", *arguments, cwd=tmp_path)
        assert "analyses" in yaml.safe_load((tmp_path / written).read_text())


def test_check_gives_status_1_for_a_bad_config(tmp_path):
    cases.write_study(tmp_path, {**cases.STUDY, "sede": 1})
    done = genvox("check", "study.yaml", cwd=tmp_path, check=False)
    assert done.returncode == 1 and "sede" in done.stderr


@pytest.mark.slow
def test_a_whole_study_keeps_its_files(tmp_path):
    cases.write_cohort(tmp_path)
    out = cases.run(tmp_path, cases.STUDY)
    assert_has(out, OUTPUTS["study"])
    assert_provenance_keeps_its_keys(out)


@pytest.mark.slow
@pytest.mark.parametrize("name", cases.SCAN_STUDIES)
def test_a_study_of_scans_keeps_its_files(tmp_path, name):
    cases.write_scans(tmp_path)
    assert_has(cases.run(tmp_path, cases.SCAN_STUDIES[name]), OUTPUTS[name])


@pytest.fixture(scope="module", params=cases.COMMITS)
def release(tmp_path_factory, request):
    try:
        done = subprocess.run(["git", "archive", request.param], cwd=ROOT, capture_output=True)
    except FileNotFoundError:
        pytest.skip("git is not installed")
    if done.returncode:
        pytest.skip(f"this checkout does not have commit {request.param}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    with (folder / "src/genvox/__init__.py").open("a") as file:
        file.write("# Another version than the checkout, even at the released commit.\n")
    return folder


@pytest.mark.guards_data
def test_a_folder_of_the_release_runs_again(release, tmp_path):
    cases.write_cohort(tmp_path)
    cases.write_study(tmp_path, cases.STUDY)
    command = [sys.executable, "-m", "genvox", "run", "study.yaml", "--cores", "1"]
    environment = {**environ, "PYTHONPATH": str(release / "src")}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    out = tmp_path / "out"
    assert str(release) in (out / "logs/cohort/join.log").read_text()
    code = json.loads((out / "provenance.json").read_text())["code"]
    weights = read_tsv(out / "analyses/sparse/weights.tsv")

    genvox("check", "study.yaml", cwd=tmp_path)
    cases.run(tmp_path, cases.STUDY)
    assert json.loads((out / "provenance.json").read_text())["code"] != code
    assert_has(out, OUTPUTS["study"])
    assert_provenance_keeps_its_keys(out)
    again = read_tsv(out / "analyses/sparse/weights.tsv")[weights.columns]
    pd.testing.assert_frame_equal(again, weights, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "paper", ["du-tlp", "du-agn", "chen", "gossmann", "wang", "simulated-cohorts"]
)
def test_a_released_paper_config_is_accepted(release, tmp_path, paper):
    config = release / "config" / "papers" / f"{paper}.yaml"
    only = ["--config", "only=gaussian"] if paper == "gossmann" else []  # `hybrid` needs data
    listed = genvox("run", config, "--list-rules", *only, cwd=tmp_path).stdout
    assert re.search(r"^all\b", listed, re.MULTILINE)
