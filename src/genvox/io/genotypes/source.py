"""What every genotype format is read into."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.notes import note
from genvox.io.tables.spec import TableKeys

VARIANT_COLUMNS = ["variant", "chrom", "pos", "counted_allele", "other_allele"]
UNKNOWN, MALE, FEMALE = 0, 1, 2

_SEXES = {"1": MALE, "m": MALE, "male": MALE, "2": FEMALE, "f": FEMALE, "female": FEMALE}


class GenotypeFiles(TableKeys):
    """The keys of `genetics` that say what to read, and how."""

    path: tuple[str, ...]
    dosages: bool
    bgen_counted: str
    sample_file: str | None
    markers: str | None
    qc: object


class Block(NamedTuple):
    """Consecutive variants of a file."""

    variants: pd.DataFrame
    """`VARIANT_COLUMNS` as the file spells them, and `fault`: '' or why a record is unusable."""
    values: Array
    """Variants by people: bytes packed as in a .bed file, or floats with NaN for missing."""


@dataclass(frozen=True)
class Source:
    """A genotype file whose header has been read."""

    path: Path
    people: pd.DataFrame
    """`sample`, `sex` and `founder`, in file order."""
    n_variants: int | None
    """None where only reading the whole file would tell."""
    blocks: Callable[[], Iterator[Block]]


def people_table(
    path: Path,
    samples: Sequence[str],
    sex: Sequence[str] | None = None,
    founder: Sequence[bool] | bool = True,
) -> pd.DataFrame:
    """The `people` of a source. Each ID must occur once."""
    people = pd.DataFrame({"sample": pd.Series(samples, dtype="str"), "founder": founder})
    people["sex"] = UNKNOWN if sex is None else [_SEXES.get(each.lower(), UNKNOWN) for each in sex]
    if people.empty:
        raise InputError(f"{path}: lists no samples. Give a file with individual genotypes.")
    repeated = people["sample"][people["sample"].duplicated()]
    if len(repeated):
        raise InputError(
            f"{path}: the sample ID '{repeated.iloc[0]}' occurs more than once. People are "
            "joined by individual ID alone, so give each their own."
        )
    return people


def undoubled(path: Path, samples: list[str]) -> list[str]:
    """IDs as they were before PLINK pasted equal family and individual IDs into ID_ID."""
    halves = [sample[: len(sample) // 2] for sample in samples]
    if not samples or samples != [f"{half}_{half}" for half in halves]:
        return samples
    note(f"{path}: every ID is doubled, so '{samples[0]}' is read as '{halves[0]}'.")
    return halves


def record_faults(variants: pd.DataFrame, filters: pd.Series | None = None) -> pd.DataFrame:
    """Add `fault` to records whose alleles and FILTER follow the VCF specification."""
    alleles = variants["counted_allele"]
    faults = {
        "failed_filter": np.False_ if filters is None else ~filters.isin(["PASS", ".", ""]),
        "multiallelic": alleles.str.contains(",", regex=False),
        "symbolic": alleles.str.contains(r"[<\[\]*]|^\..|.\.$"),
    }
    fault = pd.Series("", variants.index, dtype="str")
    for name, found in reversed(faults.items()):
        if found.any():
            fault = fault.mask(found, name)
    return variants.assign(fault=fault)
