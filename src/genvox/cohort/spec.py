"""The `covariates`, `folds` and `ids` sections of a config."""

from dataclasses import field

from genvox.core.spec import Spec
from genvox.io.tables.spec import IdsSpec, TableInput


class CovariatesSpec(TableInput):
    categorical: tuple[str, ...]
    missing: str
    ancestry_pcs: int
    scope: str
    check: tuple[str, ...] | None


class FoldsSpec(Spec):
    outer: int
    inner: int
    stratify: tuple[str, ...] = ()
    family: str | None = None
    blocks: tuple[str, ...] = ()


class CohortSpec(Spec):
    covariates: CovariatesSpec
    folds: FoldsSpec
    seed: int
    ids: IdsSpec = field(default_factory=IdsSpec)
