"""Connectomes from tables, from an atlas and from group ICA."""

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn import signal
from nilearn.maskers import NiftiLabelsMasker

from genvox.core.errors import InputError
from genvox.imaging.maps import weights_image
from genvox.imaging.section import imaging_section
from genvox.report.connectome import connectome_figure
from genvox.report.section import Section
from tests.sides import AFFINE, run_imaging, save_image

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

UPPER = np.triu_indices(4, 1)
LABELS = np.zeros((14, 14, 6), np.int16)
LABELS[1:4, 1:4], LABELS[9:12, 1:4], LABELS[1:4, 9:12], LABELS[9:12, 9:12] = 1, 2, 5, 9
COUPLING = np.linspace(-0.7, 0.7, 6)
MOTION = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]


def time_courses(person):
    """Four nodes, of which the first two are coupled as strongly as `COUPLING` says."""
    series = np.random.default_rng(person).normal(size=(120, 4))
    series[:, 1] = (
        COUPLING[person] * series[:, 0] + np.sqrt(1 - COUPLING[person] ** 2) * series[:, 1]
    )
    return series


@pytest.fixture
def fmri(tmp_path):
    for person in range(6):
        rng = np.random.default_rng(100 + person)
        motion = rng.normal(size=(120, 6))
        maps = np.stack([label == LABELS for label in (1, 2, 5, 9)], axis=-1)
        values = 100 + maps @ (time_courses(person) + 2 * motion[:, :1]).T
        image = nib.Nifti1Image((values + rng.normal(0, 0.3, values.shape)).astype("f4"), AFFINE)
        image.header.set_xyzt_units("mm", "msec")
        image.header.set_zooms((2, 2, 2, 2000))
        image.to_filename(tmp_path / f"s{person}.nii")
        table = pd.DataFrame(motion, columns=MOTION)
        table.insert(0, "framewise_displacement", table["rot_x"].diff().abs())
        table.to_csv(tmp_path / f"s{person}.tsv", sep="\t", index=False, na_rep="n/a")
        np.savetxt(tmp_path / f"s{person}.par", motion)
    save_image(tmp_path / "atlas" / "a.nii", LABELS)

    def run(atlas=tmp_path / "atlas" / "a.nii", **connectome):
        settings = {"features": "connectome", "atlas": atlas, "connectome": connectome}
        return run_imaging(tmp_path, tmp_path / "{sample}.nii", **settings)

    return run


WRITERS = {
    "no header": lambda frame, path: np.savetxt(path, frame),
    "names": lambda frame, path: frame.to_csv(path, index=False),
    "row numbers": lambda frame, path: frame.to_csv(path, sep=";", decimal=","),
    "AFNI": lambda frame, path: frame.add_prefix("#").to_csv(path, sep="\t", index=False),
}


@pytest.mark.parametrize("form", WRITERS)
def test_tables_give_the_upper_triangle_of_the_covariance(tmp_path, form):
    for person in range(3):
        WRITERS[form](
            pd.DataFrame(time_courses(person), columns=list("1234")), tmp_path / f"{person}.1D"
        )
    side = run_imaging(tmp_path, tmp_path / "{sample}.1D", features="connectome")
    expected = [np.cov(time_courses(person).T)[UPPER] for person in range(3)]
    np.testing.assert_allclose(side.values, expected, rtol=1e-6)
    assert side.table("edges").iloc[3].tolist() == ["2--3", 2, 3]


def test_nodes_are_matched_by_name_and_a_flat_one_is_missing(tmp_path):
    frame = pd.DataFrame(time_courses(0), columns=list("abcd"))
    for name, table in {"0": frame, "1": frame[list("dbac")], "2": frame.assign(d=0.1)}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    settings = {"features": "connectome", "connectome": {"measure": "correlation"}}
    side = run_imaging(tmp_path, tmp_path / "{sample}.csv", **settings)
    full = frame.corr().to_numpy()[UPPER]
    np.testing.assert_allclose(
        side.values, [full, full, np.where(UPPER[1] == 3, np.nan, full)], 1e-6
    )
    frame[list("abc")].to_csv(tmp_path / "3.csv", index=False)
    with pytest.raises(InputError, match="'3' do not have the 4 columns"):
        run_imaging(tmp_path, tmp_path / "{sample}.csv", **settings)


def test_partial_correlation_removes_an_indirect_link(tmp_path):
    chain = np.random.default_rng(0).normal(size=(4000, 3)).cumsum(axis=1)
    np.savetxt(tmp_path / "a.txt", chain)
    settings = {"features": "connectome", "connectome": {"measure": "partial_correlation"}}
    values = run_imaging(tmp_path, tmp_path / "{sample}.txt", **settings).values.iloc[0]
    np.testing.assert_allclose(values, [0.5, 0, 0.5**0.5], atol=0.04)


