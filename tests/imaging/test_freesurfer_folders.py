"""A FreeSurfer subjects folder, and the rule for failed scans."""

import shutil

import numpy as np
import pandas as pd
import pytest

from genvox.core.errors import InputError
from genvox.core.problems import Problems
from genvox.imaging.catalogue import kind_of
from genvox.imaging.spec import ImagingSpec
from tests.sides import run_imaging, save_image

ASEG = """# Title Segmentation Statistics
# cvs_version {version}
# Measure EstimatedTotalIntraCranialVol, eTIV, Inside the skull, in all, 14{k}0000.5, mm^3
# Measure Cortex, CortexVol Grey matter, 45{k}000.0, mm^3
# NRows 2
# ColHeaders  Index SegId NVoxels Volume_mm3 StructName normMean
  1  17  4000  41{k}0.5  Left-Hippocampus  70.1
  2  10  7000  71{k}0.5  {thalamus}  -nan
"""
APARC = """# cvs_version {version}
# hemi {side}
# ColHeaders StructName NumVert SurfArea GrayVol ThickAvg ThickStd
cuneus  900  6{k}{s}  15{k}{s}  1.{k}{s}  0.5
G&S_cingul-Ant  800  7{k}{s}  16{k}{s}  2.{k}{s}  0.4
"""


def write_person(folder, k, version="7.4.1", thalamus="Left-Thalamus", parcellation="aparc"):
    (stats := folder / "subjects" / f"s{k}" / "stats").mkdir(parents=True, exist_ok=True)
    (stats / "aseg.stats").write_text(ASEG.format(k=k, version=version, thalamus=thalamus))
    for s, side in enumerate(["lh", "rh"], 1):
        text = APARC.format(k=k, s=s, side=side, version=version)
        (stats / f"{side}.{parcellation}.stats").write_text(text)
    return stats


@pytest.fixture
def run(tmp_path):
    for k in range(3):
        write_person(tmp_path, k)
    (tmp_path / "subjects" / "fsaverage" / "stats").mkdir(parents=True)
    (tmp_path / "subjects" / "logs").mkdir()

    def run(path="subjects/{sample}/stats", **settings):
        return run_imaging(tmp_path, tmp_path / path, features="freesurfer", batches=2, **settings)

    return run


@pytest.mark.parametrize(
    "path", ["subjects/{sample}/stats", "subjects/{sample}", "subjects", "list"]
)
def test_thickness_and_subcortical_volumes_are_as_printed(tmp_path, run, path):
    (tmp_path / "list").write_text("id,path\n" + "".join(f"s{k},subjects/s{k}\n" for k in range(3)))
    side = run(path)
    assert side.values.loc["s2"].to_dict() == {
        "lh_cuneus_thickness": 1.21,
        "lh_G&S_cingul-Ant_thickness": 2.21,
        "rh_cuneus_thickness": 1.22,
        "rh_G&S_cingul-Ant_thickness": 2.22,
        "Left-Hippocampus": 4120.5,
        "Left-Thalamus": 7120.5,
    }
    assert side.table("whole_brain").iloc[1].tolist() == ["s1", 1410000.5, 451000]
    kind = kind_of(side.part.spec(ImagingSpec))
    assert str(kind.check(Problems())) == "3 people, 6 measures" and not side.warnings
    assert sum(file.suffix == ".stats" for file in kind.files()) == 9


def test_measures_and_parcellation_choose(tmp_path, run):
    chosen = run(measures=["SurfArea", "volume", "global"])
    names = ["rh_cuneus_area", "lh_cuneus_volume", "Left-Hippocampus", "eTIV"]
    assert chosen.values.loc["s1", names].tolist() == [612, 1511, 4110.5, 1410000.5]
    assert chosen.features.set_index("feature")["region"][names[0]] == "rh_cuneus"
    some = run(columns=["lh_*", "etiv"], exclude="*cingul*")
    assert list(some.values) == ["lh_cuneus_thickness", "eTIV"]
    with pytest.raises(InputError, match="Did you mean 'thickness'"):
        run(measures="thikness")
    with pytest.raises(InputError, match=r"has lh.aparc.a2009s.stats.*'lh.aparc.stats'"):
        run(parcellation="aparc.a2009s")
    for k in range(3):
        (write_person(tmp_path, k, parcellation="aparc.a2009s") / "aseg.stats").unlink()
    assert run(parcellation="aparc.a2009s", measures="area").values.shape == (3, 4)


def test_versions_are_joined_with_a_warning_and_an_absent_region_is_missing(tmp_path, run):
    path = write_person(tmp_path, 1, "$Id: v 1.121 $", "Left-Thalamus-Proper") / "lh.aparc.stats"
    path.write_text(path.read_text().replace("cuneus  900", "#"))
    side = run()
    assert side.values["Left-Thalamus"].tolist() == [7100.5, 7110.5, 7120.5]
    np.testing.assert_array_equal(side.values["lh_cuneus_thickness"], [1.01, np.nan, 1.21])
    assert "('s1') were processed by another version" in side.warnings
    assert "1 people lack one or more regions" in side.remarks


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("aseg", "  2  10  7000  7110.5  Left-Thalamus  -nan\n", "", "not a whole FreeSurfer"),
        ("lh.aparc", "2.11  0.4\n", "2.", "line 5: is incomplete"),
        ("lh.aparc", "hemi lh", "hemi rh", "is of rh"),
        ("rh.aparc", "1.12", "1,12", "'1,12' is not a number"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, run, name, old, new, cause):
    path = tmp_path / "subjects" / "s1" / "stats" / f"{name}.stats"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"s1/stats/{name}.stats.*{cause}"):
        run()


