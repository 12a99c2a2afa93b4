"""The command, and the workflow as a module, a conda environment and a wheel."""

import os
import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from studies import ROOT, SMALL, genvox, read_tsv, write_small_study

from genvox import __version__

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = {each.name: each.specifier for each in map(Requirement, PROJECT["dependencies"])}


def test_the_conda_environment_has_the_packages_dependencies():
    *conda, pip = yaml.safe_load((ROOT / "envs" / "genvox.yaml").read_text())["dependencies"]
    listed = {each.name: each.specifier for each in map(Requirement, conda + pip["pip"])}
    assert PROJECT["requires-python"] in map(str, listed.pop("python"))
    del listed["pip"]
    assert listed == REQUIRED


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "envs" / "pins.txt").read_text().lower().replace("_", "-").split()
    pins = dict(line.split("==") for line in lines)
    assert all(pins[name] in versions for name, versions in REQUIRED.items())


def test_the_version_is_the_same_everywhere():
    assert genvox("--version", cwd=ROOT).stdout.split() == ["genvox", __version__]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__


def test_init_never_overwrites(tmp_path):
    genvox("init", "new", cwd=tmp_path)
    (tmp_path / "new" / "study.yaml").write_text("mine")
    assert "exists already" in genvox("init", "new", cwd=tmp_path, check=False).stderr
    assert (tmp_path / "new" / "study.yaml").read_text() == "mine"


def test_check_counts_people_features_and_jobs_from_a_windows_config(tmp_path):
    write_small_study(tmp_path)
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(SMALL), encoding="utf-16", newline="\r\n")
    printed = genvox("check", "study.yaml", cwd=tmp_path).stdout
    assert "imaging: 150 people, 20 traits" in printed and "No problem found" in printed
    assert int(re.search(r"jobs to run: (\d+)", printed)[1]) > 20
    assert not (tmp_path / "results").exists()


def test_the_workflow_runs_as_a_module(tmp_path):
    write_small_study(tmp_path)
    study = {"output": "mine", "imaging": SMALL["imaging"]}
    (tmp_path / "Snakefile").write_text(
        "import genvox\n\nmodule brain:\n    snakefile: genvox.SNAKEFILE\n"
        f"    config: {study}\n\nuse rule * from brain as brain_*\n"
    )
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "brain_imaging_store"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert read_tsv(tmp_path / "mine" / "imaging" / "features.tsv").shape == (150, 21)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_read_only_install_runs_the_demo(tmp_path, source):
    """Installs from the package index, and for `git` takes the last commit."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    venv, study = tmp_path / "venv", tmp_path / "study"

    def run(*command, cwd=tmp_path):
        subprocess.run(command, cwd=cwd, env=environment, check=True)

    run(sys.executable, "-m", "venv", venv)
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(venv / "bin" / "pip", "wheel", "--quiet", "--no-deps", ROOT)
        (package,) = tmp_path.glob("*.whl")
    run(venv / "bin" / "pip", "install", "--quiet", package)
    run("chmod", "-R", "a-w", venv)
    files = set(venv.rglob("*"))
    if source == "git":  # nor is there a home to cache in
        environment["HOME"] = str(venv)
    # Root ignores permissions until it gives up that power.
    user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    run(*user, venv / "bin" / "genvox", "init", study)
    run(*user, venv / "bin" / "genvox", "run", "study.yaml", cwd=study)
    run(*user, venv / "bin" / "genvox", "run", "study.yaml", "--report", "all.html", cwd=study)
    assert "Hippocampus_L" in (study / "results" / "demo" / "report.html").read_text()
    assert set(venv.rglob("*")) == files
    run("chmod", "-R", "u+w", venv)
