"""People whose IDs differ between inputs get each other's values, and nobody else's."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.saved_model import SavedModel
from genvox.io.tables.ids import Listed, match
from genvox.io.tables.spec import IdsSpec
from genvox.study.replication import apply_model
from tests.sides import random_counts, save_bed, save_image
from tests.whole import Whole

N = 30
COUNTS = random_counts(8, N)
PTID = [f"{k % 4:03}_S_{k + 95:04}" for k in range(N)]
RID = [str(k + 95) for k in range(N)]


@pytest.fixture(autouse=True)
def inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(path, **columns):
    pd.DataFrame(columns).sample(frac=1, random_state=len(path)).to_csv(path, index=False)
    return path


def found(ours, theirs, **ids):
    with collect() as notes:
        rows = match(IdsSpec.of(ids), Listed("genetics", ours), Listed("imaging", theirs))
    return rows.tolist(), " ".join(notes.warnings)


@pytest.mark.parametrize(
    ("ours", "theirs", "setting"),
    [
        (
            ["NDAR_INV1A", "NDAR_INVB2"],
            ["sub-NDARINV1A", "sub-NDARINVB2"],
            {"ignore": ["_", "sub-"]},
        ),
        (["002_S_0295", "011_S_0021"], ["ADNI002S0295", "ADNI011S0021"], {"ignore": ["_", "ADNI"]}),
        (["00123", "21147"], ["123", "21147"], {"ignore_zeros": True}),
        (["7", "12"], ["sub-007", "sub-012"], {"ignore": ["sub-"], "ignore_zeros": True}),
        (["ab1", "CD2"], ["AB1", "CD2"], {"ignore_case": True}),
        (["1001", "1012"], ["1001.0", "1012.0"], {"ignore": [".0"]}),
        (["p1", "q2"], ["p1_ses-1_T1w", "q2_ses-1_T1w"], {"ignore": ["_ses-1_T1w"]}),
        (["0_a", "0_b"], ["a", "b"], {"ignore": ["0_"]}),
    ],
)
def test_the_suggested_setting_matches_everyone(ours, theirs, setting):
    try:
        said = found(ours, theirs)[1]
    except InputError as error:
        said = str(error)
    assert yaml.safe_load(re.search("`(ids: .*?)`", said)[1]) == {"ids": setting}
    assert found(ours, theirs, **setting) == ([0, 1], "")


def test_a_suggestion_is_found_among_many_and_none_is_made_up():
    everyone = [f"{k:07}" for k in range(1, 90_000, 3)]
    assert (
        "200 differ only in leading zeros"
        in found([*everyone, "x"], ["x", *(each.lstrip("0") for each in everyone[::150])])[1]
    )
    assert not found(["x1", "PD01", "PD02"], ["x1", "HC01", "HC02"])[1]


def test_rules_that_merge_two_people_are_refused():
    with pytest.raises(InputError, match="'1_11', '11_1' become one"):
        found(["1_11", "11_1"], ["111"], ignore=["_"])


def test_a_roster_may_have_repeats_record_numbers_and_other_columns():
    records = np.random.default_rng(0).permutation(2 * N) + 90
    link = save("r.csv", Phase=["1"] * N + ["2"] * N, ID=records, RID=RID * 2, PTID=PTID * 2)
    assert found(PTID, RID[::-1], link=link)[0] == list(range(N))[::-1]
    assert found([*PTID[:2], "new"], ["new", PTID[1], RID[0]], link=link)[0] == [2, 1, 0]


def test_an_id_that_the_roster_lacks_is_not_taken_for_a_record_number():
    link = save("r.csv", ID=[501, 502, 503, 504], RID=[1, 2, 3, 4], PTID=[*"abcd"])
    assert found([*"abcd"], ["1", "2", "3", "504"], link=link)[0] == [0, 1, 2, -1]


def test_a_fam_file_links_pasted_ids_to_plain_ones():
    Path("g.fam").write_text("F1 a 0 0 1 -9\nF1 b a 0 2 -9\nF2 c 0 0 1 -9\n")
    assert found(["F1_a", "F1_b", "F2_c"], ["c", "b", "a"], link="g.fam")[0] == [2, 1, 0]


def test_a_roster_with_a_gap_may_have_its_numbers_as_floats():
    link = save("r.csv", RID=[7, np.nan, 9], PTID=["a", "b", "c"])
    assert found(["a", "b", "c"], ["9", "7"], link=link)[0] == [1, -1, 0]


def test_a_real_cohorts_tables_run_as_they_are(shared):
    folder = shared / "abide-freesurfer"
    people = pd.read_csv(folder / "people.csv", index_col=0).sort_index()
    save_bed(Path("g.bed"), random_counts(5, len(people)), people.index)
    columns = ["AGE_AT_SCAN", "AGE_AT_SCAN^2", "SEX", "SITE_ID"]
    run = Whole(
        {
            "genetics": {"path": "g.bed", "qc": False},
            "imaging": {"path": sorted(folder.glob("*.tsv"))},
            "covariates": {"path": folder / "people.csv", "columns": columns},
        }
    )
    assert run.values("imaging").shape == (1035, 195) and not run.checked.warnings
    np.testing.assert_allclose(run.people.covariates[:, 1], people["AGE_AT_SCAN"] ** 2)


def test_two_numberings_of_the_same_range_must_be_told_apart():
    link = save("bridge.csv", old=[1, 2, 3], new=[2, 3, 1])
    with pytest.raises(InputError, match=r"could each hold.*link_columns"):
        found(["1", "2", "3"], ["1", "2", "3"], link=link)
    columns = {"genetics": "old", "imaging": "new"}
    assert found([*"1234"], [*"1234"], link=link, link_columns=columns)[0] == [1, 2, 0, -1]


def test_a_link_to_two_people_is_refused():
    Path("r.txt").write_text("a 1\na 2\nb 3\n")
    with pytest.raises(InputError, match="links 'a' to more than one person"):
        found(["a", "b"], ["1", "2", "3"], link="r.txt")


def test_every_input_follows_the_same_rules():
    """Each file knows a person's first allele count, under another of their IDs."""
    save_bed(Path("g.bed"), COUNTS, PTID)
    for sample, count in zip(PTID, COUNTS[0], strict=True):
        save_image(Path(f"scans/sub-{sample.replace('_', '')}.nii"), np.full((2, 2, 2), 1 + count))
    save_image(Path("atlas.nii"), np.ones((2, 2, 2), "u1"))
    Path("keep.txt").write_text("\n".join(RID[2:]))
    groups = {"path": save("groups.csv", RID=RID, group=["a", "b"] * 15), "column": "group"}
    qc = {"hwe_within": groups, "kinship": None, "maf": None, "ld_r2": None}
    dx = save("dx.csv", RID=RID[:-3], dx=5 * COUNTS[0, :-3] + np.arange(N - 3) % 2 / 1000)
    tables = [
        save("a.csv", PTID=PTID, age=np.arange(N) % 7),
        save("b.csv", RID=RID, k=np.arange(N)),
    ]
    run = Whole(
        {
            "ids": {"link": save("roster.csv", RID=RID, PTID=PTID), "ignore": ["sub-", "_"]},
            "genetics": {"path": "g.bed", "keep": "keep.txt", "qc": qc},
            "imaging": {"path": "scans/{sample}.nii", "features": "rois", "atlas": "atlas.nii"},
            "covariates": {"path": tables},
            "analyses": {"a": {"method": "univariate", "traits": "dx", "phenotypes": dx}},
        }
    )
    order = [PTID.index(sample) for sample in run.people.samples]
    assert sorted(order) == list(range(2, N)) and run.checked.people == N - 2
    np.testing.assert_array_equal(run.people.covariates.T, [np.remainder(order, 7), order])
    np.testing.assert_array_equal(run.values("imaging")["1"], 1 + COUNTS[0, order])
    test = run.table("analyses/a/associations.tsv").set_index("feature").loc["rs0"]
    assert test["n"] == N - 5 and test["beta"] == pytest.approx(5, abs=0.01)
    assert run.table("cohort/samples.tsv")["imaging_id"][0] == "sub-000S0099"

    terms = {"component": [1], "mean": [0.0], "coefficient": [1.0]}
    variant = pd.DataFrame([["rs0", "1", 100, "A", "G"]], columns=VARIANT_COLUMNS).assign(**terms)
    model = SavedModel("m", variant, pd.DataFrame({"feature": ["1"], **terms}))
    apply_model(model, run.study)
    assert run.table("applied/m/replication.tsv")["r"][0] == pytest.approx(1)


