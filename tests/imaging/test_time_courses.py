"""Repetition times, confound tables, empty voxels and tables of the wrong shape."""

import json

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn import signal
from scipy.signal import lfilter

from genvox.core.errors import InputError
from genvox.imaging.catalogue import kind_of
from genvox.imaging.spec import ImagingSpec
from tests.sides import AFFINE, run_imaging, save_image

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

RNG = np.random.default_rng(0)
LABELS = np.repeat([1, 2, 3], 4).reshape(3, 2, 2).astype(np.int16)
VOXELS = 500 + RNG.normal(size=(3, 2, 2, 80)) + RNG.normal(size=80)
SERIES = pd.DataFrame(VOXELS.mean(axis=(1, 2)).T, columns=list("abc"))
MOTION = RNG.normal(size=(80, 6))
NEW = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
OLD = ["X", "Y", "Z", "RotX", "RotY", "RotZ"]
BAND = {"high_pass": 0.02, "low_pass": 0.1}
BOLD = "sub-{sample}/func/sub-{sample}_task-rest_bold.nii"


def edges(series, **cleaning):
    cleaned = signal.clean(np.array(series), detrend=False, standardize=None, **cleaning)
    return np.cov(cleaned.T)[np.triu_indices(cleaned.shape[1], 1)]


def connectome(folder, path, atlas=None, **own):
    settings = {"features": "connectome", "atlas": atlas, "batches": 2, "connectome": own}
    return run_imaging(folder, folder / path, **settings)


def from_scan(folder, values=VOXELS, time=(1, "sec"), **own):
    image = nib.Nifti1Image(values, AFFINE)
    image.header.set_zooms((2, 2, 2, time[0]))
    image.header.set_xyzt_units("mm", time[1])
    (path := folder / BOLD.format(sample=1)).parent.mkdir(parents=True, exist_ok=True)
    image.to_filename(path)
    return connectome(folder, BOLD, save_image(folder / "atlas.nii", LABELS), **own)


def write_sidecar(path, seconds):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"RepetitionTime": seconds}))
    return path


@pytest.mark.parametrize("place", ["sub-1/func/sub-1_task-rest_bold.json", "task-rest_bold.json"])
def test_a_sidecars_repetition_time_comes_before_the_headers(tmp_path, place):
    sidecar = write_sidecar(tmp_path / place, 2)
    write_sidecar(tmp_path / "sub-1" / "sub-1_task-other_bold.json", 3)
    write_sidecar(tmp_path / "bold.json", 4)
    side = from_scan(tmp_path, **BAND)
    np.testing.assert_allclose(side.values.iloc[0], edges(SERIES, t_r=2, **BAND), rtol=1e-5)
    assert "1 s in the header but 2 s in the BIDS sidecar" in side.warnings
    assert sidecar in kind_of(side.part.spec(ImagingSpec)).files()
    assert not from_scan(tmp_path, time=(2000, "msec"), **BAND).warnings
    settled = from_scan(tmp_path, repetition_time=1, **BAND)
    np.testing.assert_allclose(settled.values.iloc[0], edges(SERIES, t_r=1, **BAND), rtol=1e-5)
    assert not settled.warnings and not from_scan(tmp_path).warnings


@pytest.mark.parametrize("time", [(2, "msec"), (2000, "sec"), (2, "unknown")])
def test_a_time_without_a_likely_unit_is_refused(tmp_path, time):
    with pytest.raises(InputError, match=r"Set `imaging.connectome.repetition_time`"):
        from_scan(tmp_path, time=time, **BAND)


def test_each_table_is_filtered_at_its_own_repetition_time(tmp_path):
    for seconds in 1, 3:
        SERIES.to_csv(tmp_path / f"{seconds}.csv", index=False)
        write_sidecar(tmp_path / f"{seconds}.json", seconds)
    side = connectome(tmp_path, "{sample}.csv", **BAND)
    np.testing.assert_allclose(side.values, [edges(SERIES, t_r=t, **BAND) for t in (1, 3)], 1e-5)
    assert "repetition times differ" in side.remarks


def write_person(folder, sample, series=SERIES, names=NEW, **more):
    series.to_csv(folder / f"{sample}.csv", index=False)
    table = pd.DataFrame(dict(zip(names, MOTION.T, strict=False)) | more)
    table.to_csv(folder / f"{sample}.tsv", sep="\t", index=False, na_rep="n/a")


def with_confounds(folder, **own):
    return connectome(folder, "{sample}.csv", confounds=folder / "{sample}.tsv", **own)


@pytest.mark.parametrize("flag", ["non_steady_state_outlier0", "NonSteadyStateOutlier0"])
@pytest.mark.parametrize("band", [{}, BAND])
def test_flagged_time_points_are_left_out(tmp_path, flag, band):
    bright = SERIES.mul(np.r_[1.12, 1.04, np.ones(78)], axis=0)
    flags = {f"{flag}{k}": np.eye(80, dtype=int)[k] for k in (0, 1)}
    write_person(tmp_path, "bright", bright, **flags)
    write_person(tmp_path, "cut", SERIES[2:], **flags)
    write_person(tmp_path, "steady")
    side = with_confounds(tmp_path, repetition_time=2, **band)
    expected = [edges(SERIES[k:], confounds=MOTION[k:], t_r=2, **band) for k in (2, 2, 0)]
    np.testing.assert_allclose(side.values, expected, rtol=1e-5)
    assert not side.warnings
    (tmp_path / "cut.csv").unlink()
    kept = with_confounds(tmp_path, non_steady="keep").values.loc["bright"]
    np.testing.assert_allclose(kept, edges(bright, confounds=MOTION), rtol=1e-5)


