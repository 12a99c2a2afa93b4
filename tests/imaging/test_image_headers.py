"""Units, scaling and orientation in the headers of every format, and the tables of names."""

import gzip

import nibabel as nib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.imaging.catalogue import kind_of
from genvox.imaging.sides import side_of
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.labels import read_labels
from genvox.io.images.volumes import Image
from tests.sides import AFFINE, run_imaging, save_image

LABELS = np.zeros((10, 12, 8), np.int16)
LABELS[1:5, 1:6], LABELS[6:10, 1:6], LABELS[1:5, 7:], LABELS[6:10, 7:] = 1, 2, 3, 12
VALUES = 10.0 * LABELS
MIRROR = AFFINE @ nib.affines.from_matvec(np.diag([-1, 1, 1]), [10, 0, 0])


@pytest.fixture
def rois(tmp_path):
    save_image(tmp_path / "atlas.nii", LABELS)
    for sample in "abc":
        save_image(tmp_path / "scans" / f"{sample}.nii", VALUES)

    def rois(path="scans/{sample}.nii", **settings):
        own = {"features": "rois", "atlas": tmp_path / "atlas.nii", "batches": 2, **settings}
        return run_imaging(tmp_path, tmp_path / path, **own)

    return rois


def save_afni(stem, stored, factors, time=None, compress=False):
    attributes = {
        "DATASET_RANK": [3, stored.shape[3]],
        "DATASET_DIMENSIONS": stored.shape[:3],
        "DELTA": [-2.0, -2.0, 2.0],
        "IJK_TO_DICOM_REAL": (AFFINE[:3] * [[-1], [-1], [1]]).ravel(),
        "BRICK_TYPES": [1] * stored.shape[3],
        "BRICK_FLOAT_FACS": factors,
    }
    if time:
        attributes |= {"TAXIS_NUMS": [stored.shape[3], 0, time[1]], "TAXIS_FLOATS": [0.0, time[0]]}
    blocks = [
        f"type = {'float' if isinstance(values[0], float) else 'integer'}-attribute\n"
        f"name = {name}\ncount = {len(values)}\n{' '.join(map(str, values))}"
        for name, values in attributes.items()
    ]
    blocks.append("type = string-attribute\nname = BYTEORDER_STRING\ncount = 10\n'LSB_FIRST~")
    stem.with_suffix(".HEAD").write_text("\n" + "\n\n".join(blocks) + "\n")
    data = stored.astype("<i2").tobytes("F")
    brick = stem.with_suffix(".BRIK" + ".gz" * compress)
    brick.write_bytes(gzip.compress(data) if compress else data)
    return stem.with_suffix(".HEAD")


@pytest.mark.parametrize("compress", [False, True])
def test_each_afni_volume_has_its_own_scale(tmp_path, rois, compress):
    stored = np.stack([LABELS * 100, LABELS, LABELS * 7], axis=-1)
    head = save_afni(tmp_path / "all+tlrc", stored, [0.01, 0.0, 2.5], compress=compress)
    (tmp_path / "ids").write_text("a\nb\nc\n")
    side = rois(head.name, samples=tmp_path / "ids")
    np.testing.assert_allclose(side.values, np.outer([1, 1, 17.5], [1, 2, 3, 12]))
    assert not side.warnings
    files = kind_of(side.part.spec(ImagingSpec)).files()
    assert head.with_suffix(".BRIK" + ".gz" * compress) in files


def test_every_format_gives_its_time_in_seconds(tmp_path):
    series = np.ones((2, 2, 2, 3), np.float32)
    paths = [
        save_afni(tmp_path / f"{unit}+orig", series, [0.0] * 3, (time, unit))
        for time, unit in [(800.0, 77001), (0.8, 77002)]
    ]
    for time, unit in (0.8, "sec"), (800, "msec"), (8e5, "usec"), (800, "mgz"):
        image = (nib.MGHImage if unit == "mgz" else nib.Nifti1Image)(series, AFFINE)
        image.header.set_zooms((2, 2, 2, time))
        if unit != "mgz":
            image.header.set_xyzt_units("mm", unit)
        paths.append(tmp_path / ("a.mgz" if unit == "mgz" else f"{unit}.nii"))
        image.to_filename(paths[-1])
    np.testing.assert_allclose([Image(path).repetition_time for path in paths], 0.8)
    assert Image(save_image(tmp_path / "unknown.nii", series)).repetition_time is None


