"""Regions and vertices of surfaces in every format, and maps written back in the same."""

import shutil
import struct
from contextlib import suppress

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.core.problems import Problems
from genvox.imaging.catalogue import kind_of
from genvox.imaging.maps import Brain, weights_image, write_map
from genvox.imaging.section import imaging_section
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.annot import read_annot
from genvox.io.images.surfaces import read_surface
from genvox.report.section import Section
from genvox.structure.graphs import build_graph
from tests import cortex
from tests.cortex import FACES, LABELS, NAMES, SIZE, thickness
from tests.sides import run_imaging

REGIONS = [f"{side}_{name}" for side in LABELS for name in NAMES[1:]]
MEANS = [
    [thickness(k, side)[LABELS[side] == label].mean() for side in LABELS for label in (1, 2, 3)]
    for k in range(3)
]
CORTEX = {side: np.flatnonzero(labels) for side, labels in LABELS.items()}
VERTICES = [np.concatenate([thickness(k, side)[CORTEX[side]] for side in LABELS]) for k in range(3)]
FORMS = {
    "mgh": ("{sample}/{hemi}.thickness.mgh", "{hemi}.aparc.annot", "{hemi}.white", ".mgh"),
    "mgz": ("{sample}/{hemi}.thickness.*.mgz", "{hemi}.aparc.annot", "{hemi}.white", ".mgz"),
    "curv": ("{sample}/{hemi}.thickness", "{hemi}.label.gii", "{hemi}.white", ".curv"),
    "nii": ("{sample}/{hemi}.thickness.nii", "{hemi}.aparc.annot", "{hemi}.white", ".nii"),
    "gii": ("{sample}_hemi-{hemi}.shape.gii", "{hemi}.label.gii", "{hemi}.surf.gii", ".shape.gii"),
}


def write_study(folder, form="mgh"):
    path, atlas, mesh, _ = FORMS[form]
    for side, word in zip(LABELS, "LR" if form == "gii" else LABELS, strict=True):
        cortex.save_labels(folder / atlas.format(hemi=word), LABELS[side], side)
        cortex.save_mesh(folder / mesh.format(hemi=word), side)
        for k in range(3):
            name = path.format(sample=f"s{k}", hemi=word).replace("*", "fwhm0")
            cortex.save_values(folder / name, thickness(k, side), side)

    def run(**settings):
        files = {"path": path, "atlas": atlas, "features": "rois", "batches": 2} | settings
        for key in {"path", "atlas", "mesh", "mask", "samples"} & files.keys():
            files[key] = files[key] and folder / files[key]
        return run_imaging(folder, **files)

    return run


@pytest.mark.parametrize("form", FORMS)
def test_regions_and_vertices_come_in_and_go_back_in_each_format(tmp_path, form):
    run, ending = write_study(tmp_path, form), FORMS[form][3]
    rois = run()
    assert list(rois.values) == REGIONS and not rois.warnings
    np.testing.assert_allclose(rois.values, MEANS, rtol=1e-6)
    files = write_map(rois.layout, pd.Series({"lh_insula": 2, "rh_cuneus": -1}), tmp_path / "w")
    assert [file.name for file in files] == [f"w.lh{ending}", f"w.rh{ending}"]
    np.testing.assert_array_equal(cortex.load_values(files[0]), 2 * (LABELS["lh"] == 2))
    np.testing.assert_array_equal(cortex.load_values(files[1]), -1 * (LABELS["rh"] == 1))
    assert weights_image(rois.layout, pd.Series({"lh_insula": 2})) is None

    vertices = run(features="vertices", atlas=None)
    np.testing.assert_array_equal(vertices.values, VERTICES)
    files = write_map(vertices.layout, vertices.values.iloc[1], tmp_path / "v")
    for side, file in zip(LABELS, files, strict=True):
        np.testing.assert_array_equal(cortex.load_values(file), thickness(1, side))
    tracked = kind_of(rois.part.spec(ImagingSpec)).files()
    assert len(tracked) == 8 and all(file.is_file() for file in tracked)


