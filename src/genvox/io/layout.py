"""Where a study keeps its files. Rules and jobs both take their paths from here.

What people read lies in `genetics/`, `imaging/`, `cohort/` and `analyses/NAME/`. What only jobs
read lies under `work/`. A name may be a Snakemake wildcard, such as "{analysis}".
"""

import json
from pathlib import Path
from typing import TypeVar

from genvox.core.kinds import Settings
from genvox.core.spec import Spec
from genvox.io.stamps import STAMP
from genvox.io.store import Store

SIDES = ("genetics", "imaging")
"""The names of X and Y."""

S = TypeVar("S", bound=Spec)


class Part:
    """The files of one stage or one analysis."""

    def __init__(self, root: Path, name: str) -> None:
        self.results = root / name
        self.figures = self.results / "figures"
        self.work = root / "work" / name
        self.store = Store(self.work)
        self.settings_file = self.work / "settings.json"
        self.stamp = self.work / STAMP
        self.notes = self.work / "notes.json"
        self.section = self.work / "section.json"
        self._logs = root / "logs" / name

    def settings(self) -> Settings:
        settings: Settings = json.loads(self.settings_file.read_text(encoding="utf-8"))
        return settings

    def spec(self, kind: type[S]) -> S:
        """This part's section of the config, with the study's `seed`."""
        return kind.of(self.settings())

    def log(self, job: str) -> Path:
        return self._logs / f"{job}.log"


class Layout:
    """The parts of the study whose output folder is `root`."""

    def __init__(self, root: Path | str) -> None:
        self.root = Path(root)
        self.genetics = self.part("genetics")
        self.imaging = self.part("imaging")
        self.cohort = self.part("cohort")
        self.comparison = self.part("comparison")
        self.ancestry = self.genetics.results / "ancestry.tsv"
        self.markers = Store(self.genetics.work / "markers")
        self.genome = Store(self.genetics.work / "genome")
        self.build = self.genetics.work / "build.txt"
        self.related = self.genetics.results / "related.tsv"
        self.cohort_arrays = self.cohort.work / "cohort.npz"
        self.population = self.cohort.work / "population.npz"
        self.cohort_variables = self.cohort.work / "variables.parquet"
        self.confounders = self.cohort.results / "confounders.tsv"
        self.report = self.root / "report.html"
        self.provenance = self.root / "provenance.json"
        self.columns = self.root / "columns.json"
        self.dataset_description = self.root / "dataset_description.json"

    def part(self, name: str) -> Part:
        return Part(self.root, name)

    def analysis(self, name: str) -> Part:
        return self.part(f"analyses/{name}")
