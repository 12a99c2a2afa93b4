"""Open genotypes in any format, by the ending of the file's name."""

from pathlib import Path

import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Indices
from genvox.core.limits import check_limit
from genvox.core.spec import Spec
from genvox.io.genotypes.source import Source

_VCF = (".vcf", ".vcf.gz", ".vcf.bgz", ".vcf.zst")
_COMPANIONS = {".bed": (".bim", ".fam"), ".pgen": (".pvar", ".psam")}
_CONVERT = (".bcf", ".ped", ".gen", ".tped")


class GenotypeFiles(Spec):
    """The keys of `genetics` that say what to read, and how."""

    path: tuple[str, ...]
    dosages: bool
    bgen_counted: str
    sample_file: str | None
    markers: str | None
    id_column: str | None
    missing_codes: tuple[str, ...]
    qc: object


def genotype_paths(spec: GenotypeFiles) -> list[Path]:
    """The genotype files of a study. PLINK's may be named without their ending."""
    paths = []
    for name in spec.path:
        spellings = (Path(name + ending) for ending in ("", *_COMPANIONS))
        paths.append(next((path for path in spellings if path.is_file()), Path(name)))
    return paths


def companions(path: Path, spec: GenotypeFiles) -> list[Path]:
    """The files that describe the variants and people of a genotype file."""
    ending = path.suffix.lower()
    if ending == ".bgen":
        if spec.sample_file:
            return [Path(spec.sample_file)]
        return [path.with_suffix(".sample")] if path.with_suffix(".sample").exists() else []
    found = []
    for other in _COMPANIONS.get(ending, ()):
        plain = path.with_suffix(other.upper() if path.suffix.isupper() else other)
        spellings = (Path(f"{plain}{packing}") for packing in ("", ".zst", ".gz"))
        found.append(next((each for each in spellings if each.exists()), plain))
    return found


def open_genotypes(path: Path, spec: GenotypeFiles) -> Source:
    """Read a file's header, and check it against its companions and the limits."""
    source = _open(path, spec)
    check_limit("people", len(source.people), path)
    check_limit("variants", source.n_variants or 0, path)
    return source


def _open(path: Path, spec: GenotypeFiles) -> Source:
    from genvox.io.genotypes import bgen, plink, table

    ending, others = path.suffix.lower(), companions(path, spec)
    if ending == ".bed":
        return plink.open_bed(path, others[0], others[1])
    if ending == ".pgen":
        return plink.open_pgen(path, others[0], others[1], spec.dosages)
    if ending == ".bgen":
        return bgen.open_bgen(path, others[0] if others else None, spec.bgen_counted)
    if path.name.lower().endswith(_VCF):
        from genvox.io.genotypes.vcf import open_vcf

        return open_vcf(path, spec.dosages)
    if ending in _CONVERT:
        raise InputError(f"{path}: this format is not read. Convert it with `plink2 --make-pgen`.")
    for main, endings in _COMPANIONS.items():
        if ending in endings:
            raise InputError(f"{path}: holds no genotypes. Name the {main} file instead.")
    return table.open_table(path, spec.id_column, spec.missing_codes, spec.markers, bool(spec.qc))


def same_people(first: Source, other: Source) -> Indices:
    """Where each person of the first file is in another file of the same cohort."""
    ours, theirs = pd.Index(first.people["sample"]), pd.Index(other.people["sample"])
    if len(differing := ours.symmetric_difference(theirs)):
        raise InputError(
            f"{other.path}: does not hold the same people as {first.path}: {len(differing):,} "
            f"are in only one ({examples(differing)}). Cut all files to the same people."
        )
    return theirs.get_indexer(ours)
