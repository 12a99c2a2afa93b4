"""Finding a model's variants in another cohort, whichever allele and strand it reports."""

import numpy as np
import pandas as pd

_COMPLEMENT = str.maketrans("ACGT", "TGCA")
USABLE = ("same", "swapped", "flipped", "flipped_swapped")


def match_variants(wanted: pd.DataFrame, available: pd.DataFrame) -> pd.DataFrame:
    """For each wanted variant: its `row` among the available ones, and how it `match`es.

    Variants pair by position, or else by ID, which survives a change of genome build; the alleles
    must then agree. A/T and C/G variants read the same on both strands. They are taken as given,
    unless other variants show that strands differ, in which case they are `ambiguous`.
    """
    ours = wanted.reset_index(drop=True).rename_axis("at").reset_index()
    theirs = available.reset_index(drop=True).rename_axis("row").reset_index()
    theirs = theirs[theirs["variant"].isin(ours["variant"]) | theirs["pos"].isin(ours["pos"])]
    theirs = theirs.astype({"chrom": "str"})
    pairs = pd.concat(
        [
            ours[ours["pos"] > 0].merge(theirs, on=["chrom", "pos"], suffixes=("", "_new")),
            ours.merge(theirs, on="variant", suffixes=("", "_new")),
        ]
    )
    columns = ["counted_allele", "other_allele", "counted_allele_new", "other_allele_new"]
    alleles = np.char.upper(pairs[columns].to_numpy(dtype=str))
    pairs["match"] = pd.array([_compare(*each) for each in alleles], dtype="str")
    if pairs["match"].isin(USABLE[2:]).any():
        palindromic = [a.translate(_COMPLEMENT) == b != "." for a, b, *_ in alleles]
        pairs.loc[pairs["match"].isin(USABLE) & np.array(palindromic), "match"] = "ambiguous"

    preference = {name: rank for rank, name in enumerate([*USABLE, "ambiguous", "other_alleles"])}
    best = pairs.sort_values("match", key=lambda match: match.map(preference), kind="stable")
    found = best.drop_duplicates("at").set_index("at")[["row", "match"]].reindex(ours["at"])
    return found.fillna({"row": -1, "match": "absent"}).astype({"row": int}).set_axis(wanted.index)


def _compare(counted: str, other: str, new_counted: str, new_other: str) -> str:
    if "." in (counted, new_counted):  # a table of counts names no alleles
        return "same"
    if "." in (other, new_other):  # PLINK's .raw file names the counted allele alone
        if counted == new_counted:
            return "same"
        if other == new_other:
            return "ambiguous" if counted.translate(_COMPLEMENT) == new_counted else "swapped"
        return "swapped" if counted == new_other or other == new_counted else "other_alleles"
    flipped = counted.translate(_COMPLEMENT), other.translate(_COMPLEMENT)
    readings = [(counted, other), (other, counted)]
    if len(counted) == len(other) == 1:
        readings += [flipped, flipped[::-1]]
    new = new_counted, new_other
    return USABLE[readings.index(new)] if new in readings else "other_alleles"
