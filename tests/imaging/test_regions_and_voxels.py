"""Regions, voxels and ready tables, against nilearn, a published table and plain NumPy."""

import gzip
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn.image import smooth_img
from nilearn.maskers import NiftiLabelsMasker

from genvox.core.errors import InputError
from genvox.imaging.maps import weights_image
from tests.sides import AFFINE, run_imaging, save_image

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::FutureWarning")

LABELS = np.zeros((10, 12, 8), np.int16)
LABELS[1:5, 1:11, 1:7], LABELS[5:9, 1:6, 1:7], LABELS[5:9, 6:11, 2:5] = 1, 7, 2001
SCANS = np.random.default_rng(0).uniform(1, 2, (5, *LABELS.shape)).astype(np.float32)
MEANS = np.transpose([SCANS[:, k == LABELS].mean(axis=1, dtype=float) for k in (1, 7, 2001)])
IDS = ["001", "002", "003", "004", "005"]
TURN = [[2, -1], [0, -1], [1, 1]]


@pytest.fixture
def pattern(tmp_path):
    folder = tmp_path / "études [1]"
    for sample, scan in zip(IDS, SCANS, strict=True):
        save_image(folder / f"sub-{sample}/sub-{sample}_gm.nii.gz", scan)
    return str(folder / "sub-{sample}/sub-{sample}_*.nii.gz")


@pytest.fixture
def atlas(tmp_path):
    return save_image(tmp_path / "atlas.nii.gz", LABELS)


@pytest.fixture
def rois(tmp_path, pattern, atlas):
    def rois(path=pattern, **settings):
        return run_imaging(tmp_path, path, **{"features": "rois", "atlas": atlas, **settings})

    return rois


def scan_path(pattern, sample):
    return Path(pattern.replace("{sample}", sample).replace("*", "gm"))


def test_a_pattern_and_a_list_give_the_means_by_label_value(tmp_path, pattern, rois):
    rows = [f"{k};études [1]\\sub-{k}\\sub-{k}_gm.nii.gz\r\n" for k in IDS[::-1]]
    (tmp_path / "list.csv").write_bytes("".join(["Subject;Image\r\n", *rows]).encode("cp1252"))
    for side in rois(), rois(tmp_path / "list.csv", batches=1), rois(batches=7):
        assert list(side.values.index) == IDS and list(side.values) == ["1", "7", "2001"]
        np.testing.assert_allclose(side.values, MEANS, rtol=1e-12)
        np.testing.assert_allclose(side.table("features").set_index("sample"), MEANS, rtol=1e-12)


def test_a_pattern_that_fits_two_files_for_one_person_is_an_error(pattern, rois):
    save_image(scan_path(pattern, "002").with_name("sub-002_wm.nii.gz"), SCANS[0])
    with pytest.raises(InputError, match="2 files fit for the sample '002'"):
        rois()


def test_real_volumes_are_the_published_ones_and_means_are_nilearns(tmp_path, shared):
    folder = shared / "ixi-t1"
    published = pd.read_csv(folder / "roi_volumes_mm3.tsv", sep="\t", index_col=0)
    rows = [f"{k}\t{folder}/{k}_T1.nii.gz\t{folder}/{k}_labels.nii.gz\n" for k in published.index]
    (tmp_path / "list.tsv").write_text("".join(["sample\timage\tatlas\n", *rows]))
    volumes = run_imaging(
        tmp_path, tmp_path / "list.tsv", features="rois", statistic="volume"
    ).values
    both = volumes.columns.intersection(published.columns)
    assert len(both) == 145
    np.testing.assert_allclose(volumes[both], published[both], rtol=1e-6)
    alone = run_imaging(
        tmp_path, f"{folder}/{{sample}}_labels.nii.gz", features="rois", statistic="volume"
    )
    pd.testing.assert_frame_equal(alone.values, volumes)

    means = run_imaging(tmp_path, tmp_path / "list.tsv", features="rois").values
    for sample in means.index[:2]:
        masker = NiftiLabelsMasker(folder / f"{sample}_labels.nii.gz", standardize=None)
        expected = masker.fit_transform(folder / f"{sample}_T1.nii.gz")
        np.testing.assert_allclose(means.loc[sample].dropna(), expected.ravel(), rtol=1e-5)


def test_a_real_atlas_on_another_grid_gives_nilearns_means(tmp_path, shared):
    folder = shared / "aal-atlas"
    nib.load(folder / "mni152_2009a_gm.nii.gz").slicer[::2, ::2, ::2].to_filename(
        tmp_path / "a.nii"
    )
    files = {"atlas": folder / "aal.nii.gz", "labels": folder / "aal.nii.txt"}
    side = run_imaging(tmp_path, tmp_path / "{sample}.nii", features="rois", batches=1, **files)
    expected = NiftiLabelsMasker(files["atlas"], standardize=None).fit_transform(tmp_path / "a.nii")
    np.testing.assert_allclose(side.values.iloc[0], expected.ravel(), rtol=1e-5)
    assert side.features["feature"][36] == "Hippocampus_L" and "resampled" in side.remarks


