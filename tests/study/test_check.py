"""The check of a study's inputs, the stated limits, and the targets for one side."""

import json

import numpy as np
import pandas as pd
import pytest

from genvox.core import limits
from genvox.genetics import foresee
from genvox.study.check import check
from genvox.study.config import read_study
from tests.sides import random_counts, save_bed, save_image


@pytest.fixture
def study(tmp_path):
    rng = np.random.default_rng(0)
    for k in range(2, 14):
        save_image(tmp_path / f"scans/s{k:03}.nii.gz", rng.random((4, 4, 4)))
    (tmp_path / "c.csv").write_text("IID,age\n" + "".join(f"s{k:03},{k}\n" for k in range(11)))
    (tmp_path / "genes").write_text("1 1 900 A\n")
    atlas = save_image(tmp_path / "atlas.nii", (np.arange(64, dtype="u1") // 16).reshape(4, 4, 4))
    bed = save_bed(tmp_path / "g.bed", random_counts(3000, 12))
    return {
        "genetics": {"path": str(bed), "genes": str(tmp_path / "genes")},
        "imaging": {
            "path": f"{tmp_path}/scans/{{sample}}.nii.gz",
            "features": "rois",
            "atlas": str(atlas),
            "batches": 2,
        },
        "covariates": {"path": str(tmp_path / "c.csv")},
    }


def test_a_sound_study_is_counted_and_nothing_is_written(tmp_path, study):
    before = sorted(tmp_path.rglob("*"))
    result = check(read_study(study))
    assert not result.problems and sorted(tmp_path.rglob("*")) == before
    assert result.lines() == [
        "genetics: 12 people, 3,000 variants",
        "imaging: 12 people, 3 regions",
        "covariates: 11 people, 1 columns",
        "in all inputs: 9 people, before quality control",
    ]
    study["imaging"]["features"] = "voxels"
    assert check(read_study(study)).inputs["imaging"].features == 48


def test_every_problem_is_reported_at_once(tmp_path, study):
    broken = ["g.bed", "genes", "atlas.nii", "scans/s003.nii.gz", "scans/s009.nii.gz", "c.csv"]
    for name in broken:
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:5])
    problems = check(read_study(study)).problems
    assert [problem.split(":")[0].split(",")[0] for problem in sorted(problems)] == sorted(
        str(tmp_path / name) for name in broken
    )


def test_ids_that_never_match_are_shown_from_both_sides(tmp_path, study):
    study["imaging"]["path"] = f"{tmp_path}/scans/s{{sample}}.nii.gz"
    (problem,) = check(read_study(study)).problems
    assert "'s000'" in problem and "'002'" in problem


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"features": "table"}, "Set `imaging.features`"),
        ({"atlas": None}, "needs `imaging.atlas`"),
        ({"features": "connectome"}, "too few for a connectome"),
        ({"mask": "absent.nii"}, "absent.nii: no such file"),
    ],
)
def test_settings_that_do_not_fit_the_files_are_explained(study, change, message):
    study["imaging"] |= change
    assert message in check(read_study(study)).problems[0]


@pytest.mark.parametrize(
    "what", ["people", "people for kinship", "variants", "regions", "voxels in one volume"]
)
def test_an_input_beyond_a_limit_is_refused_from_its_header(study, monkeypatch, what):
    monkeypatch.setitem(limits.LIMITS, what, (2, "Remedy"))
    assert f"{what} exceed the limit of 2. Remedy." in check(read_study(study)).problems[0]


@pytest.mark.parametrize(
    ("inbred", "genetics", "message"),
    [
        (True, {}, "Hardy-Weinberg"),
        (False, {"qc": {"maf": 0.5}}, "too rare"),
        (False, {"regions": ["7"]}, "outside the chosen `regions`"),
        (False, {"sex_chromosomes": "males_0_1"}, "needs everyone's sex"),
    ],
)
def test_what_would_stop_quality_control_is_foreseen(tmp_path, inbred, genetics, message):
    rng = np.random.default_rng(0)
    counts = 2 * rng.binomial(1, 0.3, (40, 200)) if inbred else rng.binomial(2, 0.2, (40, 200))
    bed = save_bed(tmp_path / "g.bed", counts, chrom=["1"] * 39 + ["X"])
    qc = {"kinship": None} | genetics.get("qc", {})
    study = read_study({"genetics": {"path": str(bed), **genetics, "qc": qc}})
    (problem,) = check(study).problems
    assert message in problem and not check(study, trial=False).problems


def test_a_large_study_is_judged_by_its_first_variants_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(foresee, "_MOST_VARIANTS", 1000)
    counts = 2 * np.random.default_rng(0).binomial(1, 0.3, (1200, 60))
    paths = [str(save_bed(tmp_path / f"{k}.bed", counts[k::3], chrom=k + 1)) for k in range(3)]
    result = check(read_study({"genetics": {"path": paths}}))
    (warning,) = result.warnings
    assert "first 1,000 variants" in warning and "Hardy-Weinberg" in warning and not result.problems


@pytest.mark.slow
@pytest.mark.parametrize("side", ["genetics", "imaging"])
def test_each_side_is_a_target_that_needs_only_its_section(study, run_study, side):
    out = run_study({side: study[side]}, side)
    assert len(pd.read_csv(out / side / "samples.tsv", sep="\t")) == 12
    section = json.loads((out / "work" / side / "section.json").read_text())
    assert len(section["figures"]) == 2
    assert all((out / side / name).stat().st_size for name in section["figures"])
