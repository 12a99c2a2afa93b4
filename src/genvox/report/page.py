"""report.html: every section on one page that needs no other file and no network."""

import base64
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from genvox import __version__
from genvox.core.home import HOME, RESOURCES, resource
from genvox.io.atomic import write_text
from genvox.io.layout import Layout, Part
from genvox.io.written import Record
from genvox.report.section import Section, by_interest
from genvox.report.tables import Table, read_table

_IMAGE_SCALE = 0.79
_MOST_BYTES = 9_500_000
_ANY_FOLDER = re.compile(
    r"(?i)(out(put)?s?|res(ults?)?|study|runs?|work|te?mp|build|data|analys[ie]s|reports?|genvox"
    r"|my|new|test|[\W\d_])*"
)
"""The names of folders that say nothing of a study."""


@dataclass
class _Figure:
    file: str
    caption: str
    image: dict[str, object]
    plot: dict[str, Any] | None


@dataclass
class _Body:
    """A section with the content of its files."""

    anchor: str
    section: Section
    figures: list[_Figure]
    tables: list[Table]


def write_report(
    layout: Layout,
    names: list[str],
    seed: int,
    simulated: bool,
    title: str | None = None,
    meaning: Callable[[str, str], str | None] = lambda file, column: None,
) -> None:
    """Assemble the sections of the named parts: the results first, and then the data.

    `meaning` describes a column of a table, which is named from the output folder.
    """
    parts = [layout.part(name) for name in names]
    sections = [_unedited(part, Record(layout.root)) for part in parts]
    bodies = [_body(k + 1, sections[k], parts[k], layout.root) for k in by_interest(sections)]
    lead, opening = bodies[0], None
    if lead.section.headline and lead.figures:
        files = list(lead.section.figures)
        opening = lead.figures.pop(files.index(lead.section.key_figure or files[0]))
    methods = list(dict.fromkeys(section.methods for section in sections if section.methods))
    sizes = [section.size for section in sections if section.size]
    content = {
        "title": title or default_title(layout.root, sizes),
        "sizes": sizes,
        "version": __version__,
        "seed": seed,
        "meaning": meaning,
        "simulated": simulated,
        "lead": lead,
        "opening": opening,
        "bodies": bodies,
        "methods": methods,
        "references": _cited_in(" ".join(methods)),
    }
    # Where many analyses would make the page too heavy, the last ones' plots stay pictures.
    plots = [figure for body in bodies for figure in body.figures if figure.plot]
    template = _environment().get_template("page.html")
    while len((page := template.render(content)).encode()) > _MOST_BYTES and plots:
        plots.pop().plot = None
    write_text(page, layout.report)


def _unedited(part: Part, record: Record) -> Section:
    """A part's section, without the tables and figures that are no longer genvox's results."""
    section = Section.load(part)
    for shown in section.figures, section.tables:
        for file in [name for name in shown if record.is_edited(part.results / name)]:
            del shown[file]
            section.warnings.append(
                f"{record.name(part.results / file)} was edited, and is left out of this page. "
                "To have it made again, move it and run the study."
            )
    if section.key_figure not in section.figures:
        section.key_figure = ""
    return section


def default_title(root: Path, sizes: Sequence[str]) -> str:
    """The output folder's name if that tells anything, and otherwise the study's size."""
    for name in [root.name] if root.is_absolute() else reversed(root.parts):
        if not _ANY_FOLDER.fullmatch(name):
            return name
    return "Brain imaging genetics" + "".join(f" of {size}" for size in sizes[-1:])


def _body(number: int, section: Section, part: Part, root: Path) -> _Body:
    figures = [
        _Figure(
            (part.results / file).relative_to(root).as_posix(),
            caption,
            _embed(part.results / file),
            section.plots.get(file),
        )
        for file, caption in section.figures.items()
    ]
    tables = [
        read_table(part.results / file, caption, root, section.rows.get(file))
        for file, caption in section.tables.items()
    ]
    return _Body(f"section-{number}", section, figures, [each for each in tables if each.rows])


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(HOME / "workflow" / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["prose"] = _prose
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    library = (RESOURCES / "chartjs" / "chart.umd.min.js").read_text("utf-8")
    environment.globals["chartjs"] = Markup(library.partition("//# sourceMappingURL")[0])
    return environment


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
    width, height = (round(int.from_bytes(content[k : k + 4]) * _IMAGE_SCALE) for k in (16, 20))
    source = "data:image/png;base64," + base64.b64encode(content).decode()
    return {"src": source, "width": width, "height": height}


def _prose(text: str) -> Markup:
    """Escape a sentence, set what stands in backticks as code, and keep numbers on one line."""
    marked = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text)))
    return Markup(
        re.sub(r"\b[pq] = [\d.e-]*\d|\b\d[\d.]*e-\d+", r'<span class="number">\g<0></span>', marked)
    )
