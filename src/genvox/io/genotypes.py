"""Open genotypes in any format, by the ending of the file's name."""

from pathlib import Path

import pandas as pd

from genvox.errors import InputError, examples
from genvox.io.source import Source
from genvox.kinds import Indices, Settings
from genvox.limits import check_limit

_VCF = (".vcf", ".vcf.gz", ".vcf.bgz", ".vcf.zst")
_COMPANIONS = {".bed": (".bim", ".fam"), ".pgen": (".pvar", ".psam")}
_CONVERT = (".bcf", ".ped", ".gen", ".tped")


def genotype_paths(settings: Settings) -> list[Path]:
    """The genotype files of a study. PLINK's may be named without their ending."""
    paths = []
    for name in settings["path"]:
        spellings = (Path(name + ending) for ending in ("", *_COMPANIONS))
        paths.append(next((path for path in spellings if path.is_file()), Path(name)))
    return paths


def companions(path: Path, settings: Settings) -> list[Path]:
    """The files that describe the variants and people of a genotype file."""
    ending = path.suffix.lower()
    if ending == ".bgen":
        if settings["sample_file"]:
            return [Path(settings["sample_file"])]
        return [path.with_suffix(".sample")] if path.with_suffix(".sample").exists() else []
    found = []
    for other in _COMPANIONS.get(ending, ()):
        plain = path.with_suffix(other.upper() if path.suffix.isupper() else other)
        spellings = (Path(f"{plain}{packing}") for packing in ("", ".zst", ".gz"))
        found.append(next((each for each in spellings if each.exists()), plain))
    return found


def input_files(settings: Settings) -> list[Path]:
    """Every file of the user's that the `genetics` section reads."""
    paths = genotype_paths(settings)
    files = [each for path in paths for each in (path, *companions(path, settings))]
    within = (settings["qc"] or {}).get("hwe_within") or {}
    others = [settings["markers"], settings["genes"], settings["keep"], within.get("path")]
    return list(dict.fromkeys([*files, *(Path(name) for name in others if name)]))


def open_genotypes(path: Path, settings: Settings) -> Source:
    """Read a file's header, and check it against its companions and the limits."""
    source = _open(path, settings)
    check_limit("people", len(source.people), path)
    check_limit("variants", source.n_variants or 0, path)
    return source


def _open(path: Path, settings: Settings) -> Source:
    from genvox.io import bgen, genotype_table, plink

    ending, others = path.suffix.lower(), companions(path, settings)
    if ending == ".bed":
        return plink.open_bed(path, others[0], others[1])
    if ending == ".pgen":
        return plink.open_pgen(path, others[0], others[1], settings["dosages"])
    if ending == ".bgen":
        return bgen.open_bgen(path, others[0] if others else None, settings["bgen_counted"])
    if path.name.lower().endswith(_VCF):
        from genvox.io.vcf import open_vcf

        return open_vcf(path, settings["dosages"])
    if ending in _CONVERT:
        raise InputError(f"{path}: this format is not read. Convert it with `plink2 --make-pgen`.")
    for main, endings in _COMPANIONS.items():
        if ending in endings:
            raise InputError(f"{path}: holds no genotypes. Name the {main} file instead.")
    return genotype_table.open_table(path, settings)


def same_people(first: Source, other: Source) -> Indices:
    """Where each person of the first file is in another file of the same cohort."""
    ours, theirs = pd.Index(first.people["sample"]), pd.Index(other.people["sample"])
    if len(differing := ours.symmetric_difference(theirs)):
        raise InputError(
            f"{other.path}: does not hold the same people as {first.path}: {len(differing):,} "
            f"are in only one ({examples(differing)}). Cut all files to the same people."
        )
    return theirs.get_indexer(ours)
