"""The files that the `simulate` section reads and writes."""

from pathlib import Path

from genvox.kinds import Settings


def source_files(settings: Settings) -> list[str]:
    return [settings[key] for key in ("genotypes", "atlas", "labels") if settings[key]]


def simulated_files(settings: Settings) -> list[Path]:
    """All but the scans, which the scan list names."""
    names = ["scans.tsv", "covariates.csv", "truth.tsv"]
    if not settings["genotypes"]:
        names += ["cohort.bed", "cohort.bim", "cohort.fam", "genes.txt"]
    if not settings["atlas"]:
        names += ["atlas.nii.gz", "labels.tsv"]
    return [Path(settings["folder"]) / name for name in names]
