"""Tables as people save them give the result of a clean one, or an error that says why not."""

import gzip
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest
import zstandard
from hypothesis import given, settings
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.io.tables.table import numeric, read_numeric, read_records, read_table, write_tsv
from genvox.io.text import read_text

CLEAN = "sample,age,site\n02003,71.5,Köln\n1e5,-3,b\nNA,NA,b\n002_S_0295,0.125,c\n"
TABS = CLEAN.replace(",", "\t")
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = CLEAN.splitlines()
QUOTED = ['"' + row.replace(",", '","') + '"' for row in ROWS]
FORMS = {
    "commas": CLEAN,
    "tabs": TABS,
    "semicolons and decimal commas": EUROPEAN,
    "tabs and decimal commas": TABS.replace(".", ","),
    "aligned spaces": "".join("".join(f"{c:>12}" for c in r.split(",")) + "\n" for r in ROWS),
    "spaces and decimal commas": EUROPEAN.replace(";", "  "),
    "spaces in the header, tabs below": TABS.replace("\t", " ", 2),
    "gzip": gzip.compress(CLEAN.encode()),
    "zstandard": zstandard.compress(CLEAN.encode()),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 without a mark": TABS.encode("utf-16-le"),
    "windows-1252": EUROPEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ö", "o\u0308"),
    "full-width digits": CLEAN.replace("71", "\uff17\uff11"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "title": "Visit one, as exported\n\n" + CLEAN,
    "title of three words": "Our own cohort\n" + TABS,
    "title padded by Excel": "Cohort;;\nExported;2024;\n;;\n" + EUROPEAN,
    "comment": "# made by hand, twice, badly\n" + CLEAN,
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "padded cells": CLEAN.replace(",", " ,\u00a0"),
    "empty last column": CLEAN.replace("\n", ",\n"),
    "quoted": "\n".join(QUOTED),
    "R's write.csv": "\n".join(QUOTED).replace('"sample"', '""'),
    "R's write.table": "\n".join(QUOTED).replace('"sample",', "").replace(",", " "),
    "R's row numbers": "\n".join(f"{k or ''},{row}" for k, row in enumerate(ROWS)),
    **{
        f"ID called {name}": CLEAN.replace("sample", name)
        for name in ("IID", "#IID", "participant_id", "Subject", "EID", "strain")
    },
}


@pytest.fixture
def save(tmp_path):
    def save(content):
        path = tmp_path / "ma table é.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def assert_clean(path):
    table = read_table(path)
    assert list(table.index) == ["02003", "1e5", "NA", "002_S_0295"]
    assert table.to_dict("list") == {
        "age": ["71.5", "-3", None, "0.125"],
        "site": ["Köln", "b", "b", "c"],
    }
    for values in numeric(table[["age"]], path), read_numeric(path, columns=["age"]):
        np.testing.assert_array_equal(values["age"], [71.5, -3, np.nan, 0.125])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_table(save, form):
    assert_clean(save(FORMS[form]))


def test_a_spreadsheet_reads_as_the_clean_table(tmp_path):
    book = openpyxl.Workbook()
    rows = [
        ["02003", 71.5, "Köln "],
        ["1e5", -3, "b"],
        ["NA", None, "b"],
        ["002_S_0295", 0.125, "c"],
    ]
    for row in [["Cohort"], [], ["Subject", "age", "site"], *rows]:
        book.active.append(row)
    book.create_sheet("Notes", 0).append(["Exported by hand"])
    book.save(tmp_path / "t.xlsx")
    with collect() as notes:
        assert_clean(tmp_path / "t.xlsx")
    assert "1 title line" in notes.remarks[0] and "has 2 sheets" in notes.warnings[0]


def test_the_family_id_is_not_a_measurement(save):
    path = save("#FID IID x\nf a 1\nf b 2\n")
    assert read_numeric(path).to_dict() == {"x": {"a": 1, "b": 2}}
    assert list(read_table(path)["FID"]) == ["f", "f"]


def test_id_column_settles_doubt(save):
    path = save("x,subject,eid\n1,a,b\n")
    with pytest.raises(InputError, match=r"'subject' and 'eid'.*id_column"):
        read_table(path)
    assert list(read_table(path, "eid").index) == ["b"]


def test_missing_words_and_declared_codes(save):
    cells = ["", "NA", "NaN", "n/a", ".", "-9", "-9.0", "refused", "-90"]
    path = save("id,x\n" + "".join(f"s{k},{cell}\n" for k, cell in enumerate(cells)))
    codes = [-9, "refused"]
    for values in read_numeric(path, None, codes), numeric(read_table(path, None, codes), path):
        np.testing.assert_array_equal(values["x"], [np.nan] * 8 + [-90])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x\na,1\nb,2\na,3\n", "line 4: the sample ID 'a' is also on line 2"),
        ("id,x\na,1\nb,pending\n", "sample b, column 'x': 'pending' is not a finite number"),
        ("id,x\na,1\nb,inf\n", "'inf' is not a finite number"),
        ("id,x\na,1\nb,1_0\n", "'1_0' is not a finite number"),
        ("id\tx\na\t1,234\nb\t12\n", "no thousands separators"),
        ("id;x\na;1.234\nb;1,5\n", "'1.234' is ambiguous"),
        ("id,x,y\na,1,2\nb,1,2\nc,1\n", "line 4: has 2 cells"),
        ("id,x,y\na,1,2\nb,1,2\nc,1,2,5\n", "line 4: has 4 cells"),
        ("id,x,x\na,1,2\n", "'x' occurs more than once"),
        ("id,,x\na,1,2\n", "column 2 holds '1' but has no name"),
        ("id,x\n,1\nb,2\n", "line 2: the sample ID is empty"),
        ("id,x\na,1\nTotal,1\n", "is a summary"),
        ('id,x\na,"1\nb,2\n', "line 2: a quotation mark is not closed"),
        ("a,1,2\nb,3,4\n", "Add a header row"),
        ("id,x\n", "no rows below the header"),
        ("", "is empty"),
        (b"id,x\n\xc8\xe2\xe0\xed,1\n", "line 2: the encoding is neither"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "truncated"),
        (b"PK\x03\x04broken", "not a readable spreadsheet"),
    ],
)
def test_a_broken_table_names_the_place_and_the_cause(save, content, message):
    path = save(content)
    with pytest.raises(InputError, match=message) as error:
        read_numeric(path)
    assert str(path) in str(error.value)