def test_vertices_have_regions_and_a_mask_chooses_them(tmp_path):
    run = write_study(tmp_path)
    first = run(features="vertices").table("vertices").iloc[0]
    assert first.tolist() == ["lh_vertex_15", "lh", 15, "lh_cuneus"]
    for side in LABELS:
        (tmp_path / f"{side}.label").write_text("#!ascii\n2\n31 0 0 0 0\n50 1 1 1 0\n")
        cortex.save_values(
            tmp_path / f"{side}.mask.gii", np.isin(range(SIZE), [31, 50]).astype("f4")
        )
    for mask in "{hemi}.label", "{hemi}.mask.gii":
        expected = [thickness(0, side)[k] for side in LABELS for k in (31, 50)]
        np.testing.assert_array_equal(run(features="vertices", mask=mask).values.iloc[0], expected)
        masked = run(mask=mask)
        np.testing.assert_array_equal(masked.values.iloc[0], expected)
        assert "'lh_cuneus', 'rh_precentral'" in masked.warnings


@pytest.mark.parametrize("form", ["mgh", "gii"])
def test_a_mesh_gives_each_vertex_its_neighbours(tmp_path, form):
    run = write_study(tmp_path, form)
    side = run(features="vertices", mesh=FORMS[form][2])
    graph, names = build_graph(None, side.features, None), side.features["feature"].to_numpy()
    expected = {
        frozenset(f"{hemi}_vertex_{k}" for k in pair)
        for hemi, labels in LABELS.items()
        for a, b, c in FACES
        for pair in [(a, b), (b, c), (a, c)]
        if labels[list(pair)].all()
    }
    found = list(map(frozenset, zip(names[graph.heads], names[graph.tails], strict=True)))
    assert set(found) == expected and len(found) == len(expected)
    assert len(Brain(side.layout).draw(side.values.iloc[0], "mm").figure.axes) == 5
    with pytest.raises(InputError, match=r"`graph: mesh` needs"):
        build_graph("mesh", run(features="vertices").features, None)


def test_each_person_may_have_their_own_surface_and_atlas(tmp_path):
    run = write_study(tmp_path, "curv")
    rows = ["id,image,atlas"]
    for k in range(3):
        rows.append(f"s{k},s{k}/{{hemi}}.thickness,s{k}/{{hemi}}.aparc.annot")
        for side, labels in LABELS.items():
            own = np.where(labels == 2, -1, labels) if k == 2 else labels
            cortex.save_values(
                tmp_path / f"s{k}/{side}.thickness", thickness(k, side).repeat(k + 1)
            )
            cortex.save_labels(tmp_path / f"s{k}/{side}.aparc.annot", own.repeat(k + 1))
    (tmp_path / "list.csv").write_text("\n".join(rows))
    expected = np.array(MEANS)
    expected[2, [1, 4]] = np.nan
    for side in run(atlas="{sample}/{hemi}.aparc.annot"), run(path="list.csv", atlas=None):
        np.testing.assert_allclose(side.values, expected, rtol=1e-6)
        assert write_map(side.layout, side.values.iloc[0], tmp_path / "w") == []
    for features in "rois", "vertices":
        with pytest.raises(InputError, match=r"(?s)4 problems.*s1/lh.thickness: has 120|120 vert"):
            run(features=features)


def test_one_file_for_each_hemisphere_may_hold_everyone(tmp_path):
    run = write_study(tmp_path)
    for side in LABELS:
        stack = np.transpose([thickness(k, side) for k in (2, 0, 1)])
        cortex.save_values(tmp_path / f"{side}.all.mgh", stack)
    (tmp_path / "ids").write_text("s2\ns0\ns1\n")
    np.testing.assert_allclose(run(path="{hemi}.all.mgh", samples="ids").values, MEANS, rtol=1e-6)
    (tmp_path / "ids").write_text("s2\ns0\n")
    with pytest.raises(InputError, match=r"holds 3 maps, but .* lists 2 people"):
        run(path="{hemi}.all.mgh", samples="ids")


def test_left_and_right_are_never_mixed(tmp_path):
    run = write_study(tmp_path, "gii")
    left = run(path="{sample}_hemi-L.shape.gii", atlas="L.label.gii")
    np.testing.assert_allclose(left.values, np.array(MEANS)[:, :3], rtol=1e-6)
    for settings in {"path": "{sample}_hemi-L.shape.gii"}, {}:
        with pytest.raises(InputError, match=r"R.label.gii is for rh"):
            run(atlas="R.label.gii", **settings)
    cortex.save_labels(tmp_path / "L.label.gii", LABELS["lh"], "lh", [f"R_{n}" for n in NAMES])
    assert "left and right look swapped" in run().warnings
    shutil.copy(tmp_path / "s1_hemi-R.shape.gii", tmp_path / "s1_hemi-L.shape.gii")
    with pytest.raises(InputError, match=r"s1_hemi-L.shape.gii: its name says lh, but its header"):
        run()