@pytest.mark.parametrize(("point", "factor", "cause"), [(0, 1.1, "brighter"), (40, 0, "are zero")])
def test_a_time_point_that_outweighs_the_rest_is_reported(tmp_path, point, factor, cause):
    for sample in "abc":
        series = SERIES.copy()
        series.loc[point] *= 1 if sample == "a" else factor
        series.to_csv(tmp_path / f"{sample}.csv", index=False)
    warnings = connectome(tmp_path, "{sample}.csv").warnings
    assert warnings.startswith("2 files") and cause in warnings and "a.csv" not in warnings


@pytest.mark.parametrize("columns", [None, [*NEW, "white_matter"]])
def test_older_fmriprep_tables_give_what_newer_ones_do(tmp_path, columns):
    signal, white = SERIES.mean(axis=1), np.random.default_rng(1).normal(size=80)
    write_person(tmp_path, "new", global_signal=signal, white_matter=white)
    write_person(tmp_path, "old", names=OLD, GlobalSignal=signal, WhiteMatter=white)
    side = with_confounds(tmp_path, confound_columns=columns)
    expected = edges(SERIES, confounds=np.c_[MOTION, white] if columns else MOTION)
    np.testing.assert_allclose(side.values, [expected] * 2, rtol=1e-5)
    assert not side.warnings


def test_people_whose_confounds_differ_are_named(tmp_path):
    for sample in "abc":
        write_person(tmp_path, sample, names=NEW[: 5 if sample == "c" else 6])
    assert "of 1 people ('c') have other columns" in with_confounds(tmp_path).warnings
    assert not with_confounds(tmp_path, confound_columns=NEW[:5]).warnings
    with pytest.raises(InputError, match=r"c.tsv: there is no column 'rot_z'"):
        with_confounds(tmp_path, confound_columns=NEW)
    write_person(tmp_path, "c", rot_z=np.nan)
    assert "c.tsv: 'rot_z' has no value" in with_confounds(tmp_path).warnings


def test_voxels_that_are_always_zero_count_as_missing(tmp_path):
    values = VOXELS - 500
    values[0, 0], values[1, 1, 1, 0] = 0, 0
    side = from_scan(tmp_path, values)
    series = values.mean(axis=(1, 2)).T * [2, 1, 1]
    np.testing.assert_allclose(side.values.iloc[0], edges(series), rtol=1e-5)
    assert side.table("samples")["coverage"][0] == pytest.approx(10 / 12) and side.warnings
    values[0] = 0
    assert list(from_scan(tmp_path, values).values) == ["2--3"]


CORRELATION = np.corrcoef(RNG.normal(size=(12, 50)))
MATRICES = {
    "bare": lambda path: np.savetxt(path, CORRELATION),
    "triangle": lambda path: np.savetxt(path, np.triu(CORRELATION)),
    "names": lambda path: pd.DataFrame(CORRELATION).add_prefix("n").to_csv(path, index=False),
    "both names": lambda path: (
        pd.DataFrame(CORRELATION)
        .add_prefix("n")
        .add_prefix("n", 0)
        .to_csv(path, index_label="Node")
    ),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_matrix_is_not_taken_for_time_courses(tmp_path, form):
    MATRICES[form](tmp_path / "a.txt")
    with pytest.raises(InputError, match=r"`imaging.connectome.measure: given`"):
        connectome(tmp_path, "{sample}.txt")


@pytest.mark.parametrize("shape", [(150, 20), (60, 100), (200, 6), (40, 40)])
def test_a_transposed_table_is_doubted_until_the_key_settles_it(tmp_path, shape):
    rng = np.random.default_rng(0)
    series = lfilter([1], [1, -0.8], rng.normal(size=shape), axis=0) + rng.uniform(
        400, 600, shape[1]
    )
    np.savetxt(tmp_path / "a.txt", series)
    assert bool(connectome(tmp_path, "{sample}.txt").warnings) == (shape[0] == shape[1])
    np.savetxt(tmp_path / "a.txt", series.T)
    assert "`imaging.connectome.time_in`" in connectome(tmp_path, "{sample}.txt").warnings
    side = connectome(tmp_path, "{sample}.txt", time_in="columns")
    np.testing.assert_allclose(side.values.iloc[0], edges(series), atol=1e-5)
    assert not side.warnings


@pytest.mark.parametrize("header", [False, True])
def test_named_rows_are_nodes_on_request(tmp_path, header):
    SERIES.T.to_csv(tmp_path / "a.csv", header=header)
    side = connectome(tmp_path, "{sample}.csv", time_in="columns")
    np.testing.assert_allclose(side.values[["a--b", "a--c", "b--c"]].iloc[0], edges(SERIES), 1e-5)


def test_a_column_of_times_is_not_a_node(tmp_path):
    SERIES.set_axis(0.72 * SERIES.index).to_csv(tmp_path / "a.csv", index_label="time")
    assert list(connectome(tmp_path, "{sample}.csv").values) == ["a--b", "a--c", "b--c"]
