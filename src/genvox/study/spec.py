"""A whole study, as its config describes it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Self

from genvox.analyses.common.spec import AnalysisSpec
from genvox.analyses.families import family_of, spec_of
from genvox.cohort.spec import CohortSpec, TraitsSpec
from genvox.core.kinds import Settings
from genvox.core.spec import Spec
from genvox.genetics.spec import GeneticsSpec
from genvox.imaging.catalogue import kind_of
from genvox.imaging.spec import ImagingSpec
from genvox.io.layout import SIDES
from genvox.simulate.spec import SimulateSpec


class ExportSpec(Spec):
    traits: tuple[str, ...]
    scores: tuple[str, ...]
    transform: str
    mixed_model: bool | None = None
    seed: int = 0


class StudySpec(CohortSpec):
    output: str
    check: bool
    analyses: Mapping[str, AnalysisSpec]
    config: Settings
    """The resolved config, as jobs and the provenance are given it."""
    title: str | None = None
    genetics: GeneticsSpec | None = None
    imaging: ImagingSpec | None = None
    simulate: SimulateSpec | None = None
    export: ExportSpec | None = None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        analyses = {name: spec_of(each) for name, each in settings["analyses"].items()}
        sides = {side: _with_ids(settings, side) for side in SIDES if side in settings}
        own = {"analyses": analyses, "config": settings, "traits": settings.get("imaging", {})}
        return super().of(settings | sides | own)

    def analyses_of(self, family: str) -> list[str]:
        """The names of the analyses in one family of methods."""
        return [name for name, each in self.analyses.items() if family_of(each.method) == family]

    @property
    def parts(self) -> list[str]:
        """The parts that have a section, in the order of the report."""
        names = [side for side in SIDES if side in self.config]
        if len(names) == len(SIDES):
            names.append("cohort")
        if len(self.analyses_of("scca")) > 1:
            names.append("comparison")
        return (
            names + [f"analyses/{name}" for name in self.analyses] + ["export"] * bool(self.export)
        )

    @property
    def files(self) -> list[Path]:
        """Every file of the user's that the study reads."""
        files = (file for part in self.parts for file in self.files_of(part, finished=True))
        return list(dict.fromkeys(files))

    def files_of(self, part: str, finished: bool = False) -> list[Path]:
        """The user's files that one part reads. Simulated scans are known once it has finished."""
        names: Sequence[str | Path | None] = []
        if part == "genetics" and self.genetics:
            names = self.genetics.files
        elif part == "imaging" and self.imaging:
            names = kind_of(self.imaging).files(with_scans=finished or not self.simulate)
            names = [*names, *self.imaging.tables[1:], self.imaging.ids.link]
        elif part == "cohort":
            names = [*self.covariates.paths, self.ids.link]
        elif part == "simulate" and self.simulate:
            names = self.simulate.sources
        elif part.startswith("analyses/"):
            names = self.analyses[part.removeprefix("analyses/")].files
        return [Path(name) for name in names if name]

    def parts_before(self, part: str) -> list[str]:
        """The parts whose results one part reads."""
        if part.startswith("analyses/"):
            return ["cohort"]
        scored = self.export.scores if self.export else ()
        return {
            "imaging": ["simulate"] if self.simulate else [],
            "cohort": list(SIDES),
            "comparison": [f"analyses/{name}" for name in self.analyses_of("scca")],
            "export": ["cohort", *(f"analyses/{name}" for name in scored)],
            "report": self.parts,
        }.get(part, [])

    def part_settings(self, part: str) -> Settings:
        """What the jobs of one part of the study depend on, and nothing else."""
        if part.startswith("analyses/"):
            own = self.config["analyses"][part.removeprefix("analyses/")]
            own = own | {"ids": self.config["ids"]}
        elif part == "cohort":
            own = {key: self.config[key] for key in ("covariates", "folds", "ids")}
            own["traits"] = asdict(self.traits)
        elif part == "comparison":
            own = {"analyses": self.analyses_of("scca")}
        elif part in SIDES:
            own = _with_ids(self.config, part)
            own = {key: each for key, each in own.items() if key not in TraitsSpec.KEYS}
        else:
            own = self.config if part == "report" else self.config[part]
        return {**own, "seed": self.seed}


def _with_ids(config: Settings, side: str) -> Settings:
    """A side's section with the `ids` it needs: one that joins no tables is spared their reruns."""
    own, ids = config[side], config.get("ids", {})
    if side == "genetics":
        joins = own["keep"] or own.get("sex") or (own["qc"] and own["qc"]["hwe_within"])
    else:
        joins = isinstance(own["path"], list)
    return own | {"ids": ids if joins else {"family": ids.get("family", False)}}