def test_all_bad_surface_files_are_listed_before_any_is_extracted(tmp_path):
    run = write_study(tmp_path)
    (tmp_path / "s1/lh.thickness.mgh").unlink()
    path = tmp_path / "s2/rh.thickness.mgh"
    path.write_bytes(path.read_bytes()[:400])
    with pytest.raises(InputError, match=r"(?s)2 problems.*s1/lh.*no such file.*s2/rh.*truncated"):
        run()
    assert not list(tmp_path.glob("out*/work/imaging/batches"))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"atlas": None}, "needs `imaging.atlas`"),
        ({"smoothing_mm": 5}, "are for volumes"),
        ({"mesh": "{hemi}.aparc.annot"}, "is not a mesh"),
        ({"mesh": "lh.white"}, "a mesh for each hemisphere"),
        ({"atlas": "{hemi}.white"}, "is a mesh"),
        ({"atlas": "s0/{hemi}.thickness.mgh"}, "not a label image"),
        ({"path": "{sample}/{hemi}.area"}, "no file fits"),
    ],
)
def test_settings_that_do_not_suit_surfaces_say_why(tmp_path, settings, cause):
    with pytest.raises(InputError, match=cause):
        write_study(tmp_path)(**settings)


def write_cifti_study(folder):
    """The scans lack the medial wall, put the right first, and have a thalamus and two maps."""
    thalamus = np.arange(24).reshape(2, 3, 4) % 5 == 0
    brain = cortex.brain_axis({side: CORTEX[side] for side in ("rh", "lh")}, thalamus)
    for k in range(3):
        values = np.r_[*(thickness(k, s)[CORTEX[s]] for s in ("rh", "lh")), k + np.arange(5)]
        maps = [(f"s{k}_thick", values), (f"s{k}_myelin", -values)]
        cortex.save_cifti(folder / f"s{k}.dscalar.nii", dict(maps[:: 1 - 2 * (k == 1)]), brain)
    whole = cortex.brain_axis(dict.fromkeys(LABELS, np.arange(SIZE)), thalamus)
    labels = np.r_[LABELS["lh"], LABELS["rh"], 4, 4, 4, 0, 0]
    names = ["???", *NAMES[1:], "thalamus"]
    atlas = cortex.save_cifti(
        folder / "a.dlabel.nii", {"fine": labels, "one": labels > 0}, whole, names
    )
    return {"path": folder / "{sample}.dscalar.nii", "atlas": atlas, "features": "rois"}


def test_cifti_is_matched_by_structure_vertex_and_the_maps_name(tmp_path):
    settings = write_cifti_study(tmp_path)
    side = run_imaging(tmp_path, **settings)
    np.testing.assert_allclose(side.values[[f"{n}_thick" for n in REGIONS]], MEANS, rtol=1e-6)
    assert side.values["thalamus_myelin"].tolist() == [-1, -2, -3]
    assert "the first is used. Choose one with `imaging.parcellation`" in side.warnings
    one = run_imaging(tmp_path, **settings, parcellation=2, measures="Myelin")
    np.testing.assert_allclose(one.values["lh_cuneus"], -np.array(VERTICES)[:, :45].mean(1), 1e-6)
    assert not one.warnings
    (file,) = write_map(side.layout, pd.Series({"rh_insula_myelin": 3}), tmp_path / "w")
    image, like = nib.load(file), nib.load(tmp_path / "s0.dscalar.nii")
    assert file.name == "w.dscalar.nii" and image.header.get_axis(1) == like.header.get_axis(1)
    insula = np.r_[LABELS["rh"][CORTEX["rh"]] == 2, np.zeros(50)]
    np.testing.assert_array_equal(image.get_fdata(), [0 * insula, 3 * insula])
    with pytest.raises(InputError, match=r"'thick', 'myelin', and not 'area'"):
        run_imaging(tmp_path, **settings, measures="area")


