"""What a run does to the files that it finds, and to those that change under it."""

import hashlib
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
import yaml
from studies import genvox, read_tsv, snakemake, snakemake_command, write_small_study

from genvox.io.genotypes.plink import write_bed
from genvox.io.layout import Layout
from genvox.report.page import write_report
from genvox.study.config import read_study
from genvox.study.guard import Guard
from genvox.study.provenance import _inputs

TABLE = {"imaging": {"path": "y.tsv"}}
STORE = "out/imaging/features.tsv"
MODULE = f"""
import genvox

module brain:
    snakefile: genvox.SNAKEFILE
    config: {TABLE | {"output": "out"}}

use rule * from brain as brain_*
"""


def refused(folder, config, *arguments):
    command = snakemake_command(folder, config, *arguments)
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode and "Traceback" not in done.stderr
    return done.stderr


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def results_in(out):
    names = (path.relative_to(out) for path in files_in(out))
    return sorted(n for n in names if not n.parts[0].startswith(("work", "logs", "set-aside-")))


def started(folder, log):
    """`genvox run`, as soon as a job has begun this log."""
    (folder / "study.yaml").write_text(yaml.safe_dump(TABLE | {"output": "out"}))
    command = [sys.executable, "-m", "genvox", "run", "study.yaml", "--cores", "1"]
    run = subprocess.Popen(command, cwd=folder, stdout=-1, stderr=-2, start_new_session=True)
    while not (folder / "out/logs" / log).exists():
        assert run.poll() is None, run.stdout.read()
        time.sleep(0.01)
    return run


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A run by plain Snakemake, in a folder that held the user's files."""
    write_small_study(folder := tmp_path_factory.mktemp("folder"))
    for name in MINE + IN_THE_WAY:
        put(folder / "out" / name, f"my {name}")
    return folder, snakemake(folder, TABLE)


MINE = ["imaging/notes.txt", "imaging/figures/mine.png", "imaging/model.json", "work/mine.txt"]
IN_THE_WAY = ["imaging/samples.tsv", "report.html", "provenance.json", "columns.json"]
IN_THE_WAY += ["logs/imaging/store.log", "work/imaging/notes.json"]


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "study")


def test_the_users_files_stay_or_are_set_aside_with_a_warning(finished):
    out, said = finished[0] / "out", finished[1]
    [aside] = out.glob("set-aside-*")
    assert files_in(aside) == {aside / name: f"my {name}".encode() for name in IN_THE_WAY}
    assert all((out / name).read_text() == f"my {name}" for name in MINE)
    assert all(f"out/{name}" in said for name in IN_THE_WAY)
    assert len(read_tsv(out / "imaging/samples.tsv")) == 150


@pytest.mark.parametrize(
    "path", ["imaging/features.tsv", pytest.param("link.tsv", marks=pytest.mark.guards_data)]
)
def test_an_input_with_the_path_of_a_result_is_refused_untouched(tmp_path, path):
    write_small_study(tmp_path)
    put(tmp_path / "imaging/features.tsv", table := (tmp_path / "y.tsv").read_text())
    (tmp_path / "link.tsv").symlink_to("imaging/features.tsv")
    said = refused(tmp_path, {"output": ".", "imaging": {"path": path}})
    assert f"{path}: is an input" in said and (tmp_path / path).read_text() == table


@pytest.mark.guards_data
def test_deleted_results_are_made_again_by_their_own_jobs(study):
    [figure, *_] = (study / "out/imaging/figures").glob("*.pdf")
    content = figure.read_bytes()
    figure.unlink()
    said = snakemake(study, TABLE, "imaging")
    assert figure.read_bytes() == content and "imaging_store" not in said


def test_an_edited_figure_stays_and_is_left_out_of_the_page(study, monkeypatch):
    monkeypatch.chdir(study)
    put(figure := study / "out/imaging/figures/features.png", "no picture")
    write_report(Layout("out"), ["imaging"], 1, simulated=False)
    assert "features.png was edited" in (study / "out/report.html").read_text()
    assert figure.read_text() == "no picture"


@pytest.mark.guards_data
def test_no_job_reads_an_edited_result(tmp_path):
    config = write_scan_study(tmp_path)
    snakemake(tmp_path, config, "cohort")
    made = (path := tmp_path / "out/genetics/ancestry.tsv").read_bytes()
    put(path, "edited")
    snakemake(tmp_path, config, "cohort")
    assert path.read_bytes() == made
    assert [each.read_text() for each in tmp_path.glob("out/set-aside-*/*/*")] == ["edited"]


@pytest.mark.guards_data
def test_a_second_run_into_one_output_is_refused_from_any_folder(study, tmp_path):
    write_small_study(other := tmp_path / "other")
    (first := Guard(study / "out")).lock()
    before = files_in(study / "out")
    assert "another run of genvox" in refused(other, TABLE | {"output": "../study/out"})
    assert files_in(study / "out") == before
    first.end()
    Guard(study / "out").lock()


def test_provenance_gives_the_checksum_of_what_was_read(study, monkeypatch):
    monkeypatch.chdir(study)
    read = hashlib.sha256((study / "y.tsv").read_bytes()).hexdigest()
    (study / "y.tsv").write_text("sample\tt\na\t1\n")
    inputs = _inputs(Layout("out"), read_study(TABLE))
    assert inputs == {"y.tsv": {"sha256": read, "changed_during_run": True}}