@pytest.mark.parametrize("start", [b"\x1f\x8b\x08\x00", b"\x28\xb5\x2f\xfd"])
def test_bare_voxels_may_start_like_a_compressed_file(tmp_path, rois, start):
    values = VALUES.astype("<i2")
    values[:2, 0, 0] = np.frombuffer(start, "<i2")
    nib.Nifti1Pair(values, AFFINE).to_filename(tmp_path / "a.img")
    assert rois("{sample}.img").values.iloc[0].tolist() == [10, 20, 30, 120]


def in_units(values, unit, scale):
    image = nib.Nifti1Image(values, np.diag([scale, scale, scale, 1]) @ AFFINE)
    image.header.set_xyzt_units(unit)
    return image


def test_microns_and_metres_become_millimetres(tmp_path, rois):
    in_units(VALUES, "micron", 1e3).to_filename(tmp_path / "scans" / "b.nii")
    in_units(VALUES, "meter", 1e-3).to_filename(tmp_path / "scans" / "c.nii")
    means, volumes = rois(smoothing_mm=3), rois(statistic="volume", atlas=None)
    np.testing.assert_allclose(means.values, means.values.iloc[[0] * 3], rtol=1e-5)
    np.testing.assert_allclose(volumes.values, 4 * 5 * 8 * 8, rtol=1e-5)
    assert not means.warnings + volumes.warnings


@pytest.mark.parametrize("unit", ["micron", "meter"])
def test_a_unit_that_fits_no_brain_is_doubted_and_read_as_before(tmp_path, rois, unit):
    in_units(VALUES, unit, 1).to_filename(tmp_path / "scans" / "b.nii")
    side = rois()
    assert side.values.loc["b"].tolist() == [10, 20, 30, 120]
    assert "b.nii: the header gives its units" in side.warnings


@given(st.lists(st.integers(1, 250), min_size=2, max_size=9), st.sampled_from(["u1", "i2"]))
def test_labels_and_masks_survive_scaled_storage(tmp_path_factory, labels, dtype):
    path = tmp_path_factory.mktemp("scaled") / "atlas.nii"
    values = np.array([0, *labels], float).reshape(-1, 1, 1)
    nib.Nifti1Image(values, AFFINE, dtype=np.dtype(dtype)).to_filename(path)
    image = Image(path)
    np.testing.assert_array_equal(image.labels(), values)
    np.testing.assert_array_equal(image.is_zero(image.volume()), values == 0)


def test_a_scaled_masks_background_stays_outside(tmp_path, rois):
    mask = nib.Nifti1Image(np.where(LABELS == 1, 1000, -100).astype("i2"), AFFINE)
    mask.header.set_slope_inter(0.001, 0.1002)
    mask.to_filename(tmp_path / "mask.nii")
    assert rois(features="voxels", mask=tmp_path / "mask.nii").values.shape[1] == 160


def unoriented(path, values):
    image = nib.Nifti1Image(values, AFFINE)
    image.set_sform(None, 0)
    image.set_qform(None, 0)
    image.to_filename(path)


def contradictory(path, values, qform=MIRROR):
    image = nib.Nifti1Image(values, AFFINE)
    image.set_qform(qform, 1)
    image.to_filename(path)


def turned(path, values):
    contradictory(path, values, np.diag([-1, -1, 1, 1]) @ AFFINE)


@pytest.mark.parametrize("write", [unoriented, contradictory, turned])
@pytest.mark.parametrize("file", ["scans/c.nii", "atlas.nii", "own/c.nii", "mask.nii"])
def test_an_uncertain_orientation_is_reported_in_any_file(tmp_path, rois, write, file):
    for name in "own/a.nii", "own/b.nii", "own/c.nii", "mask.nii":
        save_image(tmp_path / name, LABELS)
    write(tmp_path / file, LABELS)
    atlas = tmp_path / ("own/{sample}.nii" if "own" in file else "atlas.nii")
    side = rois(atlas=atlas, mask=tmp_path / "mask.nii")
    assert f"{file}: the header" in side.warnings and side.warnings.count("left and right") == 1


def test_a_registration_between_sform_and_qform_is_no_fault(tmp_path, rois):
    tilt = nib.affines.from_matvec(nib.eulerangles.euler2mat(0.3, 0.2, 0.4), [9, 20, 4])
    contradictory(tmp_path / "scans" / "b.nii", VALUES, tilt @ AFFINE)
    assert not rois().warnings


def test_analyze_needs_spms_affine_and_mgh_its_flag(tmp_path):
    nib.Spm2AnalyzeImage(VALUES, AFFINE).to_filename(pair := tmp_path / "a.img")
    nib.MGHImage(LABELS, AFFINE).to_filename(mgh := tmp_path / "a.mgh")
    assert Image(pair).doubts == Image(mgh).doubts == []
    pair.with_suffix(".mat").unlink()
    mgh.write_bytes(mgh.read_bytes()[:28] + bytes(2) + mgh.read_bytes()[30:])
    assert all("no orientation" in Image(path).doubts[0] for path in (pair, mgh))