def test_cifti_vertices_go_back_where_they_came_from(tmp_path):
    settings = write_cifti_study(tmp_path) | {"features": "vertices", "atlas": None}
    for side in LABELS:
        cortex.save_mesh(tmp_path / f"{side}.surf.gii", side)
    side = run_imaging(tmp_path, **settings, mesh=tmp_path / "{hemi}.surf.gii")
    (file,) = write_map(side.layout, side.values.loc["s2"], tmp_path / "w")
    expected = nib.load(tmp_path / "s2.dscalar.nii").get_fdata()
    np.testing.assert_array_equal(nib.load(file).get_fdata(), expected)
    graph, measure = build_graph("mesh", side.features, None), side.features["measure"].to_numpy()
    assert len(graph) > 400 and (measure[graph.heads] == measure[graph.tails]).all()
    imaging_section(side.layout)
    assert "100 surface vertices" in Section.load(side.part).methods


def annot(colours, entries):
    """The newer layout, with the vertices in reverse."""

    def text(name):
        return struct.pack(">i", len(name) + 1) + name.encode() + b"\0"

    body = struct.pack(">i", len(colours))
    body += b"".join(struct.pack(">2i", *pair) for pair in list(enumerate(colours))[::-1])
    body += struct.pack(">3i", 1, -2, 100) + text("table") + struct.pack(">i", len(entries))
    for index, name, red in entries:
        body += struct.pack(">i", index) + text(name) + struct.pack(">4i", red, 0, 0, 0)
    return body


def test_an_annot_with_gaps_and_stray_colours_keeps_its_names(tmp_path):
    (path := tmp_path / "a.annot").write_bytes(annot([10, 15, 20, 0], [(3, "a", 10), (7, "b", 20)]))
    labels, names = read_annot(path)
    assert labels.tolist() == [3, -1, 7, -1] and names == {3: "a", 7: "b"}
    path.write_bytes(annot([10], [(3, "a", 10), (7, "b", 10)]))
    with pytest.raises(InputError, match="'a' and 'b' have one colour"):
        read_annot(path)


@pytest.mark.parametrize(
    "name", ["lh.aparc.annot", "s0/lh.thickness.mgh", "a.curv", "a.gii", "a.dlabel.nii"]
)
def test_a_truncated_file_is_refused_or_read_as_the_whole_is(tmp_path, name):
    write_study(tmp_path)
    write_cifti_study(tmp_path)
    for own in "a.curv", "a.gii":
        cortex.save_values(tmp_path / own, thickness(0, "lh"))
    path = tmp_path / name
    content, whole = path.read_bytes(), read_surface(str(path))

    @given(st.integers(0, len(content) - 1))
    def cut_at(end):
        path.write_bytes(content[:end])
        with suppress(InputError):
            for side, piece in read_surface(str(path)).pieces.items():
                np.testing.assert_array_equal(piece.values, whole.pieces[side].values)

    cut_at()


def test_real_surfaces_give_the_published_means(tmp_path, shared):
    folder = shared / "surface-samples"
    own = run_imaging(
        tmp_path, folder / "lh.{sample}ness", features="rois", atlas=folder / "lh.aparc.annot"
    ).values.iloc[0]
    published = {"lh_bankssts": 2.485596, "lh_precentral": 2.707454, "lh_insula": 3.216436}
    np.testing.assert_allclose(own[list(published)], list(published.values()), atol=1e-6)
    assert len(own) == 34

    files = {"path": folder / "{sample}.MyelinAndCorrThickness.6k_fs_LR.dscalar.nii"}
    files["atlas"] = folder / "Conte69.parcellations_VGD11b.6k_fs_LR.dlabel.nii"
    cifti = run_imaging(tmp_path, features="rois", measures="corrThickness", **files).values.iloc[0]
    left, right = cifti[["lh_BA2_FRB08", "rh_BA2_FRB08"]]
    np.testing.assert_allclose(
        [left, (94 * left + 82 * right) / 176], [2.334693, 2.343761], atol=1e-6
    )

    path = folder / "lh.{sample}.fwhm10.fsaverage.mgz"
    curv = run_imaging(tmp_path, path, features="vertices")
    assert curv.values.shape[1] == 163_842 - 14_068
    assert curv.values["lh_vertex_0"].iloc[0] == pytest.approx(-0.111941, abs=1e-6)
    assert kind_of(curv.part.spec(ImagingSpec)).check(Problems()).samples == ["curv"]
    with pytest.raises(InputError, match=r"has 163,842 vertices, but .* has 10,242"):
        run_imaging(tmp_path, path, features="rois", atlas=folder / "fsa5_lh_aparc.annot")
