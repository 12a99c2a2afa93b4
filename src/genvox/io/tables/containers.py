"""Spreadsheets and Parquet files as rows of text cells."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import pyarrow as pa

from genvox.core.errors import InputError, examples, suggest
from genvox.core.limits import check_limit, limit, past_limit
from genvox.core.notes import warn
from genvox.io.text import normalised, open_bytes

_XLS = b"\xd0\xcf\x11\xe0"
WORKBOOKS = (b"PK\x03\x04", _XLS)
PARQUET = b"PAR1\x15"  # with the first byte of a page, since PAR1 is also a chromosome

_UNPACKED = "bytes of an unpacked spreadsheet"
_CELLS_AT_ONCE = 1_000_000
_XLSX_ERROR = re.compile(r'<(?:\w+:)?c\b[^>]*\bt="e".*?<(?:\w+:)?v>([^<]*)', re.S)
_XLSX_FORMULA = re.compile(
    r"<c\b(?![^>]*t=\"str\")[^>]*><f\b[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>"
)
_XLSX_HIDDEN = re.compile(r'<(?:\w+:)?row\b[^>]*\bhidden="(?:1|true)"')
_ODS_ERROR = re.compile(r'value-type="error".*?<text:p>([^<]*)', re.S)
_ODS_HIDDEN = re.compile(r'<table:table-row\b[^>]*visibility="(?:collapse|filter)"')


def sheet_rows(path: str | Path, wanted: str | None) -> Iterator[list[str]]:
    """The wanted sheet, or else the largest that is visible: others are usually notes."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with open_bytes(path) as stream:
        content = b"".join(_pieces(stream, path))
    try:
        if not content.startswith(_XLS):
            members = ZipFile(io.BytesIO(content)).infolist()
            check_limit(_UNPACKED, sum(each.file_size for each in members), path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        known = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            names = [each.name for each in known if each.visible == SheetVisibleEnum.Visible]
        elif not (names := [each.name for each in known if each.name.lower() == wanted.lower()]):
            hint = suggest(wanted, book.sheet_names)
            raise InputError(f"{path}: has no sheet '{wanted}'. {hint}")
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
        sheets.sort(key=lambda sheet: -sheet.height * sheet.width)
        if len(sheets) > 1:
            warn(
                f"{path}: has {len(sheets)} sheets ({examples((s.name for s in sheets), 5)}); only "
                f"the largest, '{sheets[0].name}', is read. Name one with `sheet`."
            )
        if sheets:
            _report_unseen(content, sheets[0].name, path)
    except (CalamineError, BadZipFile, ElementTree.ParseError) as error:
        raise InputError(
            f"{path}: not a readable spreadsheet ({error}). Save it again as .xlsx or CSV."
        ) from None
    for sheet in sheets[:1]:
        for values in sheet.to_python(skip_empty_area=False):
            yield [_cell_text(value) for value in values]


def _pieces(stream: io.BufferedReader, path: str | Path) -> Iterator[bytes]:
    left = limit(_UNPACKED)
    while piece := stream.read(2**20):
        if (left := left - len(piece)) < 0:
            raise past_limit(_UNPACKED, path)
        yield piece


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return normalised(str(value)).strip()


def _report_unseen(content: bytes, sheet: str, path: str | Path) -> None:
    """Calamine gives errors and formulas without a result as empty, and hidden rows as any."""
    errors, hidden = (_xls_unseen if content.startswith(_XLS) else _xml_unseen)(content, sheet)
    if errors := [each for each in errors if each != "#N/A"]:
        warn(
            f"{path}: {len(errors):,} cells hold a spreadsheet error "
            f"({examples(dict.fromkeys(errors), 7)}), and count as missing. Correct or empty them."
        )
    if hidden:
        warn(
            f"{path}: the sheet '{sheet}' has hidden or filtered rows, which are read like the "
            "others. Unhide them, and choose rows with `where`."
        )


def _xls_unseen(content: bytes, name: str) -> tuple[list[str], bool]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError:  # calamine reads some variants that xlrd does not
        return [], False
    sheet = book.sheet_by_name(name)
    codes = (c.value for row in sheet.get_rows() for c in row if c.ctype == xlrd.XL_CELL_ERROR)
    errors = [xlrd.error_text_from_code.get(code, "#ERROR") for code in codes]
    return errors, any(row.hidden for row in sheet.rowinfo_map.values())


def _xml_unseen(content: bytes, name: str) -> tuple[list[str], bool]:
    archive = ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        tables = re.split(r"<table:table\s", archive.read("content.xml").decode(errors="replace"))
        escaped = name.replace("&", "&amp;").replace("<", "&lt;").replace("'", "&apos;")
        own = "".join(each for each in tables if f'table:name="{escaped}"' in each.split(">")[0])
        return _ODS_ERROR.findall(own), bool(_ODS_HIDDEN.search(own))
    if "xl/workbook.xml" not in archive.namelist():
        return [], False
    sheet = _element(archive, "xl/workbook.xml", "name", name)
    relation = next(value for key, value in sheet.items() if key.endswith("}id"))
    target = _element(archive, "xl/_rels/workbook.xml.rels", "Id", relation)["Target"]
    own = archive.read(target[1:] if target[0] == "/" else f"xl/{target}").decode(errors="replace")
    errors = _XLSX_ERROR.findall(own) if 't="e"' in own else []
    if "</f>" in own:
        errors += ["a formula that was never calculated"] * len(_XLSX_FORMULA.findall(own))
    return errors, bool(_XLSX_HIDDEN.search(own))


def _element(archive: ZipFile, member: str, key: str, value: str) -> dict[str, str]:
    elements = ElementTree.fromstring(archive.read(member)).iter()
    return next(each.attrib for each in elements if each.get(key) == value)


def parquet_rows(path: str | Path) -> Iterator[list[str]]:
    """The names, and then the rows. The index that pandas saved comes first."""
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(path) as file:
            schema = file.schema_arrow
            saved = (schema.pandas_metadata or {}).get("index_columns", [])
            index = [name for name in saved if isinstance(name, str)]
            names = index + [name for name in schema.names if name not in index]
            header = ["" if name.startswith("__index_level_") else name.strip() for name in names]
            batches = file.iter_batches(1 + _CELLS_AT_ONCE // max(len(names), 1))
            rows = (
                list(row)
                for batch in batches
                for row in zip(*(_texts(batch[name]) for name in names), strict=True)
            )
            if ranged := _range_index(saved, schema, file.metadata.num_rows):
                header.insert(0, ranged[0])
                rows = ([str(label), *row] for label, row in zip(ranged[1], rows, strict=True))
            yield header
            yield from rows
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(
            f"{path}: is truncated, or not a Parquet table of plain columns ({error}). Copy or "
            "export it again."
        ) from None


def _range_index(saved: list[Any], schema: Any, n_rows: int) -> tuple[str, range] | None:
    """An index of evenly spaced whole numbers, which pandas keeps in the metadata alone.

    One without a name mostly counts rows. It counts only if it does not start at 0, and the first
    column holds fractions, which are no IDs.
    """
    for each in saved:
        if isinstance(each, dict) and each.get("kind") == "range":
            labels, name = range(each["start"], each["stop"], each["step"]), each.get("name")
            if len(labels) != n_rows or name in schema.names:  # another tool has cut or added
                return None
            if name is not None:
                return str(name).strip(), labels
            if labels.start and schema.types and pa.types.is_floating(schema.types[0]):
                return "", labels
    return None


def _texts(column: Any) -> list[str]:
    if pa.types.is_floating(column.type):
        return [
            "" if value is None else repr(value).removesuffix(".0")
            for value in column.cast(pa.float64()).to_pylist()
        ]
    plain = column.cast(pa.int8()) if pa.types.is_boolean(column.type) else column
    cells = plain.cast(pa.large_string()).fill_null("").to_pylist()
    return [(cell if cell.isascii() else normalised(cell)).strip() for cell in cells]
