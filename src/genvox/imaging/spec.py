"""The `imaging` section of a config."""

from collections.abc import Mapping
from typing import ClassVar, Self

from genvox.core.kinds import Settings
from genvox.core.spec import Spec
from genvox.io.tables.spec import TableKeys


class ConnectomeSpec(Spec):
    measure: str
    confounds: str | None
    confound_columns: tuple[str, ...] | None
    detrend: bool
    high_pass: float | None
    low_pass: float | None
    repetition_time: float | None
    ica_components: int | None
    ica_scans: int
    non_steady: str
    time_in: str | None

    @property
    def cutoffs(self) -> list[float]:
        return list(filter(None, (self.high_pass, self.low_pass)))


class ImagingSpec(TableKeys):
    people_limit: ClassVar[str] = "people"
    path: str
    tables: tuple[str, ...]
    """All that the key `path` lists, of which `path` is the first."""
    features: str
    missing: str
    samples: str | None
    atlas: str | None
    labels: str | None
    mesh: str | None
    parcellation: str | None
    measures: tuple[str, ...] | None
    failed: str
    failed_sd: float
    failed_ids: str | None
    statistic: str
    mask: str | None
    mask_threshold: float
    voxel_step: int
    smoothing_mm: float
    batches: int
    connectome: ConnectomeSpec
    transform: str = "none"
    harmonise: Mapping[str, str] | None = None
    seed: int = 0

    @classmethod
    def of(cls, settings: Settings) -> Self:
        paths = settings["path"] if isinstance(settings["path"], list) else [settings["path"]]
        return super().of(settings | {"path": paths[0], "tables": paths})
