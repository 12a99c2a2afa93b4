"""The `genetics` section of a config."""

from pathlib import Path
from typing import Literal, Self

from genvox.core.kinds import Settings
from genvox.core.spec import Spec
from genvox.io.genotypes.formats import companions, genotype_paths
from genvox.io.genotypes.king import other_half
from genvox.io.genotypes.source import GenotypeFiles
from genvox.io.tables.spec import TableInput


class HweGroups(TableInput):
    column: str
    groups: tuple[str, ...]


class RecordedSex(TableInput):
    column: str
    male: str | None
    female: str | None


class Filters(Spec):
    """The thresholds of quality control. None turns a filter off."""

    info: float | None = None
    sample_missing: float | None = None
    variant_missing: float | None = None
    hwe: float | None = None
    hwe_within: HweGroups | None = None
    maf: float | None = None
    founders: bool | None = None
    heterozygosity: float | None = None
    sex: bool = False
    kinship: float | None = None
    relatives: str | None = None
    ld_r2: float | None = None
    ld_window: int = 0
    ld_window_kb: float | None = None

    @property
    def removes_relatives(self) -> bool:
        """No kinship exceeds 0.5, that of a person with themselves."""
        return self.kinship is not None and self.kinship < 0.5

    @property
    def knows_relatives(self) -> bool:
        return self.kinship is not None or self.relatives is not None


class GeneticsSpec(GenotypeFiles):
    qc: Filters | Literal[False]
    features: str
    keep: TableInput | None
    sex: RecordedSex | None
    regions: tuple[str, ...]
    genes: str | None
    build: str | None
    gene_flank_kb: float
    gene_variance: float
    autosomes: int
    seed: int = 0

    @classmethod
    def of(cls, settings: Settings) -> Self:
        keep = settings["keep"]
        return super().of(settings | ({"keep": {"path": keep}} if isinstance(keep, str) else {}))

    @property
    def filters(self) -> Filters:
        return self.qc or Filters()

    @property
    def files(self) -> list[Path]:
        """Every file of the user's that the section reads."""
        files = [each for path in genotype_paths(self) for each in (path, *companions(path, self))]
        tables = filter(None, [self.keep, self.sex, self.filters.hwe_within])
        others = [
            self.markers,
            self.genes,
            self.filters.relatives,
            self.filters.relatives and other_half(self.filters.relatives),
            *(p for each in tables for p in each.paths),
            self.ids.link,
        ]
        return list(dict.fromkeys([*files, *(Path(name) for name in others if name)]))