NAMES = ["{} A", "ctx-{}-b", "7Networks_{}_Vis_1", "Knot_{}", "Knot ({})"]
SIDES = [("L", "R"), ("Left", "Right"), ("lh", "rh"), ("LH", "RH")]


@given(st.sampled_from(NAMES), st.sampled_from(SIDES))
def test_names_tell_their_side(name, words):
    assert [side_of(name.format(word)) for word in (*words, "Lateral")] == ["lh", "rh", None]


@pytest.mark.parametrize("own", [False, True])
def test_a_mirrored_atlas_is_reported_whatever_its_axis_order(tmp_path, rois, own):
    (tmp_path / "names").write_text("1 Knot_L\n2 Knot_R\n3 Left-Fold\n12 Right-Fold\n")
    for sample in "abc":
        save_image(tmp_path / "own" / f"{sample}.nii", LABELS)
    atlas, file = ("own/{sample}.nii", "own/c.nii") if own else ("atlas.nii",) * 2
    settings = {"labels": tmp_path / "names", "atlas": tmp_path / atlas}
    nib.Nifti1Image(LABELS, AFFINE).slicer[::-1].to_filename(tmp_path / file)
    assert not rois(**settings).warnings
    save_image(tmp_path / file, LABELS, MIRROR)
    assert f"{file}: left and right look swapped" in rois(**settings).warnings


def test_one_swapped_pair_of_names_is_reported(tmp_path, rois):
    (tmp_path / "names").write_text("1 Knot_L\n2 Knot_R\n3 Fold_R\n12 Fold_L\n")
    assert "the parts of 'Fold' that are named left" in rois(labels=tmp_path / "names").warnings


def test_a_real_atlas_is_not_mirrored(tmp_path, shared):
    folder = shared / "aal-atlas"
    files = {"atlas": folder / "aal.nii.gz", "labels": folder / "aal.nii.txt"}
    (tmp_path / "t.csv").write_text("id,Hippocampus_L\na,1\nb,2\n")
    assert not run_imaging(tmp_path, tmp_path / "t.csv", **files).warnings


FSL = """<?xml version="1.0" encoding="ISO-8859-1"?>
<atlas><header><name>A</name><type>{}</type></header><data>
<label index="{}" x="1" y="2" z="3">Caudé_L</label><label index="{}">Deep_Knot_R</label>
</data></atlas>"""
SPM = "<label><index>{}</index><short_name>x</short_name><name>{}</name></label>"
TABLES = {
    "AAL for SPM": "CAG\tCaudé_L\t1\nZ2D\tDeep_Knot_R\t17\n",
    "under a title": "AAL\t\t\n\nCAG\tCaudé_L\t1\nZ2D\tDeep_Knot_R\t17\n",
    "the same with spaces": "CAG Caudé_L 1\r\nZ2D Deep_Knot_R 17\r\n",
    "AAL with volumes": "nom_c\tnom_l\tcolor\tvol\nCAG\tCaudé_L\t1\t90\nZ2D\tDeep_Knot_R\t17\t80\n",
    "name and class": "Caudé_L\tsubcortical grey\t1\nDeep_Knot_R\tcortical grey\t17\n",
    "FSL maps": FSL.format("Probabilistic", 0, 16),
    "FSL maps as first spelt": FSL.format("Probabalistic", 0, 16),
    "FSL labels": FSL.format("Label", 1, 17),
    "SPM": f"<atlas><data>{SPM.format(1, 'Caudé_L')}{SPM.format(17, 'Deep_Knot_R')}</data></atlas>",
    "ITK-SNAP": '# IDX R G B\n1 9 0 0 1 1 1 "Caudé_L"\n17 0 9 0 1 1 1 "Deep_Knot_R"\n',
    "Workbench": "Caudé_L\n1 9 0 0 255\nDeep_Knot_R\n17 0 9 0 255\n",
}


@pytest.mark.parametrize("form", TABLES)
def test_each_producers_names_are_read(tmp_path, form):
    (tmp_path / "names").write_bytes(TABLES[form].encode("latin-1"))
    assert read_labels(tmp_path / "names") == {1: "Caudé_L", 17: "Deep_Knot_R"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"1": "a"}', "is JSON"), ("<atlas><data>", "not well-formed XML"), ("a\nb\n", "one row")],
)
def test_names_that_cannot_be_read_say_why(tmp_path, text, cause):
    (tmp_path / "names").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_labels(tmp_path / "names")
