"""What one stage or analysis contributes to the report."""

import json
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from genvox.core.notes import Notes
from genvox.io.atomic import atomic, write_json, write_text
from genvox.io.layout import Part
from genvox.io.stamps import remove_earlier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass
class Section:
    """Plain text throughout: the page escapes it. Files are named relative to `Part.results`."""

    title: str
    findings: list[str] = field(default_factory=list)
    """Sentences in plain words, with which the report opens."""
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Counts and small print, shown inside the section."""
    methods: str = ""
    """What was done, with the actual settings and citations, for the methods paragraph."""
    figures: dict[str, str] = field(default_factory=dict)
    """Captions by PNG file."""
    tables: dict[str, str] = field(default_factory=dict)
    """Captions by TSV file. The page shows the first rows, so put the most telling first."""

    def add_figure(self, part: Part, name: str, figure: "Figure", caption: str) -> None:
        """Save a figure as PNG and PDF with its caption, and show it in the section."""
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with atomic(part.figures / f"{name}.{suffix}") as partial:
                figure.savefig(partial, metadata=metadata)
        write_text(caption + "\n", part.figures / f"{name}.txt")
        self.figures[f"{part.figures.name}/{name}.png"] = caption

    def add_notes(self, notes: Notes) -> None:
        self.remarks += notes.remarks
        self.warnings += notes.warnings

    def save(self, part: Part) -> None:
        """This ends the part's run."""
        part.figures.mkdir(parents=True, exist_ok=True)  # the workflow expects it, even if empty
        remove_earlier(part.results, part.work)
        write_json(asdict(self), part.section)

    @classmethod
    def load(cls, part: Part) -> "Section":
        return cls(**json.loads(part.section.read_text(encoding="utf-8")))
