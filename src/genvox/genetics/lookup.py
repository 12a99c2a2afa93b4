"""Reading given variants from a cohort's genotypes, as counts of the alleles that are asked for."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.genetics.alleles import USABLE, candidates, is_swapped, match_variants
from genvox.genetics.genotypes import Genotypes
from genvox.genetics.sex import Ploidy


class Lookup:
    """Some people's genotypes. Load them with `split`, so that multiallelic records serve too."""

    def __init__(self, genotypes: Genotypes, rows: Indices) -> None:
        self._genotypes, self._rows, self._ploidy = genotypes, rows, Ploidy(genotypes, rows)

    def find(self, wanted: pd.DataFrame, by_place: bool = True) -> pd.DataFrame:
        """What `match_variants` gives, and for the usable ones `call_rate` and `haploid`."""
        near = candidates(wanted, self._genotypes.variants)
        frequency, call_rate = self._ploidy.frequencies(near)
        records = self._genotypes.variants.take(near)
        found = match_variants(
            wanted,
            records.assign(frequency=frequency, call_rate=call_rate),
            by_place,
            lambda own: self._genotypes.values(near[own], self._rows),
        )
        own = np.where(found["match"].isin(USABLE), found["row"], -1)
        return found.assign(
            row=np.append(near, -1)[found["row"]],
            call_rate=np.append(call_rate, 0)[own],
            haploid=np.append(self._ploidy.haploid[near], False)[own],
        )

    def counts(self, found: pd.DataFrame, coding: str) -> Array:
        """Usable variants by people. A count is turned round before a male's is halved."""
        counts = self._genotypes.values(found["row"].to_numpy(), self._rows)
        swapped = is_swapped(found["match"])
        counts[swapped] = 2 - counts[swapped]
        if coding == "males_0_1" and found["haploid"].any():
            if unknown := self._ploidy.unknown.sum():
                raise InputError(
                    "A male's allele on X is to count once (`males_0_1`), but the genotype files "
                    f"give no sex for {unknown:,} people. Name a table of it in `genetics.sex`."
                )
            counts[np.ix_(found["haploid"].to_numpy(bool), self._ploidy.males)] /= 2
        return counts
