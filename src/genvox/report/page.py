"""report.html: every section on one page that needs no other file and no network."""

import base64
import csv
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from genvox import __version__
from genvox.core.home import HOME, resource
from genvox.io.atomic import write_text
from genvox.io.layout import Layout
from genvox.io.tables.header import is_number, unguarded
from genvox.report.section import Section

_IMAGE_SCALE = 0.79
_MOST_ROWS = 200
_MOST_COLUMNS = 24
_NAME_COLUMNS = {"sample", "feature", "group", "gene", "region", "trait", "variant", "analysis"}


@dataclass(frozen=True)
class _Table:
    """The first rows of a TSV file. Each cell is its text and, for a number, its exact value."""

    caption: str
    file: str
    columns: list[str]
    rows: list[list[tuple[str, str]]]
    total: int


def write_report(layout: Layout, names: list[str], seed: int, simulated: bool) -> None:
    """Assemble the sections of the named parts."""
    parts = [layout.part(name) for name in names]
    sections = [Section.load(part) for part in parts]
    bodies = [
        {
            "section": section,
            "figures": [
                (_embed(part.results / file), text) for file, text in section.figures.items()
            ],
            "tables": [
                _read_table(part.results / file, caption, layout.root)
                for file, caption in section.tables.items()
            ],
        }
        for part, section in zip(parts, sections, strict=True)
    ]
    methods = list(dict.fromkeys(section.methods for section in sections if section.methods))
    environment = Environment(
        loader=FileSystemLoader(HOME / "workflow" / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["prose"] = _prose
    page = environment.get_template("page.html").render(
        title=layout.root.name,
        version=__version__,
        seed=seed,
        simulated=simulated,
        sections=sections,
        bodies=bodies,
        methods=methods,
        references=_cited_in(" ".join(methods)),
    )
    write_text(page, layout.report)


def _cited_in(text: str) -> list[str]:
    """The full references for the authors and years that a text names."""
    return [
        reference
        for key, reference in resource("references").items()
        if re.search(r"\b" + key.replace(" ", r"\b[^;)\d]{0,40}"), text)
    ]


def _embed(png: Path) -> dict[str, object]:
    """An image's attributes. All are shown at one scale, so that their text has one size."""
    content = png.read_bytes()
    pixels = int.from_bytes(content[16:20])
    source = "data:image/png;base64," + base64.b64encode(content).decode()
    return {"src": source, "width": round(pixels * _IMAGE_SCALE)}


def _prose(text: str) -> Markup:
    """Escape a sentence, and set what stands in backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _read_table(path: Path, caption: str, root: Path) -> _Table:
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.reader(file, delimiter="\t")
        columns = [unguarded(name) for name in next(reader)[:_MOST_COLUMNS]]
        rows = [
            [_cell(cell, name) for name, cell in zip(columns, row, strict=False)]
            for row in islice(reader, _MOST_ROWS)
        ]
        total = len(rows) + sum(1 for _ in file)
    return _Table(caption, path.relative_to(root).as_posix(), columns, rows, total)


def _cell(cell: str, column: str) -> tuple[str, str]:
    if column in _NAME_COLUMNS or not is_number(cell) or "," in cell:
        return {"NA": "", "True": "yes", "False": "no"}.get(cell, unguarded(cell)), ""
    value = float(cell)
    return (f"{value:,.0f}" if value.is_integer() or abs(value) >= 1000 else f"{value:.3g}"), cell
