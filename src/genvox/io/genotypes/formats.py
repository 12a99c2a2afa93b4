"""Open genotypes in any format, by the ending of the file's name."""

from pathlib import Path
from pkgutil import resolve_name

import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Indices
from genvox.core.limits import check_limit
from genvox.io.genotypes.source import GenotypeFiles, Source
from genvox.io.text import ending

_FORMATS = {
    ".bed": ("plink:open_bed", ".bim", ".fam"),
    ".pgen": ("plink:open_pgen", ".pvar", ".psam"),
    ".bgen": ("bgen:open_bgen", ".sample"),
    ".vcf": ("vcf:open_vcf",),
}
"""By ending: the reader, which takes (path, *companions, spec), and the companions' endings."""
_CONVERT = (".bcf", ".ped", ".gen", ".tped")


def genotype_paths(spec: GenotypeFiles) -> list[Path]:
    """The genotype files of a study. They may be named without their ending."""
    paths = []
    for name in spec.path:
        spellings = (Path(name + each) for each in ("", *_FORMATS))
        paths.append(next((path for path in spellings if path.is_file()), Path(name)))
    return paths


def companions(path: Path, spec: GenotypeFiles) -> list[Path]:
    """The files that describe the variants and people of a genotype file."""
    found = []
    for other in _format(path)[1:]:
        plain = path.with_suffix(other.upper() if path.suffix.isupper() else other)
        spellings = [Path(f"{plain}{packing}") for packing in ("", ".zst", ".gz")]
        if other == ".sample" and spec.sample_file:
            found.append(Path(spec.sample_file))
        elif other != ".sample" or plain.exists():  # a BGEN file may name its samples itself
            found.append(next((each for each in spellings if each.exists()), plain))
    return found


def open_genotypes(path: Path, spec: GenotypeFiles) -> Source:
    """Read a file's header, and check it against its companions and the limits."""
    if path.suffix.lower() in _CONVERT:
        raise InputError(f"{path}: this format is not read. Convert it with `plink2 --make-pgen`.")
    for main, (_, *endings) in _FORMATS.items():
        if path.suffix.lower() in endings:
            raise InputError(f"{path}: holds no genotypes. Name the {main} file instead.")
    reader = resolve_name(f"{__package__}.{_format(path)[0]}")
    source = reader(path, *companions(path, spec), spec=spec)
    check_limit("people", len(source.people), path)
    check_limit("variants", source.n_variants or 0, path)
    return source


def _format(path: Path) -> tuple[str, ...]:
    return _FORMATS.get(ending(path), ("table:open_table",))


def same_people(first: Source, other: Source) -> Indices:
    """Where each person of the first file is in another file of the same cohort."""
    ours, theirs = pd.Index(first.people["sample"]), pd.Index(other.people["sample"])
    if len(differing := ours.symmetric_difference(theirs)):
        raise InputError(
            f"{other.path}: does not hold the same people as {first.path}: {len(differing):,} "
            f"are in only one ({examples(differing)}). Cut all files to the same people."
        )
    return theirs.get_indexer(ours)
