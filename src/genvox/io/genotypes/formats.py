"""Open genotypes in any format, by the ending of the file's name."""

from pathlib import Path
from pkgutil import resolve_name

from genvox.core.errors import InputError, examples
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.core.problems import Problems, refuse
from genvox.io.genotypes import biobank
from genvox.io.genotypes.patterns import CHROM, is_pattern, matches
from genvox.io.genotypes.source import GenotypeFiles, Source
from genvox.io.text import ending

_FORMATS = {
    ".bed": ("plink:open_bed", ".bim", ".fam"),
    ".pgen": ("plink:open_pgen", ".pvar", ".psam"),
    ".bgen": ("bgen:open_bgen", ".sample"),
    ".vcf": ("vcf:open_vcf",),
    ".bcf": ("vcf:open_bcf",),
    ".ped": ("plink_text:open_ped", ".map"),
    ".tped": ("plink_text:open_tped", ".tfam"),
    ".traw": ("plink_text:open_traw",),
    ".raw": ("table:open_table",),
}
"""By ending: the reader, which takes (path, *companions, spec), and the companions' endings."""
_TABLE = _FORMATS[".raw"]
_CONVERT = (".gen", ".haps")
_PACKINGS = ("", ".zst", ".gz")


def genotype_paths(spec: GenotypeFiles) -> list[Path]:
    """The genotype files of a study, as far as patterns find any."""
    return list(dict.fromkeys(path for name in spec.path for path in _expand(name)))


def _expand(name: str) -> dict[Path, str | None]:
    """The files of one name or pattern, which may leave out the ending, and their `{chrom}`."""
    spellings = [name, *(name + each + packing for each in _FORMATS for packing in _PACKINGS)]
    if not is_pattern(name):
        return {next((path for path in map(Path, spellings) if path.is_file()), Path(name)): None}
    found = next(filter(None, map(matches, spellings)), {})
    return {path: chrom for path, chrom in found.items() if ending(path) in _FORMATS} or found


def companions(path: Path, spec: GenotypeFiles) -> list[Path]:
    """The files that describe the variants and people of a genotype file."""
    kind, found = ending(path), []
    at = str(path).lower().rfind(kind)
    for other in _FORMATS.get(kind, _TABLE)[1:]:
        plain = str(path)[:at] + (other.upper() if str(path)[at:].isupper() else other)
        spellings = [Path(plain + packing) for packing in _PACKINGS]
        there = next((each for each in spellings if each.exists()), None)
        if other == ".sample" and spec.sample_file:
            found.append(_sample_file(path, spec.sample_file, spec))
        elif there := there or biobank.companion(path, other):
            found.append(there)
        elif other != ".sample":  # a BGEN file may name its own samples
            found.append(spellings[0])
    return found


def _sample_file(path: Path, name: str, spec: GenotypeFiles) -> Path:
    chrom = next(filter(None, (_expand(each).get(path) for each in spec.path)), "*")
    own = name.replace(CHROM, chrom)
    found = list(matches(own)) if is_pattern(own) else []
    return found[0] if len(found) == 1 else Path(own)


def open_all(spec: GenotypeFiles) -> list[Source]:
    """Read every file's header. The faults of all are reported at once."""
    problems = Problems()
    sources = open_readable(spec, problems)
    refuse(problems.found)
    return sources


def open_readable(spec: GenotypeFiles, problems: Problems) -> list[Source]:
    for pattern in filter(is_pattern, spec.path):
        with problems:
            if not (found := _expand(pattern)):
                raise InputError(
                    f"{pattern}: no file fits this pattern. Check the folder and name."
                )
            names = ", ".join(chrom or path.name for path, chrom in found.items())
            note(f"{pattern} stands for {len(found)} files: {names}.")
    sources = []
    for path in genotype_paths(spec):
        with problems:
            sources.append(_open(path, spec))
    return sources


def _open(path: Path, spec: GenotypeFiles) -> Source:
    """Read a file's header, and check it against its companions and the limits."""
    if (kind := ending(path)) in _CONVERT:
        raise InputError(f"{path}: this format is not read. Convert it with `plink2 --make-pgen`.")
    for main, (_, *endings) in _FORMATS.items():
        if kind in endings:
            raise InputError(f"{path}: holds no genotypes. Name the {main} file instead.")
    row = _FORMATS.get(kind, _TABLE)
    if row != _TABLE and (spec.where or spec.earliest or spec.columns or spec.exclude):
        raise InputError(
            f"{path}: `where`, `earliest`, `columns` and `exclude` are for a table of genotypes. "
            "Choose people by `genetics.keep`, and variants by `genetics.regions`."
        )
    others = companions(path, spec)
    for other in others:
        if path.is_file() and not other.exists() and ending(other) != ".sample":
            _point_to_others(path, other)
    source = resolve_name(f"{__package__}.{row[0]}")(path, *others, spec=spec)
    check_limit("people", len(source.people), path)
    check_limit("variants", source.n_variants or 0, path)
    return source


def _point_to_others(path: Path, absent: Path) -> None:
    """Refuse a file without its companion, if the folder holds such files under other names."""
    if there := sorted(each.name for each in path.parent.glob(f"*{absent.suffix}")):
        raise InputError(
            f"{absent}: no such file, and {path.name} needs it. The folder holds "
            f"{examples(there, 5)}. Copy or link the right one to that name."
        )
