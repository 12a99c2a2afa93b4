"""Who and what is still in, and why the rest is not."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Indices, Mask
from genvox.core.notes import note

KEPT = "kept"

PEOPLE_FILTERS = {
    "keep": "are not in the `keep` list",
    "sample_missing": "have too many missing calls (`qc.sample_missing`)",
    "kinship": "are related to someone who is kept (`qc.kinship`)",
}
VARIANT_FILTERS = {
    "failed_filter": "failed the file's own FILTER",
    "multiallelic": "have more than two alleles",
    "symbolic": "have a symbolic allele",
    "no_calls": "have neither GT nor DS",
    "chromosome": "are on X, Y or MT, while only autosomes are used (`sex_chromosomes`)",
    "variant_missing": "have too many missing calls (`qc.variant_missing`)",
    "hwe": "depart from Hardy-Weinberg equilibrium (`qc.hwe`)",
    "maf": "are too rare (`qc.maf`)",
    "region": "lie outside the chosen `regions`",
    "ld_r2": "are in strong LD with another (`qc.ld_r2`)",
}


class Ledger:
    """The status of every person or every variant: kept, or the first filter that removed it."""

    def __init__(self, size: int, noun: str, filters: dict[str, str], where: object) -> None:
        self._noun, self._filters, self._where = noun, filters, where
        self._names = [KEPT, *filters]
        self._codes = np.zeros(size, np.int8)

    @property
    def mask(self) -> Mask:
        return self._codes == 0

    @property
    def kept(self) -> Indices:
        return np.flatnonzero(self.mask)

    @property
    def status(self) -> pd.Categorical:
        return pd.Categorical.from_codes(self._codes, self._names)

    def remove(self, reason: str, which: Indices | Mask) -> None:
        """Remove those of `which` that are still in, and say so. Something must be left."""
        before = np.count_nonzero(self.mask)
        codes = self._codes[which]
        self._codes[which] = np.where(codes == 0, self._names.index(reason), codes)
        count = before - np.count_nonzero(self.mask)
        if count == before:
            raise InputError(
                f"{self._where}: nothing is left, because all {count:,} remaining {self._noun} "
                f"{self._filters[reason]}. Check the file, or relax that setting."
            )
        if count:
            note(f"Removed {count:,} of {before:,} {self._noun}: they {self._filters[reason]}.")
