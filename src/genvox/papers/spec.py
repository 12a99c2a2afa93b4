"""The settings of the papers' experiments. Their analyses stay as written, for studies to take."""

from collections.abc import Mapping
from dataclasses import field
from typing import Self

from genvox.cohort.spec import FoldsSpec
from genvox.core.kinds import Settings
from genvox.core.spec import Spec
from genvox.simulate.cohorts import Shape


class RunsSpec(Spec):
    paper: str
    size: str
    seed: int
    jobs: int
    seeds: int = 1
    memory_mb: int = 3000


class DataSet(Spec):
    u: list[list[float]]
    v: list[list[float]]
    correlation: float


class SetsSpec(RunsSpec):
    sets: Mapping[str, DataSet]
    samples: int
    flip: bool


class FoldedSpec(SetsSpec):
    generators: tuple[str, ...]
    folds: FoldsSpec


class SyntheticSpec(FoldedSpec):
    group_size: int
    studies: tuple[str, ...]
    analyses: Settings


class TauSpec(FoldedSpec):
    tau: tuple[float, ...]
    gamma: tuple[float, ...]
    max_iter: int


class TheoremSpec(SetsSpec):
    lambdas: tuple[float, ...]
    beta: tuple[float, ...]
    steps: int = 0

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return super().of(settings | {"lambdas": settings["lambda"]})


class ProxSpec(RunsSpec):
    most_groups: int


class RecoverySpec(RunsSpec):
    lasso: Settings
    groups: Settings
    pursuit: Settings


class ProtocolSpec(Spec):
    bounds: tuple[float, ...]
    penalties: tuple[float, ...]
    fusions: tuple[float, ...]
    scales: tuple[str, ...]
    starts: int


class YeastSpec(RunsSpec):
    sources: str | None
    analyses: Settings = field(default_factory=dict)
    protocol: ProtocolSpec | None = None


class CorrectedSpec(RunsSpec):
    features: int
    q: tuple[float, ...]
    default_seeds: int | None = None
    """How many seeds also get genvox's own procedure, which is not in the paper; None for all."""


class GaussianSpec(CorrectedSpec):
    samples: int
    true_x: tuple[int, ...]
    true_y: tuple[int, ...]
    also: tuple[tuple[int, ...], ...]
    bounds: tuple[float, ...]
    comparator_seeds: int


class BlocksSpec(CorrectedSpec):
    samples: int
    true_features: int
    blocks: tuple[int, ...]


class HybridSpec(CorrectedSpec):
    genetics: Settings
    true_features: tuple[int, ...]
    rho: tuple[float, ...]


class PathsSpec(RunsSpec):
    samples: int
    snps: tuple[int, ...]
    lambdas: int
    min_ratio: float


class ScreeningSpec(PathsSpec):
    rules: tuple[str, ...]


class CohortsSpec(RunsSpec):
    studies: Mapping[str, Shape]
