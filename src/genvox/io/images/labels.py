"""An atlas's table of region names: AAL's, FSL's, FreeSurfer's, BIDS's, or any such table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, takewhile
from pathlib import Path
from xml.etree import ElementTree

from genvox.core.errors import InputError
from genvox.core.limits import limited
from genvox.io.tables.cells import Row, held, read_rows
from genvox.io.tables.header import is_number
from genvox.io.tables.table import find_column
from genvox.io.text import read_lines, read_text

_WHOLE = re.compile(r"[-+]?[0-9]{1,10}([.,]0*)?")
_XML = re.compile(r"<(\?xml|!--|atlas)")
_LABEL_COLUMNS = ("index", "label", "id", "value", "label_id", "roi_id", "number")
_NAME_COLUMNS = ("name", "label_name", "region", "region_name", "roi_name", "nom_l", "roi", "label")


def read_labels(path: str | Path) -> dict[int, str]:
    """The name of each label value. A name that is shared gets its label value appended."""
    text = next(filter(None, map(str.strip, read_lines(path))), "")
    if text.startswith(("{", "[")):
        raise InputError(f"{path}: is JSON, which is not read. Give a table of values and names.")
    names: dict[int, str] = {}
    for place, value, name in _xml_entries(path) if _XML.match(text) else _entries(path):
        if not (_WHOLE.fullmatch(value) and name):
            raise InputError(
                f"{path}, {place}: needs a whole label value and a name. Complete it or delete it."
            )
        label = int(re.split("[.,]", value)[0])
        if label in names:
            raise InputError(f"{path}, {place}: the label {label} is named twice. Keep one.")
        names[label] = name
    if not names:
        raise InputError(f"{path}: needs one row for each region, with its label value and name.")
    return distinct(names)


def distinct(names: dict[int, str]) -> dict[int, str]:
    uses = Counter(names.values())
    return {label: f"{name}_{label}" if uses[name] > 1 else name for label, name in names.items()}


def _xml_entries(path: str | Path) -> Iterator[tuple[str, str, str]]:
    """FSL's atlas descriptions, and SPM's and AAL's."""
    try:
        root = ElementTree.fromstring(read_text(path).lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: is not well-formed XML ({error}). Copy it again.") from None
    # FSL numbers the volumes of a stack of maps from 0, and their labels in the summary from 1.
    of_maps = root.findtext("header/type", "").strip().lower().startswith(("prob", "stat"))
    for number, label in enumerate(root.iter("label"), 1):
        value, name = label.findtext("index", "").strip(), label.findtext("name", "")
        if "index" in label.attrib:
            value, name = label.attrib["index"].strip(), label.text or ""
            value = str(int(value) + 1) if of_maps and value.isdecimal() else value
        yield f"label {number}", value, " ".join(name.split())


def _entries(path: str | Path) -> Iterator[tuple[str, str, str]]:
    """The place, the label value and the name in each row of a table."""
    all_rows, separator = read_rows(path)
    entries = (row for row in all_rows if not row.cells[0].startswith("#"))
    rows = list(held(limited(entries, "regions", path), path))
    if _is_workbench_list(rows):
        for title, colour in zip(rows[::2], rows[1::2], strict=True):
            yield f"line {colour.line}", colour.cells[0], " ".join(title.cells)
        return
    if not (body := list(dropwhile(lambda row: not _is_entry(row, rows[-1]), rows))):
        return
    header = rows[-len(body) - 1].cells if len(body) < len(rows) else []
    at_label, at_name = _columns(header, body[0].cells)
    if not find_column(header, *_NAME_COLUMNS) and _has_short_codes(body):
        at_name = 1
    for line, cells in body:
        value, name = (cells[k] if k < len(cells) else "" for k in (at_label, at_name))
        more = cells[at_name + 1 :] if separator == " " and not header else []
        words = [name, *takewhile(lambda cell: not is_number(cell), more)]
        yield f"line {line}", value, " ".join(words)


def _is_workbench_list(rows: list[Row]) -> bool:
    """Connectome Workbench gives each name a line, and its value and four colours the next."""
    numbers = [len(row.cells) == 5 and all(map(is_number, row.cells)) for row in rows]
    return len(rows) % 2 == 0 and all(numbers[1::2]) and not any(numbers[::2])


def _has_short_codes(body: list[Row]) -> bool:
    """AAL for SPM starts each row with a code in capitals, before the name and the label value."""
    if not all(len(cells) > 2 and is_number(cells[2]) for _, cells in body):
        return False
    codes, names = ([row.cells[k] for row in body] for k in (0, 1))
    unique = len(set(codes)) == len(set(names)) == len(body) and not any(
        map(is_number, codes + names)
    )
    capitals = 2 * sum(code.isupper() and len(code) > 1 for code in codes) > len(codes)
    return unique and capitals and len("".join(codes)) < len("".join(names))


def _is_entry(row: Row, last: Row) -> bool:
    """Whether a row, unlike a title or a header, has a name and its numbers where the last has."""
    first_numbers = [
        next((k for k, cell in enumerate(each.cells) if is_number(cell)), None)
        for each in (row, last)
    ]
    named = any(cell and not is_number(cell) for cell in row.cells)
    return named and first_numbers[0] is not None and first_numbers[0] == first_numbers[1]


def _columns(header: list[str], first: list[str]) -> tuple[int, int]:
    """The label's and the name's column: by header, or else the first number and first text."""
    header = ["", *header] if len(header) == len(first) - 1 else header  # R's row names
    header = header if len(header) == len(first) else [""] * len(first)
    numbers = [k for k, cell in enumerate(first) if is_number(cell)]
    texts = [k for k, cell in enumerate(first) if cell and k not in numbers]

    def pick(columns: list[int], wanted: tuple[str, ...]) -> int:
        columns = [k for k in columns if header[k]] or columns
        name = find_column([header[k] for k in columns], *wanted)
        return header.index(name) if name else columns[0]

    return pick(numbers, _LABEL_COLUMNS), pick(texts, _NAME_COLUMNS)
