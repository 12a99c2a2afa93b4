"""What every genotype format is read into."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.io.tables.ids import needs_family, with_family
from genvox.io.tables.spec import TableKeys

VARIANT_COLUMNS = ["variant", "chrom", "pos", "counted_allele", "other_allele"]
UNKNOWN, MALE, FEMALE = 0, 1, 2
ON_X = re.compile(r"(?i)(chr)?(0?X|23)|NC_000023\.\d+")

QUALITY_KEYS = "R2|DR2|INFO|RSQ|INFO_SCORE|IMPUTE_INFO|MACH_R2"
"""Of Minimac, Beagle, IMPUTE and GLIMPSE, and as cohorts rename them."""

_QUALITY = rf"(?i)(?:^|;)(?:{QUALITY_KEYS})=(?P<value>-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_RSID = r"(?i)(?:^|[^a-z0-9])(?P<rsid>rs[0-9]+)(?:$|[^a-z0-9])"
_PASSING = r"(?i)((PASS|\.|GENOTYPED|GENOTYPED_ONLY|TYPED|TYPED_ONLY|IMPUTED)(;|$))*"
SEXES = {"1": MALE, "m": MALE, "male": MALE, "2": FEMALE, "f": FEMALE, "female": FEMALE}


class GenotypeFiles(TableKeys):
    """The keys of `genetics` that say what to read, and how."""

    path: tuple[str, ...]
    dosages: bool
    bgen_counted: str
    sample_file: str | None
    markers: str | None
    sex_chromosomes: str
    qc: object


class Block(NamedTuple):
    """Consecutive variants of a file."""

    variants: pd.DataFrame
    """`VARIANT_COLUMNS` as the file spells them, `fault` ('' or why a record is unusable), `info`
    if the file gives an imputation quality, and `ref_known` if it can vouch that the other allele
    is the reference genome's."""
    values: Array
    """Variants by people: bytes packed as in a .bed file, or floats with NaN for missing."""


@dataclass(frozen=True)
class Source:
    """A genotype file whose header has been read."""

    path: Path
    people: pd.DataFrame
    """`sample`, `sex`, `founder` and, if `sample` leaves it out, `family`; in file order."""
    n_variants: int | None
    """None where only reading the whole file would tell."""
    blocks: Callable[[], Iterator[Block]]
    split_blocks: Callable[[], Iterator[Block]] | None = None
    """The same, with a record for each ALT allele, as `bcftools norm -m-` would split them."""
    haploid_calls: Array | None = None
    """How many of each person's calls on X were haploid so far, if the format tells."""


def people_table(
    path: Path,
    samples: Sequence[str],
    sex: Sequence[str] | None = None,
    founder: Sequence[bool] | bool = True,
    families: Sequence[str] | None = None,
    by_family: bool = False,
) -> pd.DataFrame:
    """The `people` of a source. Each ID must occur once in a family."""
    if families and (by_family or needs_family(families, samples)):
        if not by_family:
            note(f"{path}: IDs repeat between families, so people are named FID_IID.")
        samples, families = with_family(families, samples), None
    people = pd.DataFrame({"sample": pd.Series(samples, dtype="str"), "founder": founder})
    people["sex"] = UNKNOWN if sex is None else [SEXES.get(each.lower(), UNKNOWN) for each in sex]
    if families:
        people["family"] = families
    if people.empty:
        raise InputError(f"{path}: lists no samples. Give a file with individual genotypes.")
    repeated = people["sample"][people["sample"].duplicated()]
    if len(repeated):
        raise InputError(
            f"{path}: the sample ID '{repeated.iloc[0]}' occurs more than once. Give each person "
            "their own."
        )
    return people


def undoubled(path: Path, samples: list[str]) -> list[str]:
    """IDs as they were before PLINK pasted equal family and individual IDs into ID_ID."""
    halves = [sample[: len(sample) // 2] for sample in samples]
    if not samples or samples != [f"{half}_{half}" for half in halves]:
        return samples
    note(f"{path}: every ID is doubled, so '{samples[0]}' is read as '{halves[0]}'.")
    return halves


def rs_ids(names: pd.Series) -> pd.Series:
    """The first rsID within each ID, such as rs7412:45412079:C:T or GSA-rs7412; or else ''."""
    found = pc.extract_regex(pa.array(names.astype("str")), _RSID)
    rsids = pc.utf8_lower(pc.struct_field(found, "rsid")).fill_null("")
    return pd.Series(rsids, names.index, dtype="str")


def record_faults(
    variants: pd.DataFrame, filters: pd.Series | None = None, infos: pd.Series | None = None
) -> pd.DataFrame:
    """Add `fault` and any `info` to records whose alleles, FILTER and INFO are as in a VCF file."""
    if infos is not None:
        found = pc.struct_field(pc.extract_regex(pa.array(infos), _QUALITY), "value")
        if found.null_count < len(found):
            variants = variants.assign(info=np.asarray(found.cast(pa.float32())))
    alleles = variants["counted_allele"]
    faults = {
        "excluded": variants["pos"] < 0,
        "failed_filter": np.False_ if filters is None else ~filters.str.fullmatch(_PASSING),
        "multiallelic": alleles.str.contains(",", regex=False),
        "symbolic": alleles.str.contains(r"[<\[\]*]|^\..|.\.$"),
    }
    fault = pd.Series("", variants.index, dtype="str")
    for name, found in reversed(faults.items()):
        if found.any():
            fault = fault.mask(found, name)
    return variants.assign(fault=fault)
