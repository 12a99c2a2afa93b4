"""Tables of cortical measures, drawn on the annotation that the user names."""

import cortex
import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn.datasets import load_fsaverage
from report_studies import save_traits
from sides import run_imaging

from genvox.core.errors import InputError
from genvox.imaging.maps import Brain

NAMES = ["unknown", "front", "G&S_back", "back_2"]
WORDS = {"lh": "left", "rh": "right"}


@pytest.fixture(scope="module")
def labels():
    """By the y axis of fsaverage5, which runs from back to front."""
    parts = load_fsaverage()["inflated"].parts
    y = {side: parts[word].coordinates[:, 1] for side, word in WORDS.items()}
    return {side: np.select([y[side] > 40, y[side] < -40], [1, 2], 3) for side in y}


def run(folder, labels, columns, **settings):
    for side, own in labels.items():
        cortex.save_labels(folder / f"{side}.a.annot", own, names=NAMES)
    path = save_traits(folder, np.random.default_rng(0).random((9, len(columns))), columns)["path"]
    return run_imaging(folder, path, atlas=str(folder / "{hemi}.a.annot"), **settings)


def coloured(side, **values):
    """For each view, where its red pixels lie from left (0) to right (1), if it has any."""
    found = []
    for axes in Brain(side.layout).draw(pd.Series(values), "z").figure.axes[:4]:
        pixels = axes.images[0].get_array()
        across = np.nonzero(pixels[..., 0] - pixels[..., 2] > 0.1)[1]
        found.append(round(across.mean() / pixels.shape[1]) if len(across) else None)
    return found


def test_columns_find_their_regions_however_they_are_spelt(tmp_path, labels):
    expected = {
        "lh_front_thickness": "lh_front",
        "R_front_surfavg": "rh_front",
        "ctx-lh-front": "lh_front",
        "Right front": "rh_front",
        "lh_G_and_S_back_area": "lh_G&S_back",
        "rh.G.S_back.volume": "rh_G&S_back",
        "lh_back_2_thickness": "lh_back_2",
    }
    others = ["lh_back_21", "lh_frontal", "front", "wm-lh-front", "Left-Hippocampus"]
    side = run(tmp_path, labels, [*expected, *others])
    assert side.features.set_index("feature")["region"].dropna().to_dict() == expected
    assert "7 of 12 measures name a region" in side.remarks


@pytest.mark.parametrize("vertices", [10_242, 163_842])
def test_a_region_is_drawn_on_its_own_side_and_end(tmp_path, labels, vertices):
    labels = {side: np.resize(own, vertices) for side, own in labels.items()}
    side = run(tmp_path, labels, ["lh_front_area", "lh_front_volume", "rh_front_area", "eTIV"])
    assert coloured(side, lh_front_area=3, lh_front_volume=-1) == [0, 1, None, None]
    assert coloured(side, rh_front_area=3) == [None, None, 0, 1]
    assert Brain(side.layout).draw(pd.Series({"eTIV": 3.0}), "z") is None


def test_an_annotation_of_another_surface_needs_its_mesh(tmp_path, labels):
    shuffled = {side: np.random.default_rng(0).permutation(own) for side, own in labels.items()}
    for other in (shuffled, cortex.LABELS):
        with pytest.raises(InputError, match="is not on fsaverage"):
            run(tmp_path, other, ["lh_front"])
    for side in WORDS:
        cortex.save_mesh(tmp_path / f"{side}.white", side)
    mesh = str(tmp_path / "{hemi}.white")
    assert (
        coloured(run(tmp_path, cortex.LABELS, ["lh_front"], mesh=mesh), lh_front=1)[0] is not None
    )
    with pytest.raises(InputError, match="does not have the hemispheres and vertices"):
        run(tmp_path, labels, ["lh_front"], mesh=mesh)


def test_the_wrong_annotation_earns_a_warning(tmp_path, labels):
    assert "none is drawn on the cortex" in run(tmp_path, labels, ["lh_insula_area"]).warnings


def test_a_subjects_folder_is_drawn_too(tmp_path, labels):
    for side, own in labels.items():
        cortex.save_labels(tmp_path / f"{side}.a.annot", own, names=NAMES)
        for k in range(3):
            (folder := tmp_path / "subjects" / f"s{k}" / "stats").mkdir(parents=True, exist_ok=True)
            text = f"# ColHeaders StructName NumVert ThickAvg\nfront 9 2.{k}\nback_2 9 3.{k}\n"
            (folder / f"{side}.aparc.stats").write_text(text)
    settings = {"features": "freesurfer", "measures": ["thickness"], "parcellation": "aparc"}
    atlas = str(tmp_path / "{hemi}.a.annot")
    side = run_imaging(tmp_path, tmp_path / "subjects", atlas=atlas, **settings)
    assert coloured(side, rh_front_thickness=2) == [None, None, 0, 1]


def test_every_region_of_desikan_and_killiany_is_found(tmp_path, shared):
    atlas = str(shared / "surface-samples" / "fsa5_{hemi}_aparc.annot")
    names = [name.decode() for name in nib.freesurfer.read_annot(atlas.format(hemi="lh"))[2]]
    regions = [f"{s}_{n}" for s in WORDS for n in names if n not in ("unknown", "corpuscallosum")]
    y = np.random.default_rng(0).random((9, 68))
    path = save_traits(tmp_path, y, [f"{name}_thickness" for name in regions])["path"]
    assert run_imaging(tmp_path, path, atlas=atlas).features["region"].tolist() == regions