def test_axis_order_changes_nothing(tmp_path, pattern, atlas, rois):
    voxels = {"features": "voxels", "mask": atlas}
    before = rois(**voxels).values
    for path, values in (atlas, LABELS), (scan_path(pattern, "003"), SCANS[2]):
        nib.Nifti1Image(values, AFFINE).as_reoriented(TURN).to_filename(path)
    np.testing.assert_allclose(rois().values, MEANS)
    pd.testing.assert_frame_equal(rois(**voxels).values, before)


def test_an_atlas_that_barely_overlaps_is_an_error(atlas, rois):
    save_image(atlas, LABELS, nib.affines.from_matvec(2 * np.eye(3), [6, -12, -8]))
    with pytest.raises(InputError, match=r"covers only \d+% of .*atlas.nii.gz"):
        rois()


def test_a_region_that_vanishes_is_reported_and_shifts_nothing(tmp_path, atlas, rois):
    fine = LABELS.repeat(3, 0).repeat(3, 1).repeat(3, 2)
    fine[9, 9, 9] = 3
    save_image(atlas, fine, AFFINE @ nib.affines.from_matvec(np.eye(3) / 3, [-1 / 3] * 3))
    (tmp_path / "labels").write_text("2001 =Last\n1 First\n3 Tiny\n7 <b>x</b>\n")
    side = rois(labels=tmp_path / "labels")
    assert list(side.values) == ["First", "<b>x</b>", "=Last"] and "'Tiny'" in side.warnings
    assert list(side.table("features"))[-1] == "'=Last"
    np.testing.assert_allclose(side.values, MEANS)


def test_means_use_the_finite_voxels_and_coverage_is_reported(pattern, rois):
    scan = SCANS[1].copy()
    scan[1], scan[2, 2, 2], scan[LABELS == 2001] = np.nan, np.inf, np.nan
    save_image(scan_path(pattern, "002"), scan)
    side, finite = rois(), np.isfinite(scan)
    expected = [scan[finite & (LABELS == 1)].mean(dtype=float), MEANS[1, 1], np.nan]
    np.testing.assert_allclose(side.values.loc["002"], expected)
    assert side.table("samples")["coverage"][1] == pytest.approx(finite[LABELS > 0].mean())
    assert "for '002'" in side.warnings
    assert rois(missing="drop").kept("samples") == set(IDS) - {"002"}


def test_labels_stored_as_floats_are_rounded_within_a_tolerance(atlas, rois):
    save_image(atlas, np.where(LABELS > 0, LABELS - 1e-4, np.nan))
    np.testing.assert_allclose(rois().values, MEANS)
    save_image(atlas, LABELS * 0.7)
    with pytest.raises(InputError, match="not a label image"):
        rois()


def sform_only(scan):
    image = nib.Nifti1Image(scan, AFFINE)
    image.set_qform(np.eye(4), code=0)
    return image


FORMS = {
    "scaled.nii": lambda scan: nib.Nifti1Image(scan, AFFINE, dtype=np.int16),
    "single.nii.gz": lambda scan: nib.Nifti1Image(scan[..., None], AFFINE),
    "pair.hdr": lambda scan: nib.Nifti1Pair(scan, AFFINE),
    "pair.img": lambda scan: nib.Nifti1Pair(scan, AFFINE),
    "surfer.mgz": lambda scan: nib.MGHImage(scan, AFFINE),
    "two.NII": lambda scan: nib.Nifti2Image(scan, AFFINE),
    "swapped.nii": lambda scan: nib.Nifti1Image(scan, AFFINE, nib.Nifti1Header(endianness=">")),
    "sform.nii": sform_only,
}


@pytest.mark.parametrize("name", FORMS)
def test_every_kind_of_image_file_is_read(tmp_path, rois, name):
    for sample, scan in zip(IDS, SCANS, strict=True):
        FORMS[name](scan).to_filename(tmp_path / f"{sample}_{name}")
    np.testing.assert_allclose(rois(tmp_path / f"{{sample}}_{name}").values, MEANS, atol=1e-5)


def test_one_4d_file_holds_everyone(tmp_path, rois):
    order = [3, 0, 4, 1, 2]
    path = save_image(tmp_path / "all.nii.gz", np.moveaxis(SCANS[order], 0, -1))
    (tmp_path / "ids").write_text("".join(f"{IDS[k]}\n" for k in order))
    np.testing.assert_allclose(rois(path, samples=tmp_path / "ids", batches=2).values, MEANS)
    voxels = rois(path, samples=tmp_path / "ids", features="voxels", atlas=None)
    np.testing.assert_array_equal(voxels.values, SCANS.reshape(5, -1))
    (tmp_path / "ids").write_text("a\nb\n")
    with pytest.raises(InputError, match=r"holds 5 volumes, but .* lists 2 people"):
        rois(path, samples=tmp_path / "ids")


