"""What the workflow needs to know of an experiment: its studies, and its independent runs."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from genvox.core.home import resource
from genvox.core.kinds import Settings
from genvox.io.layout import Layout
from genvox.papers.spec import (
    RunsSpec,
)

MODULES = {
    "synthetic": "du",
    "tau": "du",
    "grouping": "theorems",
    "descent": "theorems",
    "prox": "chen",
    "recovery": "chen",
    "yeast": "yeast",
    "gaussian": "gossmann",
    "blocks": "gossmann",
    "hybrid": "gossmann",
    "screening": "wang",
    "passes": "wang",
    "cohorts": "cohorts",
}
"""Where each experiment's class lies in this package, and its report in `reports`."""

PUBLISHED = resource("published")
Row = dict[str, Any]
S = TypeVar("S", bound=RunsSpec, covariant=True)


class Study(NamedTuple):
    """An ordinary study that an experiment runs through the ordinary rules."""

    config: Settings
    targets: list[Path]
    """What the experiment reads of its results."""
    data: Sequence[Path] = ()
    """The inputs that `write_data` makes for it."""
    sources: Sequence[Path] = ()
    """What those are made from."""


class Experiment(ABC, Generic[S]):
    """One table or figure of a paper, or several that rest on the same runs."""

    kind: type[S]

    def __init__(self, root: Layout, name: str, settings: Settings) -> None:
        self.root, self.name, self.part, self.settings = root, name, root.part(name), settings
        self.spec = self.kind.of(settings)

    def studies(self) -> dict[str, Study]:
        return {}

    def write_data(self, study: str) -> None:
        raise NotImplementedError(f"{self.name} generates no files.")

    @abstractmethod
    def tasks(self) -> list[Row]:
        """The arguments of every call of `run`. They become columns of its rows."""

    @abstractmethod
    def run(self, *args: Any, **task: Any) -> Iterable[Row]:
        """One task's results, which depend on its arguments and the settings alone."""

    @property
    def seeds(self) -> range:
        return range(self.spec.seed, self.spec.seed + self.spec.seeds)

    @property
    def share_files(self) -> list[Path]:
        """One file for each of the jobs among which the tasks are dealt."""
        jobs = min(self.spec.jobs, len(self.tasks()))
        return [self.part.work / "runs" / f"{chunk}.parquet" for chunk in range(jobs)]

    def layout(self, study: str) -> Layout:
        return Layout(self.part.results / "studies" / study)

    def data_folder(self, study: str) -> Path:
        return self.layout(study).root / "data"

    def study_config(self, study: str, sections: Settings) -> Settings:
        """The sections as a whole config. Its inputs may not exist when the run is planned."""
        return {
            "seed": self.spec.seed,
            **sections,
            "output": str(self.layout(study).root),
            "check": False,
        }


def open_experiment(root: Layout, name: str, settings: Settings | None = None) -> Experiment:
    """An experiment with the given settings, or with those that the workflow saved for it."""
    kind = getattr(import_module(f"genvox.papers.{MODULES[name]}"), name.capitalize())
    experiment: Experiment = kind(root, name, settings or root.part(name).settings())
    return experiment
