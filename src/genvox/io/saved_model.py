"""model.json: a fitted model as linear scores of raw variants and imaging features.

It holds no individual's data. Every later release must still read every earlier `format_version`.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Settings
from genvox.io.atomic import write_json
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.text import read_text

FORMAT_VERSION = 3
"""Version 2 adds `transform`, and 3 `kind`. A model is written in the lowest that holds it."""
_TERM = ["component", "mean", "coefficient"]
COLUMNS = {"genetics": [*VARIANT_COLUMNS, *_TERM], "imaging": ["feature", *_TERM]}


@dataclass(frozen=True)
class SavedModel:
    """A side's score for a component is the sum of its rows' coefficient * (value - mean)."""

    name: str
    genetics: pd.DataFrame
    imaging: pd.DataFrame
    ranks: bool = False
    """Whether an imaging value is the normal score of its rank in the cohort that is scored."""
    kind: str = "cca"
    """`cca`; `regression`, whose components are traits; or `scan`, whose components are loci."""
    about: Settings = field(default_factory=dict)
    """What else that kind needs."""
    build: str | None = None

    @property
    def traits(self) -> list[str]:
        """The names of a regression's traits. A change between visits is saved with its recipe."""
        given = self.about.get("traits", [])
        return [each["name"] if isinstance(each, dict) else each for each in given]

    def save(self, path: Path) -> None:
        sides = {side: getattr(self, side)[own].to_dict("list") for side, own in COLUMNS.items()}
        head: Settings = {"format_version": 1, "name": self.name}
        if self.build:
            head["build"] = self.build
        if self.ranks:
            head |= {"format_version": 2, "transform": "rank_normal"}
        if self.kind != "cca":
            head |= {"format_version": 3, "kind": self.kind, "about": self.about}
        write_json(head | sides, path)

    @classmethod
    def load(cls, path: Path) -> "SavedModel":
        text = read_text(path)
        try:
            content = json.loads(text)
            if (version := content["format_version"]) <= FORMAT_VERSION:
                sides = {side: pd.DataFrame(content[side])[own] for side, own in COLUMNS.items()}
                ranks = {"none": False, "rank_normal": True}[content.get("transform", "none")]
                more = {key: content[key] for key in ("kind", "about", "build") if key in content}
                name = Path(content["name"]).name.lstrip(".") or "model"
                return cls(name, sides["genetics"], sides["imaging"], ranks, **more)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: is not a model. Give an analysis's model.json.") from None
        raise InputError(f"{path}: has format version {version}. Upgrade genvox to read it.")
