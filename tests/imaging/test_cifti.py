"""CIFTI's time series and parcels, and surfaces that are folded into three axes."""

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nibabel.cifti2 import BrainModelAxis, LabelAxis, ParcelsAxis, ScalarAxis, SeriesAxis

from genvox.core.errors import InputError
from genvox.core.problems import Problems
from genvox.imaging.catalogue import kind_of
from genvox.imaging.section import imaging_section
from genvox.imaging.spec import ImagingSpec
from tests.sides import run_imaging

BRAIN = BrainModelAxis.from_surface(np.arange(6), 6, "CortexLeft")
PARCELS = ParcelsAxis.from_brain_models(
    [(name, BRAIN[2 * k : 2 * k + 2]) for k, name in enumerate("abc")]
)
TIME = SeriesAxis(0, 0.8, 80)
SERIES = np.random.default_rng(0).standard_normal((2, 80, 6)).astype("f4")


def save(path, values, *axes):
    nib.Cifti2Image(np.asarray(values, "f4"), axes).to_filename(path)
    return path


def connectome(folder, name, atlas=None, **own):
    settings = {"features": "connectome", "connectome": {"measure": "correlation", **own}}
    return run_imaging(folder, folder / name, atlas=atlas, batches=1, **settings)


def edges(series):
    return np.corrcoef(series.T)[np.triu_indices(series.shape[1], 1)]


def test_a_parcel_series_gives_the_edges_of_the_same_table(tmp_path):
    save(tmp_path / "s0.ptseries.nii", SERIES[0, :, :3], TIME, PARCELS)
    save(tmp_path / "s1.ptseries.nii", SERIES[1, :, :3].T, PARCELS, TIME)
    (tmp_path / "list.csv").write_text("id,image\ns0,s0.ptseries.nii\ns1,s1.ptseries.nii\n")
    for name in "{sample}.ptseries.nii", "list.csv":
        side = connectome(tmp_path, name)
        assert list(side.values) == ["a--b", "a--c", "b--c"] and not side.warnings
        np.testing.assert_allclose(side.values, [edges(s[:, :3]) for s in SERIES], atol=1e-6)
    assert str(kind_of(side.part.spec(ImagingSpec)).check(Problems())) == "2 people, 3 edges"
    for k, series in enumerate(SERIES):
        pd.DataFrame(series[:, :3], columns=list("abc")).to_csv(tmp_path / f"s{k}.txt", index=False)
    filtered = connectome(tmp_path, "{sample}.txt", low_pass=0.1, repetition_time=0.8)
    by_header = connectome(tmp_path, "list.csv", low_pass=0.1)
    np.testing.assert_allclose(by_header.values, filtered.values, atol=1e-5)


def test_a_dense_series_is_averaged_in_the_regions_of_an_atlas(tmp_path):
    for k, series in enumerate(SERIES):
        save(tmp_path / f"s{k}.dtseries.nii", series, TIME, BRAIN)
    names = {k: (name, (0, 0, 0, 1)) for k, name in enumerate(["???", "a", "b", "c"])}
    atlas = save(tmp_path / "a.dlabel.nii", [[1, 1, 2, 0, 3, 2]], LabelAxis(["x"], [names]), BRAIN)
    side = connectome(tmp_path, "{sample}.dtseries.nii", atlas)
    means = [np.c_[s[:, :2].mean(axis=1), s[:, [2, 5]].mean(axis=1), s[:, 4]] for s in SERIES]
    assert list(side.values) == ["lh_a--lh_b", "lh_a--lh_c", "lh_b--lh_c"]
    np.testing.assert_allclose(side.values, list(map(edges, means)), atol=1e-6)
    imaging_section(side.layout)
    assert "Time courses of the regions of the atlas a.dlabel.nii" in side.part.section.read_text()
    with pytest.raises(InputError, match=r"need one `imaging\.atlas`"):
        connectome(tmp_path, "{sample}.dtseries.nii")


def test_a_file_that_is_not_what_its_name_says_is_refused(tmp_path):
    save(tmp_path / "s0.ptseries.nii", SERIES[0], TIME, BRAIN)
    with pytest.raises(InputError, match=r"s0.ptseries.nii: does not hold"):
        connectome(tmp_path, "{sample}.ptseries.nii")


def test_values_by_parcel_are_regions(tmp_path):
    for k in range(2):
        maps = ScalarAxis([f"s{k}_thickness", f"s{k}_myelin"])
        save(tmp_path / f"s{k}.pscalar.nii", np.array([[1, 2, 3], [4, 5, 6]]) + k, maps, PARCELS)
    path, settings = tmp_path / "{sample}.pscalar.nii", {"features": "rois", "batches": 1}
    assert run_imaging(tmp_path, path, **settings).values["b_myelin"].tolist() == [5, 6]
    one = run_imaging(tmp_path, path, measures="thickness", **settings)
    assert one.values.loc["s1"].to_dict() == {"a": 2, "b": 3, "c": 4}
    imaging_section(one.layout)
    assert "3 regional values" in one.part.section.read_text()


@pytest.mark.parametrize(("ending", "kind"), [("mgh", nib.MGHImage), ("nii", nib.Nifti1Image)])
def test_fsaverage_may_be_folded_into_three_axes(tmp_path, ending, kind):
    values = np.linspace(1, 4, 163_842, dtype="f4")
    labels = np.where(np.arange(163_842) < 1000, 1, 2).astype("i4")
    for side in "lh", "rh":
        folded = kind(values.reshape(42, 47, 83, order="F"), np.eye(4))
        folded.to_filename(tmp_path / f"s1.{side}.{ending}")
        nib.MGHImage(labels[:, None, None], np.eye(4)).to_filename(tmp_path / f"{side}.mgh")
    path, atlas = tmp_path / f"{{sample}}.{{hemi}}.{ending}", tmp_path / "{hemi}.mgh"
    found = run_imaging(tmp_path, path, features="rois", atlas=atlas, batches=1).values
    np.testing.assert_allclose(found, [[values[:1000].mean(), values[1000:].mean()] * 2], rtol=1e-6)