def test_all_bad_scans_are_listed_at_once(tmp_path, pattern, rois):
    paths = [scan_path(pattern, sample) for sample in IDS]
    rows = "".join(f"{sample},{path}\n" for sample, path in zip(IDS, paths, strict=True))
    (tmp_path / "list.csv").write_text("id,image\n" + rows)
    paths[0].unlink()
    paths[1].write_bytes(paths[1].read_bytes()[:-100])
    paths[2].write_text("<html>Not found</html>")
    paths[3].write_bytes(gzip.compress(gzip.decompress(paths[3].read_bytes())[:-8]))
    with pytest.raises(InputError, match="4 problems") as error:
        rois(tmp_path / "list.csv")
    assert [str(path) in str(error.value) for path in paths] == [True] * 4 + [False]
    assert not list(tmp_path.glob("out*/work/imaging/batches"))


def test_damage_that_only_a_checksum_shows_is_listed_across_batches(pattern, rois):
    for sample in "001", "005":
        data = bytearray(scan_path(pattern, sample).read_bytes())
        data[-6] ^= 1
        scan_path(pattern, sample).write_bytes(data)
    with pytest.raises(InputError, match=r"(?s)2 problems.*sub-001.*sub-005"):
        rois()


def test_a_blank_scan_is_an_error(pattern, rois):
    save_image(scan_path(pattern, "004"), 0 * SCANS[0])
    with pytest.raises(InputError, match=r"only zeros or NaN.*'004'"):
        rois()


def test_the_volume_under_a_shared_atlas_is_the_maps_integral(rois):
    sizes = np.array([np.sum(k == LABELS) for k in (1, 7, 2001)])
    np.testing.assert_allclose(rois(statistic="volume").values, MEANS * sizes * 8)


def test_voxels_are_masked_smoothed_and_subsampled(pattern, rois):
    side = rois(features="voxels", voxel_step=2, smoothing_mm=5)
    inside = LABELS[::2, ::2, ::2] > 0
    for sample in IDS:
        smoothed = smooth_img(nib.load(scan_path(pattern, sample)), 5).get_fdata()[::2, ::2, ::2]
        np.testing.assert_allclose(side.values.loc[sample], smoothed[inside], rtol=1e-5)
    first = side.table("voxels").iloc[0]
    assert first[["feature", "x", "y", "z", "region"]].tolist() == ["voxel_2_2_2", -6, -8, -4, 1]


def test_smoothing_neither_spreads_nan_nor_counts_it_as_zero(pattern, rois):
    save_image(scan_path(pattern, "001"), np.where(LABELS == 7, np.nan, 3.0))
    np.testing.assert_allclose(rois(smoothing_mm=6).values.iloc[0], [3, np.nan, 3], rtol=1e-5)


def test_voxels_need_one_grid(pattern, rois):
    save_image(scan_path(pattern, "004"), SCANS[3], AFFINE + np.eye(4, k=3))
    with pytest.raises(InputError, match=r"sub-004.*do not coincide"):
        rois(features="voxels")


def test_weights_return_to_their_places(tmp_path, atlas, rois):
    (tmp_path / "t.csv").write_text("id,age,7\na,1,2\nb,2,3\n")
    for side in rois(), rois(tmp_path / "t.csv", features="table"):
        image = weights_image(side.layout, pd.Series({"7": -0.5}))
        np.testing.assert_array_equal(image.get_fdata(), -0.5 * (LABELS == 7))
    side = rois(features="voxels")
    image = weights_image(side.layout, side.values.iloc[0])
    np.testing.assert_array_equal(image.get_fdata(), SCANS[0] * (LABELS > 0))
    np.testing.assert_array_equal(image.affine, AFFINE)
    assert (
        weights_image(run_imaging(tmp_path, tmp_path / "t.csv").layout, pd.Series({"7": 1})) is None
    )


def test_a_table_follows_the_policy_for_missing_values(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("id,site,x,y,z\nc,K,1,-9,\nb,L,NA,.,\na,L,3,4,\n")
    settings = {"columns": ["x", "Y", "z"], "missing_codes": -9}
    side = run_imaging(tmp_path, path, **settings)
    np.testing.assert_array_equal(side.values, [[3, 4], [1, np.nan]])
    assert "Left out 1 of 3 people" in side.remarks and "('z')" in side.warnings
    assert run_imaging(tmp_path, path, missing="drop", **settings).kept("samples") == {"a"}