@pytest.mark.parametrize("ending", ["tsv", "par"])
def test_an_atlas_with_motion_and_band_pass_agrees_with_nilearn(tmp_path, fmri, ending):
    cleaning = {"detrend": True, "high_pass": 0.01, "low_pass": 0.1}
    side = fmri(confounds=tmp_path / f"{{sample}}.{ending}", **cleaning)
    masker = NiftiLabelsMasker(tmp_path / "atlas" / "a.nii", t_r=2, standardize=None, **cleaning)
    motion = np.loadtxt(tmp_path / "s4.par")
    series = masker.fit_transform(tmp_path / "s4.nii", confounds=motion)
    np.testing.assert_allclose(side.values.loc["s4"], np.cov(series.T)[UPPER], atol=1e-4)
    image = weights_image(side.layout, pd.Series({"1--9": -2.0, "1--2": 1.0}))
    np.testing.assert_array_equal(
        image.get_fdata(), 3 * (LABELS == 1) + (LABELS == 2) + 2 * (LABELS == 9)
    )


def test_more_nodes_than_time_points_are_cleaned_as_nilearn_does(tmp_path):
    rng = np.random.default_rng(0)
    series, motion = 50 + rng.normal(size=(60, 70)), rng.normal(size=(60, 3))
    np.savetxt(tmp_path / "a.txt", series)
    np.savetxt(tmp_path / "a.par", motion)
    cleaning = {"detrend": True, "high_pass": 0.02, "low_pass": 0.1}
    own = {"confounds": tmp_path / "{sample}.par", "repetition_time": 2, **cleaning}
    side = run_imaging(tmp_path, tmp_path / "{sample}.txt", features="connectome", connectome=own)
    cleaned = signal.clean(series, confounds=motion, t_r=2, standardize=None, **cleaning)
    expected = np.cov(cleaned.T)[np.triu_indices(70, 1)]
    np.testing.assert_allclose(side.values.iloc[0], expected, atol=1e-6)


def test_motion_regression_removes_a_planted_artefact(tmp_path, fmri):
    assert fmri(measure="correlation").values["5--9"].min() > 0.6
    cleaned = fmri(measure="correlation", confounds=tmp_path / "{sample}.tsv").values
    assert cleaned["5--9"].abs().max() < 0.3
    np.testing.assert_allclose(cleaned["1--2"], COUPLING, atol=0.25)


def test_group_ica_finds_the_planted_networks_and_their_coupling(tmp_path, fmri):
    side = fmri(None, ica_components=4, measure="correlation", confounds=tmp_path / "{sample}.par")
    maps = nib.load(side.part.results / "ica_components.nii.gz").get_fdata().reshape(-1, 4)
    truth = np.transpose([LABELS.ravel() == label for label in (1, 2, 5, 9)])
    match = np.corrcoef(truth.T, maps.T)[:4, 4:]
    assert (match.max(axis=1) > 0.9).all()
    edge = "IC{}--IC{}".format(*sorted(match.argmax(axis=1)[:2] + 1))
    assert np.corrcoef(side.values[edge], COUPLING)[0, 1] > 0.95
    image = weights_image(side.layout, pd.Series({edge: 1.0}))
    np.testing.assert_array_equal(image.get_fdata() > 0, np.isin(LABELS, [1, 2]))
    imaging_section(side.layout)
    assert "4 components from group ICA" in Section.load(side.part).methods


def test_faults_in_cleaning_are_named(tmp_path, fmri):
    with pytest.raises(InputError, match=r"filters must lie below 0.25 Hz"):
        fmri(low_pass=0.3)
    with pytest.raises(InputError, match=r"either `imaging.atlas` or"):
        fmri(None)
    np.savetxt(tmp_path / "s2.par", np.ones((100, 6)) / 3)
    with pytest.raises(InputError, match=r"s2.par: has 100 rows, but .* 120 time points"):
        fmri(confounds=tmp_path / "{sample}.par")


def test_the_figure_draws_each_weighted_edge_between_its_regions():
    edges = [("$a$", "b", 0.5), ("b", "c", -1.0), ("$a$", "c", 0.0)]
    figure = connectome_figure(pd.DataFrame(edges, columns=["region_a", "region_b", "weight"]))
    circle, square = figure.axes[:2]
    assert len(circle.lines) == 2 and [text.get_text() for text in circle.texts] == [
        "$a$",
        "b",
        "c",
    ]
    np.testing.assert_array_equal(
        square.images[0].get_array(), [[0, 0.5, 0], [0.5, 0, -1], [0, -1, 0]]
    )
