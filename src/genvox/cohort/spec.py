"""The `covariates`, `folds` and `ids` sections of a config."""

from collections.abc import Mapping
from dataclasses import field
from typing import ClassVar

from genvox.core.spec import Spec
from genvox.io.tables.spec import IdsSpec, TableInput


class CovariatesSpec(TableInput):
    categorical: tuple[str, ...]
    missing: str
    ancestry_pcs: int | None
    scope: str
    check: tuple[str, ...] | None


class FoldsSpec(Spec):
    outer: int
    inner: int
    stratify: tuple[str, ...] = ()
    family: str | None = None
    relatives: bool = True
    blocks: tuple[str, ...] = ()


class TraitsSpec(Spec):
    """The keys of `imaging` that are learned on training rows, and so belong to the cohort."""

    KEYS: ClassVar = ("transform", "harmonise")
    transform: str = "none"
    harmonise: Mapping[str, str] | None = None


class CohortSpec(Spec):
    traits: TraitsSpec = TraitsSpec()
    covariates: CovariatesSpec
    folds: FoldsSpec
    seed: int
    ids: IdsSpec = field(default_factory=IdsSpec)
