"""The `simulate` section of a config, and the files that it reads and writes."""

from pathlib import Path

from genvox.core.spec import Spec


class SimulateSpec(Spec):
    folder: str
    people: int
    effect: float
    genotypes: str | None
    variants: tuple[str, ...]
    atlas: str | None
    labels: str | None
    regions: tuple[str, ...]
    genes: int = 3
    realistic: bool = False
    seed: int = 0

    @property
    def sources(self) -> list[str]:
        return list(filter(None, (self.genotypes, self.atlas, self.labels)))

    @property
    def outputs(self) -> list[Path]:
        """All but the scans, which the scan list names."""
        names = ["scans.tsv", "covariates.csv", "truth.tsv"]
        if not self.genotypes:
            names += ["cohort.bed", "cohort.bim", "cohort.fam", "genes.txt"]
        if not self.atlas:
            names += ["atlas.nii.gz", "labels.tsv"]
        return [Path(self.folder) / name for name in names]
