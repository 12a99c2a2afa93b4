"""After any change and any interruption, the results are those of a fresh run."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from sides import save_image
from studies import ROOT, SMALL, read_tsv, snakemake, snakemake_command, write_small_study

LABELS = np.arange(1, 9, dtype=np.int16).reshape(2, 2, 2).repeat(2, 0).repeat(2, 1).repeat(2, 2)
IMAGING = {"features": "rois", "path": "scans/{sample}.nii", "atlas": "atlas.nii", "batches": 1}
SCANS = {"imaging": IMAGING | {"labels": "labels.txt"}}
WHOLE = SMALL | SCANS | {"analyses": {"found": {"method": "fdr", "splits": 1}}}
STORE = "out/imaging/features.tsv"


def write_scans(folder, seed, people=150):
    """Scans that follow the first SNPs. Whatever the seed, they have one size and an old date."""
    rng = np.random.default_rng(seed)
    snps = read_tsv(folder / "x.tsv").set_index("sample").iloc[:people, :8]
    for sample, counts in snps.iterrows():
        values = 2 * counts.to_numpy()[LABELS - 1] + rng.normal(10, 2, LABELS.shape)
        os.utime(save_image(folder / "scans" / f"{sample}.nii", values), (1e9, 1e9))


def write_inputs(folder, people):
    write_small_study(folder)
    write_scans(folder, 0, people)
    save_image(folder / "atlas.nii", LABELS)
    (folder / "labels.txt").write_text("".join(f"{k} first_{k}\n" for k in range(1, 9)))


def copied(folder, name):
    return shutil.copytree(folder, folder.with_name(name), symlinks=True)


def planned(folder, config, *targets):
    """The first output of each job that would run, in an order in which they can."""
    plan = snakemake(folder, config, "--dry-run", "--", *targets)
    return re.findall(r"^\s+output: ([^,\n]+)", plan, re.MULTILINE)


def results(folder):
    """Every file that people read, but for the PDF copies of the figures."""
    out = folder / "out"
    files = [path.relative_to(out) for path in out.rglob("*.*") if path.suffix != ".pdf"]
    return {str(f): (out / f).read_bytes() for f in files if f.parts[0] not in ("work", "logs")}


def assert_resumes_as_fresh(folder, config, *targets, stops=None):
    """Take the rerun job by job. After each, or each in `stops`, a copy is run to its end."""
    fresh = copied(folder, "fresh")
    shutil.rmtree(fresh / "out")
    snakemake(fresh, config, "--", *targets)
    expected = results(fresh)
    assert results(folder) != expected
    for number, output in enumerate(stops or planned(folder, config, *targets) or [None]):
        assert output, "nothing would run"
        snakemake(folder, config, "--", output)
        resumed = copied(folder, f"resumed{number}")
        snakemake(resumed, config, "--", *targets)
        found = results(resumed)
        assert [name for name in found | expected if found.get(name) != expected.get(name)] == []


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reruns") / "study"
    write_inputs(folder, people=3)
    snakemake(folder, SCANS, STORE)
    return folder


@pytest.fixture
def study(stored, tmp_path):
    return shutil.copytree(stored, tmp_path / "study")


def test_new_scans_with_old_dates_survive_a_stop_after_the_plan(study):
    write_scans(study, 1, people=3)
    assert_resumes_as_fresh(study, SCANS, STORE, stops=["out/work/imaging/plan.npz"])


def test_another_path_to_python_and_a_touched_input_rerun_nothing(study):
    (study / "venv").symlink_to(sys.prefix)
    (study / "labels.txt").touch()
    command = snakemake_command(study, SCANS, "--dry-run", STORE)
    command[0] = study / "venv" / os.path.relpath(sys.executable, sys.prefix)
    done = subprocess.run(command, capture_output=True, text=True)
    assert "Nothing to be done" in done.stdout + done.stderr


def test_new_settings_are_seen_without_snakemakes_records(study):
    shutil.rmtree(study / ".snakemake")
    assert len(planned(study, {"imaging": IMAGING}, STORE)) == 4


@pytest.mark.slow
def test_touch_accepts_changed_inputs(study):
    write_scans(study, 1, people=3)
    snakemake(study, SCANS, "--touch", STORE)
    assert planned(study, SCANS, STORE) == []


@pytest.mark.slow
def test_a_whole_study_resumes_as_fresh_after_each_job(tmp_path):
    write_inputs(folder := tmp_path / "study", people=150)
    snakemake(folder, WHOLE)
    write_scans(folder, 1)
    assert_resumes_as_fresh(folder, WHOLE)


@pytest.mark.slow
@pytest.mark.parametrize("change", ["labels", "kind", "genvox"])
def test_a_stage_resumes_as_fresh_after_each_job(study, change, monkeypatch):
    config = SCANS
    snakemake(study, config, "imaging")
    if change == "labels":
        (study / "labels.txt").write_text("".join(f"{k} later_{k}\n" for k in range(1, 9)))
    elif change == "kind":
        config = {"imaging": IMAGING | {"features": "voxels"}}
    else:
        other = study.with_name("genvox")
        for name in "src", "workflow", "scripts", "resources", "envs":
            shutil.copytree(ROOT / name, other / name)
        section = other / "src" / "genvox" / "imaging" / "section.py"
        section.write_text(section.read_text().replace("Correlation", "Pearson's r"))
        monkeypatch.setenv("PYTHONPATH", str(other / "src"))
    assert_resumes_as_fresh(study, config, "imaging")


MODULE = f"""
import genvox

module brain:
    snakefile: genvox.SNAKEFILE
    config: {{"imaging": {SMALL["imaging"]}}}

use rule * from brain as brain_*
"""
OWN = "\nrule mine:\n    output: touch('mine')\n"


@pytest.mark.parametrize(
    ("snakefile", "target"),
    [
        pytest.param(OWN + MODULE, "mine", id="before"),
        pytest.param(MODULE + OWN, "mine", id="after", marks=pytest.mark.slow),
        pytest.param(MODULE, "brain_results", id="none", marks=pytest.mark.slow),
    ],
)
def test_a_module_leaves_the_default_target_to_its_parent(tmp_path, snakefile, target):
    write_small_study(tmp_path)
    (tmp_path / "Snakefile").write_text(snakefile)
    command = [sys.executable, "-m", "snakemake", "--dry-run"]
    plan = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert re.findall(r"rule (\w+):", plan)[-1] == target


@pytest.mark.slow
def test_another_method_under_one_name_leaves_no_model_behind(tmp_path):
    write_small_study(tmp_path)
    folder, section = tmp_path / "out/analyses/a", "out/work/analyses/a/section.json"
    snakemake(tmp_path, SMALL | {"analyses": {"a": {"method": "fdr", "splits": 1}}}, section)
    earlier = {path.name for path in folder.glob("*.*")}
    snakemake(tmp_path, SMALL | {"analyses": {"a": {"method": "univariate"}}}, section)
    assert "model.json" in earlier and not earlier & {path.name for path in folder.glob("*.*")}
