"""model.json: a fitted model as linear scores of raw variants and imaging features.

It holds no individual's data. Every later release must still read every earlier `format_version`.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from genvox.core.errors import InputError
from genvox.io.atomic import write_json
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.text import read_text

FORMAT_VERSION = 2
"""Version 2 adds `transform`. A model without one is still written as version 1."""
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

    def save(self, path: Path) -> None:
        sides = {side: getattr(self, side)[own].to_dict("list") for side, own in COLUMNS.items()}
        head = {"format_version": 1, "name": self.name}
        if self.ranks:
            head |= {"format_version": 2, "transform": "rank_normal"}
        write_json(head | sides, path)

    @classmethod
    def load(cls, path: Path) -> "SavedModel":
        text = read_text(path)
        try:
            content = json.loads(text)
            if (version := content["format_version"]) <= FORMAT_VERSION:
                sides = {side: pd.DataFrame(content[side])[own] for side, own in COLUMNS.items()}
                ranks = {"none": False, "rank_normal": True}[content.get("transform", "none")]
                return cls(Path(content["name"]).name.lstrip(".") or "model", **sides, ranks=ranks)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: is not a model. Give an analysis's model.json.") from None
        raise InputError(f"{path}: has format version {version}. Upgrade genvox to read it.")