def test_ids_that_are_unique_only_within_a_family():
    fid, iid = [f"F{k // 3}" for k in range(N)], [1 + k % 3 for k in range(N)]
    save_bed(Path("g.bed"), COUNTS)
    Path("g.fam").write_text("".join(f"{f} {i} 0 0 0 -9\n" for f, i in zip(fid, iid, strict=True)))
    Path("keep").write_text(
        "".join(f"{f} {i}\n" for f, i in zip(fid, iid, strict=True) if f != "F4")
    )
    config = {
        "genetics": {"path": "g.bed", "qc": False, "keep": "keep"},
        "imaging": {"path": save("y.csv", FID=fid, IID=iid, y=COUNTS[0])},
        "covariates": {"path": save("z.csv", FID=fid, IID=iid, z=COUNTS[1])},
        "folds": {"family": "FID"},
    }
    run = Whole(config)
    assert len(run.people) == N - 3 and len(set(run.people.family)) == 9
    np.testing.assert_array_equal(run.values("imaging")["y"], run.values("genetics")["rs0"])
    np.testing.assert_array_equal(run.people.covariates[:, 0], run.values("genetics")["rs1"])


def test_families_that_only_one_input_needs():
    """Two genotyped people share an ID, and only one of them is in the tables."""
    fid, iid = [f"F{k}" for k in range(N)], [f"p{max(k, 1)}" for k in range(N)]
    save_bed(Path("g.bed"), COUNTS)
    Path("g.fam").write_text("".join(f"{f} {i} 0 0 0 -9\n" for f, i in zip(fid, iid, strict=True)))
    table = save("y.csv", FID=fid[1:], IID=iid[1:], y=COUNTS[0, 1:])
    config = {"genetics": {"path": "g.bed", "qc": False}, "imaging": {"path": table}}
    with pytest.raises(InputError, match="family: true"):
        Whole(config)
    run = Whole(config | {"ids": {"family": True}})
    np.testing.assert_array_equal(run.values("imaging")["y"], run.values("genetics")["rs0"])
    assert len(run.people) == N - 1
