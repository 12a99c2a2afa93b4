"""The manual's recipe for a BIDS folder, on invented files."""

import json
import re

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
import yaml
from nilearn import signal
from studies import ROOT, read_tsv, snakemake

from genvox.study.check import check
from genvox.study.config import read_study
from tests.sides import AFFINE, run_imaging, save_bed, save_image

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

SECTION = (ROOT / "docs" / "cohorts.md").read_text().partition("## A BIDS folder")[2]
RECIPE = yaml.safe_load(re.search(r"```yaml\n(.*?)```", SECTION, re.DOTALL)[1])
MOTION = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
LABELS = np.array([[1, 2], [3, 4]], np.int16).repeat(2, 0)[..., None]


def write_folder(folder, n):
    """The first variant couples the first two regions. Gives each person's first edge."""
    rng, edges = np.random.default_rng(0), []
    samples, counts = [f"{k:03}" for k in range(n)], rng.binomial(2, 0.4, (2000, n)).astype(float)
    (folder / "genotypes").mkdir()
    save_bed(folder / "genotypes" / "cohort.bed", counts, samples)
    save_image(folder / "atlas" / "atlas-Schaefer_dseg.nii.gz", LABELS)
    names = [f"7Networks_{side}_{net}_1" for side in ("LH", "RH") for net in ("Vis", "Default")]
    table = pd.DataFrame({"index": [1, 2, 3, 4], "name": names})
    table.to_csv(folder / "atlas" / "atlas-Schaefer_dseg.tsv", sep="\t", index=False)
    for sample, count in zip(samples, counts[0], strict=True):
        series, motion = rng.normal(size=(100, 4)), rng.normal(size=(100, 6))
        series[:, 1] += (count - 1) * 2 * series[:, 0]
        series = (500 + series + motion[:, :1]) * np.r_[1.1, np.ones(99)][:, None]
        func = folder / "bids/derivatives/fmriprep" / f"sub-{sample}/ses-1/func"
        func.mkdir(parents=True)
        start = f"{func}/sub-{sample}_ses-1_task-rest"
        image = nib.Nifti1Image(series.T[LABELS - 1], AFFINE)
        for space in "MNI152NLin2009cAsym", "T1w":
            image.to_filename(f"{start}_space-{space}_desc-preproc_bold.nii.gz")
            sidecar = func / f"{start}_space-{space}_desc-preproc_bold.json"
            sidecar.write_text(json.dumps({"RepetitionTime": 2}))
        table = pd.DataFrame(motion, columns=MOTION).assign(
            non_steady_state_outlier00=np.eye(100)[0]
        )
        table["framewise_displacement"] = table["rot_x"].diff().abs()
        table.to_csv(f"{start}_desc-confounds_timeseries.tsv", sep="\t", index=False, na_rep="n/a")
        band = {"t_r": 2, "high_pass": 0.01, "low_pass": 0.1}
        cleaned = signal.clean(series[1:], confounds=motion[1:], detrend=False, **band)
        edges.append(np.corrcoef(cleaned.T)[0, 1])
    people = {"participant_id": [f"sub-{each}" for each in samples], "age": rng.integers(20, 60, n)}
    people["sex"] = np.resize(["F", "M"], n)
    pd.DataFrame(people).to_csv(folder / "bids" / "participants.tsv", sep="\t", index=False)
    return edges


def test_the_recipe_joins_everyone_and_gives_nilearns_edges(tmp_path, monkeypatch):
    edges = write_folder(tmp_path, 6)
    monkeypatch.chdir(tmp_path)
    checked = check(read_study(RECIPE))
    assert (checked.people, checked.problems, checked.warnings) == (6, [], [])
    side = run_imaging(tmp_path, **RECIPE["imaging"])
    edge = "7Networks_LH_Vis_1--7Networks_LH_Default_1"
    np.testing.assert_allclose(side.values[edge], edges, atol=1e-6)
    assert not side.warnings


@pytest.mark.slow
def test_the_recipe_finds_the_planted_variant(tmp_path):
    write_folder(tmp_path, 120)
    snakemake(tmp_path, RECIPE)
    weights = read_tsv(tmp_path / "out" / "analyses" / "pattern" / "weights.tsv")
    first = weights.groupby("side")["feature"].first().tolist()
    assert first == ["rs0", "7Networks_LH_Vis_1--7Networks_LH_Default_1"]