@pytest.mark.guards_data
def test_an_input_saved_during_the_run_is_named_and_the_next_run_uses_it(tmp_path):
    write_small_study(tmp_path)
    run = started(tmp_path, "imaging/report.log")
    table = read_tsv(tmp_path / "y.tsv").set_index("sample")
    (table + 100).to_csv(tmp_path / "y.tsv", sep="\t")
    assert b"'y.tsv' changed during the run" in run.communicate()[0]
    assert "changed during" not in genvox("run", "study.yaml", cwd=tmp_path).stderr
    assert read_tsv(tmp_path / STORE)["t9"].mean() == pytest.approx(table["t9"].mean() + 100)
    now = hashlib.sha256((tmp_path / "y.tsv").read_bytes()).hexdigest()
    recorded = json.loads((tmp_path / "out/provenance.json").read_text())
    assert recorded["inputs"] == {"y.tsv": {"sha256": now}}


@pytest.mark.guards_data
def test_a_large_input_corrected_under_its_old_date_is_read_again(tmp_path):
    rows = "".join(f"s{k:04}" + f"\t{k % 7}.125" * 200 + "\n" for k in range(1100))
    text = "\t".join(["sample", *(f"t{k}" for k in range(200))]) + "\n" + rows
    for value in 4.125, 9.125:
        (tmp_path / "y.tsv").write_text(text.replace("s0550\t4.125", f"s0550\t{value}"))
        os.utime(tmp_path / "y.tsv", (1e9, 1e9))
        snakemake(tmp_path, TABLE, STORE)
        assert read_tsv(tmp_path / STORE).set_index("sample").loc["s0550", "t0"] == value


@pytest.mark.guards_data
@pytest.mark.parametrize("send", [os.killpg, os.kill])
def test_a_run_goes_on_after_a_hang_up(tmp_path, send):
    write_small_study(tmp_path)
    run = started(tmp_path, "imaging/store.log")
    send(run.pid, signal.SIGHUP)
    run.communicate()
    assert run.returncode and not (tmp_path / "out/report.html").exists()
    genvox("run", "study.yaml", cwd=tmp_path)
    assert (tmp_path / "out/report.html").is_file()


@pytest.mark.guards_data
def test_a_module_keeps_the_users_files_too(tmp_path):
    write_small_study(tmp_path)
    put(tmp_path / "Snakefile", MODULE)
    put(tmp_path / "out/imaging/samples.tsv", "mine")
    command = [sys.executable, "-m", "snakemake", "--cores", "1", STORE]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert [path.read_text() for path in tmp_path.glob("out/set-aside-*/*/*")] == ["mine"]


@pytest.mark.guards_data
def test_an_earlier_parts_result_may_be_an_input(tmp_path):
    config = write_scan_study(tmp_path)
    snakemake(tmp_path, config, "genetics")
    covariates = {"path": "out/genetics/ancestry.tsv", "columns": ["PC1"]}
    snakemake(tmp_path, config | {"covariates": covariates, "seed": 2}, "cohort")
    assert len(read_tsv(tmp_path / "out/cohort/samples.tsv")) == 150
    assert not list(tmp_path.glob("out/set-aside-*"))


def write_scan_study(folder):
    rng = np.random.default_rng(0)
    counts = rng.binomial(2, 0.3, (400, 150))
    samples = [f"s{k:03}" for k in range(150)]
    variants = pd.DataFrame({"variant": [f"rs{k}" for k in range(400)]}).assign(
        chrom=(1 + np.arange(400) // 100).astype(str),
        pos=10**6 * (1 + np.arange(400) % 100),
        counted_allele="A",
        other_allele="G",
    )
    write_bed(folder / "x.bed", counts, samples, variants)
    traits = pd.DataFrame(rng.normal(size=(150, 3)), pd.Index(samples, name="sample"), list("abc"))
    traits.assign(a=traits["a"] + 2 * counts[7]).to_csv(folder / "y.tsv", sep="\t")
    return TABLE | {
        "genetics": {"path": "x.bed", "build": "GRCh37", "qc": {"kinship": None}},
        "analyses": {"loci": {"method": "scan", "jobs": 1}},
        "export": {"traits": ["a", "b"]},
    }


@pytest.mark.guards_data
@pytest.mark.parametrize("seed", [1, 2])
def test_no_foreign_byte_is_lost_in_runs_with_changing_settings(tmp_path, seed):
    rng, out, foreign = random.Random(seed), tmp_path / "out", set()
    first = write_scan_study(tmp_path)
    later = first | {"export": {"traits": ["b", "c"], "transform": "none"}, "seed": seed}
    later["analyses"] = {"loci": {"method": "univariate"}}
    snakemake(tmp_path, first | {"output": "fresh"})
    ours = results_in(tmp_path / "fresh")
    for config in first, later:
        elsewhere = [name.with_name(f"mine{rng.random()}") for name in rng.sample(ours, 10)]
        for name in *rng.sample(ours, len(ours) // 2), *elsewhere:
            if (out / name).exists():
                foreign.discard((out / name).read_bytes())
            put(out / name, text := f"foreign {rng.random()}")
            foreign.add(text.encode())
        snakemake(tmp_path, config)
        assert foreign <= set(files_in(out).values())
    shutil.rmtree(tmp_path / "fresh")
    snakemake(tmp_path, later | {"output": "fresh"})
    made = [name for name in results_in(out) if (out / name).read_bytes() not in foreign]
    assert set(made) <= set(fresh := results_in(tmp_path / "fresh")) <= set(results_in(out))
    assert made == fresh or seed == 1  # the first run's seed, under which imaging is not redone

    shutil.rmtree(out / "analyses/loci")
    snakemake(tmp_path, later)
    assert results_in(out / "analyses") == results_in(tmp_path / "fresh/analyses")
    assert "Nothing to be done" in snakemake(tmp_path, later)