@pytest.mark.parametrize("stray", ["pending", "inf", "1_0", "0x1"])
def test_wide_rows_follow_the_same_rules(save, stray):
    header = "id," + ",".join(f"v{k}" for k in range(103))
    row = "\na," + "0.25," * 100 + "n/a,-9,"
    values = read_numeric(save(header + row + "+1e3"), missing_codes=[-9])
    np.testing.assert_array_equal(values.iloc[0], [0.25] * 100 + [np.nan, np.nan, 1000])
    with pytest.raises(InputError, match=f"column 'v102': '{stray}'"):
        read_numeric(save(header + row + stray))


def test_records_need_no_ids_and_no_header(save):
    path = save("Edges\nrs1 NA 0,5\nrs1 rs3 1\n")
    assert read_records(path, header=False).values.tolist() == [
        ["rs1", "NA", "0.5"],
        ["rs1", "rs3", "1"],
    ]
    assert read_records(save("a,b\nx,\nx,y\n")).to_dict() == {
        "a": {2: "x", 3: "x"},
        "b": {2: None, 3: "y"},
    }


def test_formulas_are_written_as_text_and_nothing_else_changes(tmp_path):
    names = ["=1+1", "@x", "-2", "<b>x</b>", "-", "HLA-A"]
    write_tsv(pd.DataFrame({"name": names, "=w": -np.arange(1.0, 7)}), tmp_path / "t.tsv")
    assert read_text(tmp_path / "t.tsv").split() == [
        *("name", "'=w", "'=1+1", "-1.0", "'@x", "-2.0", "-2", "-3.0"),
        *("<b>x</b>", "-4.0", "-", "-5.0", "HLA-A", "-6.0"),
    ]
    assert read_numeric(tmp_path / "t.tsv", "name").index.tolist() == names
    assert read_records(tmp_path / "t.tsv")["name"].tolist() == names


SOUP = st.text('ab1.,;\t "\n\r#-é', max_size=60).map(lambda text: f"id{text}".encode())


@settings(max_examples=300)
@given(st.one_of(st.binary(max_size=60), SOUP))
def test_any_bytes_give_a_table_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_bytes(content)
    for read in read_table, read_numeric, read_records, lambda path: read_records(path, False):
        with suppress(InputError):
            table = read(path)
            assert len(table) and table.index.is_unique and table.columns.is_unique


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.floats(allow_infinity=False), min_size=3, max_size=3), min_size=1),
    st.sampled_from([",", "\t", ";", " "]),
)
def test_numbers_survive_a_round_trip(tmp_path_factory, rows, separator):
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    frame = pd.DataFrame(rows, columns=list("abc")).rename_axis("id")
    frame.to_csv(path, sep=separator, decimal="," if separator == ";" else ".", na_rep="NA")
    np.testing.assert_array_equal(read_numeric(path), frame)
