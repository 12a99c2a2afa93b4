"""Who and what is still in, and why the rest is not."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.home import resource
from genvox.core.kinds import Indices, Mask
from genvox.core.notes import note

KEPT = "kept"
FILTERS: dict[str, dict[str, str]] = resource("filters")


def filters_of(noun: str) -> list[str]:
    """The filters of 'people' or of 'variants', in the order applied."""
    return [name for name, each in FILTERS.items() if each["of"] == noun]


class Ledger:
    """The status of every person or every variant: kept, or the first filter that removed it."""

    def __init__(self, size: int, noun: str, where: object) -> None:
        self._noun, self._where = noun, where
        self._names = [KEPT, *filters_of(noun)]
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
                f"{FILTERS[reason]['reason']}. Check the file, or relax that setting."
            )
        if count:
            note(f"Removed {count:,} of {before:,} {self._noun}: they {FILTERS[reason]['reason']}.")
