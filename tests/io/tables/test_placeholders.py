"""Zeros that are no measurements, columns that are no regions, and one column under two names."""

import numpy as np
import pandas as pd
import pytest

from genvox.io.tables.synonyms import column_key
from genvox.io.tables.table import read_numeric
from tests.sides import run_imaging

N = 60
IDS = [f"s{k:02}" for k in range(N)]
NOISE = np.random.default_rng(0).standard_normal(N)
FIRST_THREE = np.arange(N) < 3


def save(path, corner="id", rows=slice(None), **columns):
    pd.DataFrame(columns, pd.Index(IDS, name=corner))[rows].to_csv(path, sep="\t")
    return path


@pytest.mark.parametrize(
    ("corner", "name", "values"),
    [
        ("lh.aparc.thickness", "lh_entorhinal_thickness", 3.2 + 0.35 * NOISE),
        ("rh.aparc.a2009s.area", "rh_S_suborbital_area", np.exp(5 + NOISE).round()),
        ("SubjID", "L_entorhinal_thickavg", 3.2 + 0.35 * NOISE),
        ("RID", "ST24TA", 3.2 + 0.35 * NOISE),
        ("Measure:volume", "Brain-Stem", 20000 + 2000 * NOISE),
        ("id", "Left-Hippocampus", 4000 + 400 * NOISE),
    ],
)
def test_a_size_of_zero_is_missing(tmp_path, corner, name, values):
    path = save(tmp_path / "t.tsv", corner, **{name: np.where(FIRST_THREE, 0, values)})
    side = run_imaging(tmp_path, [path, save(tmp_path / "u.tsv", other=NOISE)])
    np.testing.assert_allclose(side.values[name], np.where(FIRST_THREE, np.nan, values))
    assert f"3 zeros in '{name}' count as missing" in side.remarks and not side.warnings
    assert run_imaging(tmp_path, path, missing_codes={name: []}).values[name].min() == 0


@pytest.mark.parametrize(
    ("corner", "name", "values"),
    [
        ("Measure:volume", "Left-vessel", np.exp(3 + 0.7 * NOISE)),
        ("id", "lesion_volume", np.exp(NOISE)),
        ("id", "thickness_change", 0.1 * NOISE),
        ("id", "thickness_rating", 1.0 + np.arange(N) % 3),
        ("lh.aparc.thickness", "sex", np.ones(N)),
        ("lh.aparc.foldind", "lh_cuneus_foldind", np.exp(1 + NOISE).round()),
    ],
)
def test_a_possible_zero_stays(tmp_path, corner, name, values):
    values = np.where(FIRST_THREE, 0, values)
    side = run_imaging(tmp_path, save(tmp_path / "t.tsv", corner, **{name: values}))
    np.testing.assert_allclose(side.values[name], values)
    assert not side.warnings


def test_an_unlikely_zero_of_an_unknown_measure_earns_a_warning(tmp_path):
    path = save(tmp_path / "t.tsv", fa=np.where(FIRST_THREE, 0, 0.5 + 0.03 * NOISE), x=NOISE)
    assert '`missing_codes: {"fa": 0}`' in run_imaging(tmp_path, path).warnings
    settled = run_imaging(tmp_path, path, missing_codes={"fa": 0})
    assert settled.values["fa"].count() == N - 3 and not settled.warnings


@pytest.mark.parametrize("cell", ["-9.99e+02", "-9.99E2", "-9.990000000000000000e+02"])
def test_a_missing_code_may_have_an_exponent(tmp_path, cell):
    (path := tmp_path / "t.csv").write_text(f"id,x\na,{cell}\nb,-9.98e+02\n")
    np.testing.assert_array_equal(read_numeric(path, missing_codes=[-999])["x"], [np.nan, -998])


def test_the_unknown_region_is_taken_only_by_name(tmp_path):
    names = ["ST24TA", "ST64TA", "ST123TA", "lh_unknown_thickness", "ST122TA"]
    path = save(tmp_path / "t.tsv", **dict.fromkeys(names, NOISE))
    assert list(run_imaging(tmp_path, path).values) == ["ST24TA", "ST122TA"]
    chosen = run_imaging(tmp_path, path, columns=["ST2*", "ST64TA"], exclude="ST123TA")
    assert list(chosen.values) == ["ST24TA", "ST64TA"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Left-Thalamus-Proper", "Left-Thalamus"),
        ("lh_G_and_S_subcentral_area", "lh_G&S_subcentral_area"),
        ("IntraCranialVol", "EstimatedTotalIntraCranialVol"),
        ("X3rd.Ventricle", "3rd-Ventricle"),
    ],
)
def test_tables_of_two_versions_give_one_column(tmp_path, old, new):
    paths = [
        save(tmp_path / "a.tsv", rows=slice(20), **{old: NOISE}),
        save(tmp_path / "b.tsv", rows=slice(20, N), **{new: NOISE}),
    ]
    for columns in None, old, new, f"{old[:-1]}?":
        side = run_imaging(tmp_path, paths, columns=columns)
        np.testing.assert_allclose(side.values, NOISE[:, None])
        assert "count as one column" in side.remarks and not side.warnings


def test_two_spellings_in_one_table_are_joined_only_if_nobody_has_both(tmp_path):
    sizes, early = 7000 + 500 * NOISE, np.arange(N) < 20
    columns = {"Left-Thalamus-Proper": sizes * early, "Left-Thalamus": sizes * ~early}
    side = run_imaging(tmp_path, save(tmp_path / "t.tsv", "Measure:volume", **columns))
    assert list(side.values) == ["Left-Thalamus"]
    np.testing.assert_allclose(side.values["Left-Thalamus"], sizes)
    paths = [save(tmp_path / "a.tsv", a_b=NOISE), save(tmp_path / "b.tsv", AB=-NOISE)]
    assert list(run_imaging(tmp_path, paths).values) == ["a_b", "AB"]


def test_a_column_that_another_wave_lacks_earns_a_warning(tmp_path):
    paths = [
        save(tmp_path / "a.tsv", rows=slice(30), x=NOISE, hippocampus=NOISE),
        save(tmp_path / "b.tsv", rows=slice(30, N), x=NOISE, hippo=NOISE),
    ]
    assert "b.tsv: has no 'hippocampus'" in run_imaging(tmp_path, paths).warnings
    assert not run_imaging(tmp_path, paths, columns="x").warnings


@pytest.mark.parametrize("names", [("25019-2.0", "2501-92.0"), ("CD4+", "CD4-"), ("x1.1", "x11")])
def test_different_names_keep_different_keys(names):
    assert len(set(map(column_key, names))) == 2


def test_the_ids_of_a_parquet_file_may_be_a_range(tmp_path):
    def read(index, **columns):
        pd.DataFrame(columns, index).to_parquet(tmp_path / "t.parquet")
        return read_numeric(tmp_path / "t.parquet").to_dict()

    assert read(pd.RangeIndex(1, 3, name="RID"), x=[40, 41]) == {"x": {"1": 40, "2": 41}}
    assert read(pd.RangeIndex(9, 0, -5, name="who"), x=[40, 41]) == {"x": {"9": 40, "4": 41}}
    assert read(pd.RangeIndex(1, 3), x=[0.5, 1.5]) == {"x": {"1": 0.5, "2": 1.5}}
    for index in pd.RangeIndex(2), pd.RangeIndex(5, 7):
        assert read(index, code=[7, 8], x=[0.5, 1.5]) == {"x": {"7": 0.5, "8": 1.5}}
