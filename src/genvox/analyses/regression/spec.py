"""A regression analysis as its settings describe it."""

from collections.abc import Mapping
from dataclasses import field, fields
from typing import Any, Self

import numpy as np

from genvox.analyses.common.methods import REGRESSIONS, Regression
from genvox.analyses.common.spec import AnalysisSpec
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Settings
from genvox.core.spec import Spec
from genvox.io.tables.spec import TableInput
from genvox.structure.spec import SOURCES, files_of

FIT_TABLES = ("weights", "folds", "tuning", "path", "screening")
STABILITY_TABLES = ("selection", "gene_selection", "clump_selection", "error_bounds")
TEST_TABLES = ("associations", "inflation")

_LASSO_RULES = ("sis", "safe", "dome", "edpp", "gap_safe")
_MAX_NORM_METHODS = ("group_lasso", "sparse_group_lasso")
_TEST_KEYS = ("significance", "max_p")
_SHARED_KEYS = ("method", "seed", "traits", "phenotypes", "loss", "jobs")


class Change(Spec):
    name: str
    before: str
    after: str
    interval: str | None
    relative: bool


class StabilitySpec(Spec):
    subsamples: int = 100
    threshold: float = 0.6
    false_positives: float | None = 1
    clump_r2: float = 0.5
    clump_kb: float = 500
    jobs: int = 4


class RegressionSpec(AnalysisSpec):
    """The method, its loss and its grid."""

    METHODS = REGRESSIONS
    traits: tuple[str | Change, ...] | None = None
    phenotypes: TableInput | None = None
    loss: str = "squared"
    grid: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    n_lambdas: int = 100
    min_ratio: float = 0.05
    max_features: int | None = None
    choose: str = "best"
    group_norm: str = "l2"
    groups: Any = None
    graph: Any = None
    tree: Any = None
    solver: str = "auto"
    screening: str = "auto"
    tol: float = 1e-4
    max_iter: int = 20_000
    jobs: int = 1
    stability: StabilitySpec | None = None
    significance: float | None = None
    max_p: float | None = None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        stability, table = settings["stability"], settings["phenotypes"]
        table = {"path": table} if isinstance(table, str | list) else table
        spelt_out = {
            "loss": settings["loss"] or REGRESSIONS[settings["method"]].loss,
            "stability": {} if stability is True else stability or None,
            "phenotypes": table and table | {"ids": settings.get("ids", {})},
        }
        return super().of(settings | spelt_out)

    def __post_init__(self) -> None:
        self._refuse_unused()
        self._refuse_contradictions()
        _ = self.files  # reads the structure's options, and so checks them

    @property
    def row(self) -> Regression:
        return REGRESSIONS[self.method]

    @property
    def ratios(self) -> Array:
        return np.geomspace(1, self.min_ratio, self.n_lambdas)

    @property
    def cells(self) -> list[dict[str, float]]:
        shares = self.grid.get("l1_ratio", self.row.l1_ratios)
        return [{"l1_ratio": share} for share in sorted(shares, reverse=True)] or [{}]

    @property
    def files(self) -> list[str]:
        kind = self.row.structure or ""
        structure = files_of(kind, getattr(self, kind)) if kind in SOURCES else []
        return structure + (list(self.phenotypes.paths) if self.phenotypes else [])

    @property
    def joined(self) -> list[TableInput]:
        return [self.phenotypes] if self.phenotypes else []

    @property
    def uses_folds(self) -> bool:
        return self.method != "univariate"

    @property
    def work(self) -> dict[str, int]:
        votes = min(self.stability.jobs, self.stability.subsamples) if self.stability else 0
        return {"tuned": self.jobs, "tests": self.jobs, "votes": votes}

    @property
    def tables(self) -> tuple[str, ...]:
        if self.method == "univariate":
            return TEST_TABLES
        return FIT_TABLES + (STABILITY_TABLES if self.stability else ())

    @property
    def is_lasso(self) -> bool:
        return self.method == "lasso" and self.loss == "squared"

    @property
    def middle_cell(self) -> dict[str, float]:
        """The cell to use where nothing is tuned."""
        return self.cells[len(self.cells) // 2]

    def _refuse_unused(self) -> None:
        unused = {*_TEST_KEYS, *SOURCES} - {self.row.structure}
        if self.method == "univariate":
            unused = {each.name for each in fields(self)} - {*_SHARED_KEYS, *_TEST_KEYS}
        if self.method not in _MAX_NORM_METHODS:
            unused.add("group_norm")
        if not self.row.l1_ratios and self.grid:
            raise InputError(f"`{self.method}` has no `l1_ratio`. Remove it.")
        for key in sorted(unused):
            value, default = getattr(self, key), getattr(RegressionSpec, key, {})
            if value is not None and (key in SOURCES or value != default):
                raise InputError(f"`{self.method}` does not use `{key}`. Remove it.")

    def _refuse_contradictions(self) -> None:
        if self.row.loss == "logistic" and self.loss != "logistic":
            raise InputError("`logistic` has the logistic loss. For the squared loss, use `lasso`.")
        if (rule := self.screening) in _LASSO_RULES and not self.is_lasso:
            raise InputError(
                f"`screening: {rule}` is a rule for the lasso with the squared loss. "
                "Use `auto`, `strong` or `none`."
            )
        if self.row.structure != "groups" and {"l1_ratio": 0} in self.cells:
            raise InputError(f"`{self.method}` is not sparse at an `l1_ratio` of 0. Raise it.")
        if self.phenotypes and self.traits is None:
            raise InputError("`phenotypes` needs `traits`, to say which columns to analyse.")
