"""model.json: a fitted model as linear scores of raw variants and imaging features.

It holds no individual's data. Every later release must still read every earlier `format_version`.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Settings
from genvox.io.atomic import write_json
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.text import read_text

FORMAT_VERSION = 4
"""Version 2 adds `transform`, 3 `kind`, and 4 `sex_chromosomes`. A model is written in the lowest
that gives its scores."""
_TERM = ["component", "mean", "coefficient"]
COLUMNS = {"genetics": [*VARIANT_COLUMNS, *_TERM], "imaging": ["feature", *_TERM]}
EVIDENCE = ["file_id", "frequency", "ref_known", "haploid"]
"""Further columns of `genetics`, which earlier releases neither write nor read."""
_NUMBERS = {"pos": int, "component": int, "mean": float, "coefficient": float}
_CODINGS = (None, "males_0_1", "males_0_2")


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
    sex_chromosomes: str | None = None
    """How a male's allele counts, if the model has variants on X or Y and was saved with that."""
    strand_markers: pd.DataFrame = field(default_factory=pd.DataFrame)
    """SNPs with their `frequency`, by which another cohort shows its strand. They add no score."""

    @property
    def traits(self) -> list[str]:
        """The names of a regression's traits. A change between visits is saved with its recipe."""
        given = self.about.get("traits", [])
        return [each["name"] if isinstance(each, dict) else each for each in given]

    def save(self, path: Path) -> None:
        sides = {side: _lists(_columns(getattr(self, side), side)) for side in COLUMNS}
        if len(self.strand_markers):
            sides["strand_markers"] = _lists(self.strand_markers)
        head: Settings = {"format_version": 1, "name": self.name}
        if self.build:
            head["build"] = self.build
        if self.ranks:
            head |= {"format_version": 2, "transform": "rank_normal"}
        if self.kind != "cca":
            head |= {"format_version": 3, "kind": self.kind, "about": self.about}
        if self.sex_chromosomes:
            head |= {"format_version": 4, "sex_chromosomes": self.sex_chromosomes}
        write_json(head | sides, path)

    @classmethod
    def load(cls, path: Path) -> "SavedModel":
        text = read_text(path)
        try:
            content = json.loads(text)
            if (version := content["format_version"]) <= FORMAT_VERSION:
                sides = {side: _read_terms(content[side], side) for side in COLUMNS}
                ranks = {"none": False, "rank_normal": True}[content.get("transform", "none")]
                more = {key: content[key] for key in ("kind", "about", "build") if key in content}
                more["sex_chromosomes"] = _CODINGS[_CODINGS.index(content.get("sex_chromosomes"))]
                if markers := content.get("strand_markers"):
                    more["strand_markers"] = pd.DataFrame(markers)[[*VARIANT_COLUMNS, "frequency"]]
                name = Path(content["name"]).name.lstrip(".") or "model"
                return cls(name, sides["genetics"], sides["imaging"], ranks, **more)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: is not a model. Give an analysis's model.json.") from None
        raise InputError(f"{path}: has format version {version}. Upgrade genvox to read it.")


def _columns(terms: pd.DataFrame, side: str) -> pd.DataFrame:
    return terms[
        COLUMNS[side] + [name for name in EVIDENCE if side == "genetics" and name in terms]
    ]


def _read_terms(lists: dict[str, list], side: str) -> pd.DataFrame:
    terms = _columns(pd.DataFrame(lists), side)
    terms = terms.astype({name: kind for name, kind in _NUMBERS.items() if name in terms})
    if not np.isfinite(terms[["mean", "coefficient"]]).all(axis=None):
        raise ValueError("A score needs finite numbers.")
    return terms


def _lists(table: pd.DataFrame) -> dict[str, list]:
    """JSON has null, but no NaN."""
    return table.astype(object).where(table.notna(), None).to_dict("list")
