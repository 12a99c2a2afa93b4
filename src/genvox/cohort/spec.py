"""The `covariates` and `folds` sections of a config."""

from genvox.core.spec import Spec


class CovariatesSpec(Spec):
    path: str | None
    id_column: str | None
    columns: tuple[str, ...] | None
    categorical: tuple[str, ...]
    missing_codes: tuple[str, ...]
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
