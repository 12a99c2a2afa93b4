"""The keys that every table input shares, and the layouts that this field's tools write."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.io.tables.codes import suspected_codes
from genvox.io.tables.dates import as_years
from genvox.io.tables.joined import Table
from genvox.study.config import read_study

nan = np.nan
VISITS = """PTID,VISCODE,EXAMDATE,month,ok,x
a,m06,03/01/2011,6,Yes,1
a,bl,09/25/2010,0,Yes,2
b,bl,01/02/2012,0.0,No,3
b,m12,12/31/2012,12,Yes,4
c,m06,,6,,5
"""


class Read:
    def __init__(self, folder, *texts, name="t{}.csv", **keys):
        paths = [folder / name.format(k) for k in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        spec = read_study({"imaging": {"path": paths, **keys}}).imaging
        with collect() as notes:
            table = Table(spec.tables, spec)
            self.frame = table.numbers(table.chosen(spec.columns))
        self.remarks, self.warnings = " ".join(notes.remarks), " ".join(notes.warnings)
        self.columns = self.frame.fillna(-1000).to_dict()


@pytest.fixture
def read(tmp_path):
    return lambda *texts, **keys: Read(tmp_path, *texts, **keys)


def column(values, header="id,x", row="s{0},{1}"):
    return "\n".join([header, *(row.format(k, value) for k, value in enumerate(values))])


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"where": {"viscode": "BL"}}, {"a": 2, "b": 3}),
        ({"where": {"month": 0}}, {"a": 2, "b": 3}),
        ({"where": {"VISCODE": ["m06", "m12"], "ok": True}}, {"a": 1, "b": 4}),
        ({"where": {"month": [">0", "<= 6"]}}, {"a": 1, "c": 5}),
        ({"where": {"ok": None}}, {"c": 5}),
        ({"where": {"ok": "!=no", "PTID": "!=a"}}, {"b": 4, "c": 5}),
        ({"earliest": "EXAMDATE"}, {"a": 2, "b": 3, "c": 5}),
        ({"earliest": "month", "where": {"ok": "yes"}}, {"a": 2, "b": 4}),
        ({"earliest": "VISCODE", "where": {"VISCODE": "!=bl"}}, {"a": 1, "b": 4, "c": 5}),
    ],
)
def test_rows_are_chosen(read, keys, expected):
    assert read(VISITS, columns="x", **keys).columns == {"x": expected}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, r"'a' is also on line 2.*`where` or `earliest`.*VISCODE: m06"),
        ({"where": {"VISCODE": "sc"}}, "no row meets `where`. 'VISCODE' holds 'm06', 'bl'"),
        ({"where": {"VISCOD": "bl"}}, "no column 'VISCOD' for `where`. Did you mean 'VISCODE'"),
        ({"earliest": "date"}, "no column 'date' for `earliest`"),
        ({"earliest": "VISCODE"}, "gives `earliest` no order"),
        ({"earliest": "month", "columns": "EXAMDATE"}, "'09/25/2010' is a date"),
        ({"earliest": "month", "columns": "y*"}, r"no column 'y\*'"),
        ({"earliest": "month", "exclude": "mont"}, "no column 'mont'"),
    ],
)
def test_a_choice_that_cannot_be_made_is_explained(read, keys, message):
    with pytest.raises(InputError, match=message):
        read(VISITS, **keys)


def test_a_tie_for_the_earliest_row_is_not_broken_by_chance(read):
    with pytest.raises(InputError, match="Both have the same 't'"):
        read("id,t,x\na,1,1\na,1,2\n", earliest="t")


SPELLINGS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%Y", "%d%b%Y", "%B %d, %Y"]


@given(
    st.lists(st.dates(pd.Timestamp("1985").date(), pd.Timestamp("2030").date()), max_size=5),
    st.sampled_from([*SPELLINGS, "%Y-%m-%dT00:00:00", "%m/%d/%Y 12:00 AM"]),
)
def test_dates_in_any_one_spelling_are_their_years(dates, spelling):
    dates = pd.to_datetime([*dates, "2001-12-25"])
    years = as_years(pd.Series([*dates.strftime(spelling), None], dtype=object), "t")
    np.testing.assert_allclose(years[:-1], dates.year + (dates.day_of_year - 1) / 365, atol=0.006)
    assert np.isnan(years.iloc[-1])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/02/2020", "03/04/2021"], "whether day or month comes first"),
        (["25/02/2020", "02/25/2021"], "does not fit the other dates"),
        (["2/25/45", "2/25/75"], "century"),
        (["2020-01-01", "soon"], "'soon' is not a date"),
    ],
)
def test_dates_are_never_guessed(cells, message):
    with pytest.raises(InputError, match=message):
        as_years(pd.Series(cells), "t")


def test_censored_values_follow_the_chosen_rule(read):
    text = column([">1700", "< 80", "900"])
    with pytest.raises(InputError, match=r"'>1700' is a censored value. Set `censored`"):
        read(text)
    limits = read(text, censored="limit")
    assert limits.frame["x"].tolist() == [1700, 80, 900] and "2 censored" in limits.remarks
    np.testing.assert_array_equal(read(text, censored="missing").frame["x"], [nan, nan, 900])


def test_patterns_choose_and_exclude_columns(read):
    text = "id,lh_a_thickness,lh_Mean_thickness,lh_a_area,x[1],x1,2*y\ns,1,2,3,4,5,6\n"
    assert list(read(text, columns="*_THICKNESS", exclude="*mean*").frame) == ["lh_a_thickness"]
    assert list(read(text, columns=["2*y", "x[?]", "x*"]).frame) == ["2*y", "x[1]", "x1"]
    assert list(read(text, exclude=["lh*", "x1"]).frame) == ["x[1]", "2*y"]


def test_tables_join_by_id_and_share_equal_columns(read):
    joined = read("lh,x,eTIV\na,1,1490127.961079\nb,2,7\n", "rh,eTIV,y\nc,8,5\na,1490128.0,4\n")
    assert joined.columns == {
        "x": {"a": 1, "b": 2, "c": -1000},
        "eTIV": {"a": 1490127.961079, "b": 7, "c": 8},
        "y": {"a": 4, "b": -1000, "c": 5},
    }
    assert joined.remarks.count("1 of the 3 joined people") == 2


def test_tables_of_other_people_stack_only_if_they_share_a_column(read):
    assert read("id,x\na,1\n", "IID,x\nb,2\n").columns == {"x": {"a": 1, "b": 2}}
    with pytest.raises(InputError, match="No sample ID is in both"):
        read("id,x\na,1\n", "id,y\nb,2\n")


def test_columns_of_one_name_that_differ_are_named_by_file(read):
    both = "id,x,y\na,1,2\n", "id,x\na,3\n"
    with pytest.raises(InputError, match=r"'x' differs.*t1.csv:x"):
        read(*both)
    assert read(*both, exclude="t0.csv:x").frame.loc["a"].to_dict() == {"x": 3, "y": 2}
    kept = read(*both, columns=["t0.csv:*", "t1.csv:*"], exclude="y").frame
    assert kept.loc["a"].to_dict() == {"t0.csv:x": 1, "t1.csv:x": 3}


def test_where_on_one_table_chooses_the_people_of_all(read):
    scans, ratings = "id,x\na,1\nb,2\nc,3\n", "eid,rated,qc\nq,a,1\nr,b,0\n"
    chosen = read(scans, ratings, where={"qc": 1}, columns="x", id_column="rated")
    assert chosen.columns == {"x": {"a": 1}}


@pytest.mark.parametrize(
    ("name", "text", "columns"),
    [
        ("a.txt", "P1 P1 0.5 3\nP2 P2 1.5 4\n", ["V1", "V2"]),
        ("a.txt", "0 P1 0.5 3\n0 P2 1.5 4\n", ["V1", "V2"]),
        ("a.txt", "F1 P1 0.5 3\nF2 P2 1.5 4\n", ["V1", "V2"]),
        ("a.csv", "P1,0.5,3\nP2,1.5,4\n", ["V1", "V2"]),
        ("a.csv", "P1,P1,0.5,3,\nP2,P2,1.5,4,\n", ["V1", "V2"]),
        ("a.eigenvec", "7 P1 0.5 3\n8 P2 1.5 4\n", ["PC1", "PC2"]),
        ("a.eigenvec", "#FID\tIID\tPC1\tPC2\n0\tP1\t0.5\t3\n0\tP2\t1.5\t4\n", ["PC1", "PC2"]),
        ("a.psam", "#IID PAT MAT x y\nP1 0 0 0.5 3\nP2 P1 0 1.5 4\n", ["x", "y"]),
        ("a.sample", "ID_1 ID_2 missing x y\n0 0 0 C P\n1 P1 0 0.5 3\n2 P2 0 1.5 4\n", ["x", "y"]),
        ("a.txt", "ID missing x y\n0 0 C P\nP1 0 0.5 3\nP2 0 1.5 4\n", ["x", "y"]),
        (
            "nda.txt",
            "subjectkey\tsrc_subject_id\tx\ty\nThe key\tIts ID\tIn mm\ty\n"
            "P1\t7\t0.5\t3\nP2\t8\t1.5\t4",
            ["x", "y"],
        ),
        ("a.csv", "ID,RID,PTID,x,y\n1,7,P1,0.5,3\n2,8,P2,1.5,4\n", ["x", "y"]),
        ("a.csv", "f.eid,x,y\nP1,0.5,3\nP2,1.5,4\n", ["x", "y"]),
    ],
)
def test_the_fields_tables_are_read(read, name, text, columns):
    found = read(text, name=name)
    assert found.frame.T.to_dict("list") == {"P1": [0.5, 3], "P2": [1.5, 4]}
    assert list(found.frame) == columns and not found.warnings


def test_a_fam_file_has_plinks_missing_codes(read):
    found = read("f a 0 0 1 2\nf b a 0 0 0\ng c 0 0 2 -9\n", name="a.fam").frame
    assert list(found) == ["SEX", "PHENOTYPE"] and list(found.index) == ["a", "b", "c"]
    np.testing.assert_array_equal(found, [[1, 2], [nan, nan], [2, nan]])


@pytest.mark.parametrize("text", ["strain,1,2\nBXD1,5,6\nBXD2,7,8\n", "11 21 5\n12 22 6\n"])
def test_a_first_row_that_may_be_either_header_or_person_is_refused(read, text):
    with pytest.raises(InputError, match="Add a header row"):
        read(text)


@pytest.mark.parametrize("name", ["RID", "IMAGEUID", "scan_id", "Unnamed: 0", "number"])
def test_a_second_id_is_no_measurement_unless_named(read, name):
    text = column(np.arange(12) / 7, f"PTID,{name},x", "002_S_1{0:03},1{0:03},{1}")
    found = read(text)
    assert list(found.frame) == ["x"] and f"'{name}' holds IDs" in found.remarks
    assert list(read(text, columns="*").frame) == ["x"]
    assert list(read(text, columns=name).frame) == [name]


def test_row_numbers_are_no_measurement_but_a_gene_called_id2_is(read):
    text = column(np.arange(12) / 7, "X,sample,ID2,fluid", "{0},p{0}q,{1},3{0}")
    assert list(read(text).frame) == ["ID2", "fluid"]


MEASURED = np.random.default_rng(0).normal(30, 3, 40).round(2)


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (MEASURED, -9),
        (MEASURED, -1),
        (MEASURED, 999),
        (MEASURED * 130, 999),
        ((MEASURED - 30) / 3, -9),
        (MEASURED.round() - 15, -4),
        (np.tile([1, 2], 20), -1),
        (np.tile([0, 1], 20), 777),
        (np.tile([1, 2, 3, 4], 10), 99),
    ],
)
def test_a_missing_code_earns_a_warning_until_it_is_settled(read, values, code):
    text = column([*values, code])
    assert f"`missing_codes: [{code}]`" in read(text).warnings
    for codes, last in (code, nan), ({"x": code}, nan), ({"x": []}, code):
        settled = read(text, missing_codes=codes)
        np.testing.assert_array_equal(settled.frame["x"].iloc[-1], last)
        assert not settled.warnings


def test_ordinary_measurements_are_not_taken_for_codes():
    rng, shape = np.random.default_rng(0), (200, 300)
    kinds = [
        rng.normal(size=shape).round(2),
        rng.normal(size=shape).round(1),
        (rng.standard_t(3, shape) / 8).round(2),
        rng.normal(900, 150, shape).round(),
        rng.normal(0, 4, shape).round(),
        rng.normal(75, 8, shape).round(),
        rng.exponential(20, shape).round(),
        rng.integers(-1, 2, shape),
        rng.integers(-1, 5, shape),
        2 * rng.integers(0, 2, shape) - 1,
    ]
    assert list(suspected_codes(pd.DataFrame(np.hstack(kinds)))) == []


def test_minus_nine_is_missing_in_plinks_tables_unless_it_could_be_real(read):
    found = read(column([*MEASURED, -9, "-9.0"], "FID IID x", "0 s{0} {1}"))
    assert found.frame["x"].count() == 40 and not found.warnings and "2 times" in found.remarks
    assert read(column([*(MEASURED - 39), -9], "FID IID x", "0 s{0} {1}")).frame["x"].count() == 41


def test_freesurfers_tables_of_a_real_cohort_load_as_they_are(shared):
    paths = sorted((shared / "abide-freesurfer").glob("*.tsv"))
    spec = read_study({"imaging": {"path": paths}}).imaging
    with collect() as notes:
        table = Table(spec.tables, spec)
        ours = table.numbers(table.chosen())
    theirs = pd.concat([pd.read_csv(path, sep="\t", index_col=0) for path in paths], axis=1)
    assert ours.shape == (1035, 195) and not notes.warnings
    absent = (theirs == 0) & theirs.columns.str.endswith(("_thickness", "_area"))
    assert absent.sum(axis=None) == 32
    np.testing.assert_allclose(ours, theirs.mask(absent).loc[ours.index, ours.columns], rtol=1e-12)
