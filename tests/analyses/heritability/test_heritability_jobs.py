"""A heritability analysis, from files to its section of the report."""

import json

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from families import columns, heritable, twins
from report_studies import build_study, save_traits
from sides import AFFINE, save_bed
from studies import read_tsv

import genvox
from benchmarks.calibration.scan import places
from genvox.analyses.heritability.jobs import HeritabilityAnalysis, write_estimates
from genvox.analyses.heritability.section import heritability_section
from genvox.study.columns import meaning_of, meanings

X, PAIR = twins(0, 150, 3000)


def run(folder, x, imaging, **more):
    genetics = {"path": save_bed(folder / "g.bed", x.T, **columns(x)), "qc": False}
    layout = build_study(
        folder, genetics, imaging, {"method": "heritability", "ancestry": 0}, **more
    )
    write_estimates(analysis := HeritabilityAnalysis(layout, "a"))
    heritability_section(analysis)
    return analysis.part, json.loads(analysis.part.section.read_text())


@pytest.mark.filterwarnings("ignore:With 300 people")
def test_a_study_agrees_with_python_and_says_what_it_found(tmp_path):
    y = heritable(np.random.default_rng(1), X, 8, 0.6, 0.2, PAIR)
    y[:, 7] = 1
    homes = pd.DataFrame({"sample": [f"s{k:03}" for k in range(300)], "home": PAIR + 1})
    homes.to_csv(tmp_path / "homes.csv", index=False)
    named = {"covariates": {"path": tmp_path / "homes.csv"}, "folds": {"family": "home"}}
    part, section = run(tmp_path, X, save_traits(tmp_path, y, list("abcdefgh")), **named)
    table = read_tsv(part.results / "heritability.tsv")
    expected = genvox.heritability(X, y, ancestry=0, families=PAIR, **places(3000))
    np.testing.assert_allclose(
        table[["h2", "se", "home"]], expected.traits[["h2", "se", "home"]], atol=5e-3
    )
    assert table["feature"].tolist() == list("abcdefgh") and section["found"]
    assert (
        f"{expected.mean:.0%}" in section["findings"][0] and "7 measures" in section["findings"][0]
    )
    assert "common to the members of each family" in section["methods"]
    for name in section["tables"]:
        known = meanings(name, "heritability")
        assert all(meaning_of(column, known) for column in read_tsv(part.results / name)), name


def test_a_small_cohort_is_told_that_it_cannot_tell(tmp_path):
    x, y = X[:120:2], np.random.default_rng(2).standard_normal((60, 2))
    _, section = run(tmp_path, x, save_traits(tmp_path, y, ["a", "b"]))
    assert "too small to tell" in section["headline"] and "too small" in section["warnings"][0]


def test_voxels_give_a_map(tmp_path):
    rng = np.random.default_rng(3)
    y = np.hstack([heritable(rng, X, 32, 0.8), heritable(rng, X, 32, 0)]).reshape(-1, 4, 4, 4)
    for k, scan in enumerate(10 + y):
        nib.save(nib.Nifti1Image(scan.astype(np.float32), AFFINE), tmp_path / f"s{k:03}.nii")
    imaging = {"features": "voxels", "path": tmp_path / "{sample}.nii", "batches": 1}
    part, section = run(tmp_path, X, imaging)
    values = nib.load(part.figures / "heritability.nii.gz").get_fdata()
    assert (values[:2].mean(), values[2:].mean()) == pytest.approx((0.8, 0), abs=0.15)
    table = pd.read_csv(part.results / "heritability.tsv", sep="\t")
    np.testing.assert_allclose(
        values[tuple(table[list("ijk")].to_numpy().T)], table["h2"], atol=1e-6
    )
    assert "figures/brain.png" in section["figures"]
