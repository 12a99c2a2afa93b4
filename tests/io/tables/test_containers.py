"""Spreadsheets, Parquet and compressed files."""

import bz2
import gzip
import lzma
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
import zstandard

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.io.tables.joined import Table
from genvox.io.tables.spec import TableKeys
from genvox.io.tables.table import read_numeric, read_table
from genvox.io.text import read_text

DATA = [["id", "x", "y"], ["007", 1.5, 3], [12, 2.25, 4]]
OLD = [["id", "x", "y"], *([f"old{k}", 0, 0] for k in range(9))]
EXPECTED = {"007": [1.5, 3], "12": [2.25, 4]}


def save_xlsx(path, sheets, hidden=(), hidden_row=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        if hidden_row:
            sheet.row_dimensions[hidden_row + 1].hidden = True
    book.save(path)


def save_xls(path, sheets, hidden=(), hidden_row=None):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for i, row in enumerate(rows):
            sheet.row(i).hidden = i == hidden_row
            for j, cell in enumerate(row):
                (sheet.row(i).set_cell_error if str(cell)[0] == "#" else sheet.row(i).write)(
                    j, cell
                )
    book.save(path)


def save_ods(path, sheets, hidden=(), hidden_row=None):
    """As LibreOffice writes it."""

    def cell(value):
        kind = 'office:value-type="string"'
        if not isinstance(value, str):
            kind = f'office:value-type="float" office:value="{value}"'
        elif value[0] == "#":
            kind += ' office:string-value="" calcext:value-type="error"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    styles = "".join(
        f'<style:style style:name="{shown}" style:family="table">'
        f'<style:table-properties table:display="{shown}"/></style:style>'
        for shown in ("true", "false")
    )
    body = ""
    for name, rows in sheets.items():
        shown = str(name not in hidden).lower()
        body += f'<table:table table:name="{name}" table:style-name="{shown}">'
        for i, row in enumerate(rows):
            state = ' table:visibility="filter"' * (i == hidden_row)
            body += f"<table:table-row{state}>{''.join(map(cell, row))}</table:table-row>"
        body += "</table:table>"
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content><office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body>"
            "</office:document-content>",
        )


@pytest.fixture(params=[save_xlsx, save_xls, save_ods])
def read(request, tmp_path):
    def read(*content, sheet=None, **options):
        request.param(tmp_path / "book", *content, **options)
        with collect() as notes:
            table = Table([tmp_path / "book"], TableKeys(sheet=sheet))
            return table.numbers(table.names).T.to_dict("list"), " ".join(notes.warnings)

    return read


def test_a_hidden_sheet_is_not_read(read):
    assert read({"data": DATA, "old": OLD}, ["old"]) == (EXPECTED, "")


def test_the_key_sheet_settles_which_is_read(read):
    sheets = {"old": OLD, "Data": DATA}
    assert "Name one with `sheet`" in read(sheets)[1]
    assert read(sheets, sheet="data") == (EXPECTED, "")
    with pytest.raises(InputError, match="Did you mean 'Data'"):
        read(sheets, sheet="dat")


def test_error_cells_and_hidden_rows_are_named(read):
    values, warnings = read({"a": [*DATA, ["c", "#DIV/0!", 5]]}, hidden_row=1)
    np.testing.assert_array_equal(values["c"], [np.nan, 5])
    assert "1 cells hold a spreadsheet error ('#DIV/0!')" in warnings and "hidden" in warnings
    assert read({"a": DATA, "b": [["#REF!"]]}, sheet="a") == (EXPECTED, "")


def test_a_formula_without_a_result_is_named(tmp_path):
    save_xlsx(tmp_path / "t.xlsx", {"a": [*DATA, ["c", "=B2+B3", "#N/A"]]})
    with collect() as notes:
        read_numeric(tmp_path / "t.xlsx")
    assert "1 cells" in notes.warnings[0] and "never calculated" in notes.warnings[0]


@pytest.mark.parametrize("index", [None, "IID", ""])
def test_parquet_gives_what_pandas_reads(tmp_path, index):
    frame = pd.DataFrame(
        {
            "IID": ["007", "1e5", "c"],
            "double": [0.1, np.nan, -1e-300],
            "single": np.float32([0.1, 2, 3e20]),
            "count": pd.array([3, None, 5], "Int64"),
            "flag": [True, False, True],
        }
    )
    indexed = frame.set_index("IID")
    (frame if index is None else indexed.rename_axis(index or None)).to_parquet(tmp_path / "t")
    ours = read_numeric(tmp_path / "t")
    assert list(ours.index) == list(indexed.index) and list(ours) == list(indexed)
    np.testing.assert_array_equal(ours, indexed.astype(float))
    (tmp_path / "t").write_bytes((tmp_path / "t").read_bytes()[:-9])
    with pytest.raises(InputError, match="truncated"):
        read_table(tmp_path / "t")


@pytest.mark.parametrize("pack", [gzip.compress, zstandard.compress, bz2.compress, lzma.compress])
def test_frames_are_read_in_turn_and_no_cut_within_one_goes_unseen(tmp_path, pack):
    lines = [f"{value}\n" for value in np.random.default_rng(0).random(20_000)]
    first, second = (pack("".join(some).encode()) for some in (lines[:50], lines[50:]))
    (tmp_path / "t").write_bytes(first + second)
    assert read_text(tmp_path / "t") == "".join(lines)
    for kept in len(second) - 1, len(second) // 2, 12:
        (tmp_path / "t").write_bytes(first + second[:kept])
        with pytest.raises(InputError, match="truncated"):
            read_text(tmp_path / "t")
