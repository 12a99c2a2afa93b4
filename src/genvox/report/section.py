"""What one stage or analysis contributes to the report."""

import json
import shutil
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from genvox.core.notes import Notes
from genvox.io.atomic import atomic, write_json, write_text
from genvox.io.layout import Part
from genvox.io.written import current_record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BOXES = (
    "The figures' font lacks some characters of your names, which are drawn as boxes. The tables "
    "have the names in full."
)


@dataclass
class Section:
    """Plain text throughout: the page escapes it. Files are named relative to `Part.results`."""

    title: str
    findings: list[str] = field(default_factory=list)
    """What was found, in plain sentences."""
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Counts and small print, shown inside the section."""
    methods: str = ""
    """What was done, with the actual settings and citations, for the methods paragraph."""
    figures: dict[str, str] = field(default_factory=dict)
    """Captions by PNG file."""
    tables: dict[str, str] = field(default_factory=dict)
    """Captions by TSV file. The page shows the first rows, so put the most telling first."""
    rows: dict[str, list[int]] = field(default_factory=dict)
    """By TSV file, the rows to show where the first ones would not do."""
    plots: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By PNG file, what the page draws in its place, to be explored."""
    size: str = ""
    """What a stage gives the study, such as "800 people"."""
    headline: str = ""
    """An analysis's answer, in one short sentence."""
    found: bool = False
    """Whether the analysis found anything. The report opens with one that did."""
    certainty: list[str] = field(default_factory=list)
    """How sure the findings are."""
    next_steps: list[str] = field(default_factory=list)
    key_figure: str = ""
    """The PNG file that shows the findings best, if it is not the first."""

    def add_figure(
        self,
        part: Part,
        name: str,
        figure: "Figure",
        caption: str,
        plot: dict[str, Any] | None = None,
    ) -> None:
        """Save a figure, and show it in the section."""
        from genvox.report.style import lacks_glyphs

        file = save_figure(part, name, figure, caption)
        if _BOXES not in self.remarks and lacks_glyphs(figure):
            self.remarks.append(_BOXES)
        self.figures[file] = caption
        if plot:
            self.plots[file] = plot

    def open_with(self, *names: str) -> None:
        """Make the first of these figures that the section has its key figure."""
        files = {file.rpartition("/")[2].removesuffix(".png"): file for file in self.figures}
        self.key_figure = next((files[name] for name in names if name in files), "")

    def add_notes(self, notes: Notes) -> None:
        self.remarks += notes.remarks
        self.warnings += notes.warnings

    def save(self, part: Part) -> None:
        """This ends the part's run."""
        gallery(part).mkdir(parents=True, exist_ok=True)  # the workflow expects it, even if empty
        if record := current_record():
            record.remove_outdated(part.results)
        write_json(asdict(self), part.section)

    @classmethod
    def load(cls, part: Part) -> "Section":
        return cls(**json.loads(part.section.read_text(encoding="utf-8")))


def gallery(part: Part) -> Path:
    """Copies of the figures for `snakemake --report`. Snakemake removes such a folder whole."""
    return part.work / "figures"


def save_figure(part: Part, name: str, figure: "Figure", caption: str) -> str:
    """Write a figure as PNG and PDF with its caption, and give the PNG's name."""
    # Lay it out once, or each file would be laid out and drawn twice.
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
        figure.set_layout_engine(None)
    for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
        with atomic(part.figures / f"{name}.{suffix}") as partial:
            figure.savefig(partial, metadata=metadata)
    write_text(caption + "\n", part.figures / f"{name}.txt")
    gallery(part).mkdir(parents=True, exist_ok=True)
    for file in f"{name}.png", f"{name}.txt":
        shutil.copyfile(part.figures / file, gallery(part) / file)
    return f"{part.figures.name}/{name}.png"


def by_interest(sections: Sequence[Section]) -> list[int]:
    """The order of reading: analyses that found something, the others, and then the data."""
    ranks = [(not each.found, not each.headline, not each.findings) for each in sections]
    return sorted(range(len(sections)), key=ranks.__getitem__)
