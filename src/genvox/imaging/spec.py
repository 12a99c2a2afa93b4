"""The `imaging` section of a config."""

from genvox.core.spec import Spec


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


class ImagingSpec(Spec):
    path: str
    features: str
    id_column: str | None
    columns: tuple[str, ...] | None
    missing_codes: tuple[str, ...]
    missing: str
    samples: str | None
    atlas: str | None
    labels: str | None
    statistic: str
    mask: str | None
    mask_threshold: float
    voxel_step: int
    smoothing_mm: float
    batches: int
    connectome: ConnectomeSpec
    seed: int = 0