def test_a_region_that_versions_spell_differently_is_one_and_the_unknown_is_none(tmp_path, run):
    path = tmp_path / "subjects/s0/stats/lh.aparc.stats"
    path.write_text(path.read_text().replace("G&S", "G_and_S") + "unknown 9 9 9 0.3 0.1\n")
    values = run(measures="thickness").values
    assert values.shape == (3, 4)
    assert values["lh_G&S_cingul-Ant_thickness"].tolist() == [2.01, 2.11, 2.21]


def test_the_longitudinal_stream_needs_one_visit_chosen(tmp_path, run):
    subjects = tmp_path / "subjects"
    for k in range(3):
        for visit in f"s{k}_a", f"s{k}_b":
            for name in visit, f"{visit}.long.s{k}":
                shutil.copytree(subjects / f"s{k}", subjects / name)
        (subjects / f"s{k}" / "base-tps").write_text(f"s{k}_a\ns{k}_b\n")
    with pytest.raises(InputError, match=r"3 people have several.*/{sample}_a.long.{sample},"):
        run("subjects")
    side = run("subjects/{sample}_a.long.{sample}")
    assert list(side.values.index) == ["s0", "s1", "s2"] and not side.warnings
    for folder in subjects.glob("s?_*"):
        shutil.rmtree(folder)
    assert "3 folders ('s0', 's1', 's2') are templates" in run("subjects").warnings


@pytest.mark.parametrize("ids", [("a_1.long.a", "a_2.long.a"), ("sub-a_ses-1", "sub-a_ses-2")])
def test_visits_that_count_as_people_earn_a_warning(tmp_path, ids):
    (path := tmp_path / "t.csv").write_text(f"id,x\n{ids[0]},1\n{ids[1]},2\nb,3\n")
    assert "1 people seem to have several sessions" in run_imaging(tmp_path, path).warnings


def test_an_unfinished_person_stops_the_study_until_listed_as_failed(tmp_path, run):
    shutil.move(tmp_path / "subjects/s1/stats", tmp_path / "subjects/s1/mri")
    with pytest.raises(InputError, match=r"1 people have no aseg.stats \('s1'\).*failed_ids"):
        run()
    (failed := tmp_path / "failed.txt").write_text("s1\n")
    side = run(failed_ids=failed)
    assert side.status("samples").to_dict() == {"s0": "kept", "s1": "listed", "s2": "kept"}
    assert all(file.exists() for file in kind_of(side.part.spec(ImagingSpec)).files())


def test_real_statistics_are_as_printed(tmp_path, shared):
    (stats := tmp_path / "subjects" / "a" / "stats").mkdir(parents=True)
    shutil.copy(shared / "surface-samples" / "aseg.stats", stats)
    text = (shared / "surface-samples" / "lh.aparc.stats").read_text()
    for side in "lh", "rh":
        (stats / f"{side}.aparc.stats").write_text(text.replace("hemi lh", f"hemi {side}"))
    measures = ["thickness", "area", "subcortical", "global"]
    side = run_imaging(tmp_path, tmp_path / "subjects", features="freesurfer", measures=measures)
    names = ["Left-Hippocampus", "eTIV", "lh_precentral_thickness", "lh_precentral_area"]
    assert side.values.loc["a", names].tolist() == [4333.5, 1420434.160521, 2.403, 5324]


def write_traits(folder):
    """One person is far out in one measure, and one in all. The last measure is skewed."""
    rng = np.random.default_rng(0)
    values = rng.normal(size=(300, 40))
    values[:, -1] = rng.lognormal(0, 0.5, 300)
    values[rng.random(values.shape) < 0.02] = np.nan
    values[7, 3], values[9] = 25, 5 * rng.choice([-1, 1], 40)
    table = pd.DataFrame(values, pd.Index([f"s{k:03}" for k in range(300)], name="id"))
    table.add_prefix("t").to_csv(path := folder / "traits.csv")
    return path


def test_failed_scans_are_left_out_on_request(tmp_path):
    path = write_traits(tmp_path)
    assert len(run_imaging(tmp_path, path).values) == 300
    side = run_imaging(tmp_path, path, failed="drop")
    status = side.status("samples")
    assert list(status.index[status == "failed"]) == ["s007", "s009"]
    assert len(side.values) == len(side.table("features")) == 298 and not side.warnings
    assert len(run_imaging(tmp_path, path, failed="drop", failed_sd=40).values) == 299
    assert "unusually many" in run_imaging(tmp_path, path, failed="drop", failed_sd=3).warnings


def test_listed_people_are_left_out_of_a_table_and_other_ids_are_reported(tmp_path):
    path, failed = write_traits(tmp_path), tmp_path / "failed.txt"
    failed.write_text("s001\ns299\n")
    side = run_imaging(tmp_path, path, failed_ids=failed)
    assert len(side.values) == 298 and not {"s001", "s299"} & side.kept("samples")
    failed.write_text("")
    assert len(run_imaging(tmp_path, path, failed_ids=failed).values) == 300
    failed.write_text("1\n299\n")
    assert "2 IDs of" in run_imaging(tmp_path, path, failed_ids=failed).warnings


def test_a_blank_scan_fails_and_a_few_wild_voxels_do_not(tmp_path):
    scans = np.random.default_rng(0).normal(10, 1, (16, 16, 16, 30)).astype("f4")
    scans[..., 4], scans[0, 0, :2, 5], scans[1, :3, :, 6] = 0, 99, 99
    (tmp_path / "ids").write_text("".join(f"s{k:02}\n" for k in range(30)))
    settings = {"features": "voxels", "samples": tmp_path / "ids", "failed": "drop"}
    status = run_imaging(tmp_path, save_image(tmp_path / "all.nii", scans), **settings).status(
        "samples"
    )
    assert list(status.index[status == "failed"]) == ["s04", "s06"]
