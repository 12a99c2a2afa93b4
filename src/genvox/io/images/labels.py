"""An atlas's table of region names: AAL's, FreeSurfer's, BIDS's or any with two such columns."""

import re
from collections import Counter
from itertools import dropwhile, takewhile
from pathlib import Path

from genvox.core.errors import InputError
from genvox.io.tables.cells import Row, read_rows
from genvox.io.tables.header import is_number
from genvox.io.tables.table import find_column

_WHOLE = re.compile(r"[-+]?[0-9]{1,10}([.,]0*)?")
_LABEL_COLUMNS = ("index", "label", "id", "value", "label_id", "roi_id", "number")
_NAME_COLUMNS = ("name", "label_name", "region", "region_name", "roi_name", "roi", "label")


def read_labels(path: str | Path) -> dict[int, str]:
    """The name of each label value. A name that is shared gets its label value appended."""
    all_rows, separator = read_rows(path)
    rows = [row for row in all_rows if not row.cells[0].startswith("#")]
    body = list(dropwhile(lambda row: not _is_entry(row, rows[-1]), rows))
    if not body:
        raise InputError(f"{path}: needs one row for each region, with its label value and name.")
    header = rows[-len(body) - 1].cells if len(body) < len(rows) else []
    at_label, at_name = _columns(header, body[0].cells)
    names: dict[int, str] = {}
    for line, cells in body:
        if max(at_label, at_name) >= len(cells) or not (
            _WHOLE.fullmatch(cells[at_label]) and cells[at_name]
        ):
            raise InputError(
                f"{path}, line {line}: needs a whole label value in column {at_label + 1} and a "
                f"name in column {at_name + 1}. Complete the line or delete it."
            )
        label = int(re.split("[.,]", cells[at_label])[0])
        if label in names:
            raise InputError(f"{path}, line {line}: the label {label} is named twice. Keep one.")
        more = cells[at_name + 1 :] if separator == " " and not header else []
        names[label] = " ".join([cells[at_name], *takewhile(lambda c: not is_number(c), more)])
    uses = Counter(names.values())
    return {label: f"{name}_{label}" if uses[name] > 1 else name for label, name in names.items()}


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
