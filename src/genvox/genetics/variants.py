"""Chromosome names, genome order and unique variant labels."""

import re

import numpy as np
import pandas as pd

from genvox.core.kinds import Indices
from genvox.core.notes import note

NOT_AUTOSOMES = ("X", "Y", "XY", "MT")
"""In PLINK's numbering these follow the last autosome. XY is the pseudo-autosomal region."""

_ALIASES = {"M": "MT", "PAR1": "XY", "PAR2": "XY", "0X": "X", "0Y": "Y", "0M": "MT"}
_REFSEQ = re.compile(r"NC_0000([01][0-9]|2[0-4])\.[0-9]+")  # the human chromosomes


def chromosome_name(name: str, autosomes: int) -> str:
    """One spelling for each chromosome: '19' for 'chr19', and in humans 'X' for '23'."""
    bare = re.sub(r"(?i)^chr(?=.)", "", re.sub(r"^<(.+)>$", r"\1", name))
    if autosomes == 22 and (accession := _REFSEQ.fullmatch(bare)):
        bare = accession[1]
    if re.fullmatch(r"[0-9]{1,4}(\.0+)?|[0-9]\.[0-9]*[eE]\+0[0-2]", bare):  # as numbers are saved
        number = round(float(bare))
        beyond = number - autosomes
        return NOT_AUTOSOMES[beyond - 1] if 1 <= beyond <= len(NOT_AUTOSOMES) else str(number)
    alias = _ALIASES.get(bare.upper(), bare.upper())
    return alias if alias in NOT_AUTOSOMES else bare


def chromosomes(names: pd.Series, autosomes: int) -> pd.Categorical:
    """Chromosomes in their one spelling, with categories in genome order."""
    codes, spellings = pd.factorize(names)
    plain = [chromosome_name(name, autosomes) for name in spellings]
    ordered = pd.Index(sorted(set(plain), key=_rank), dtype="str")
    return pd.Categorical.from_codes(ordered.get_indexer(plain)[codes], ordered)


def _rank(name: str) -> tuple[int, int, str]:
    if name.isdecimal():
        return 0, int(name), name
    return (1, NOT_AUTOSOMES.index(name), name) if name in NOT_AUTOSOMES else (2, 0, name)


def genome_order(variants: pd.DataFrame) -> Indices:
    """Sort by chromosome and position, then name and alleles. Unplaced variants keep file order."""
    chrom, pos = variants["chrom"].cat.codes.to_numpy(), variants["pos"].to_numpy()
    order = np.lexsort((pos, chrom))
    chrom, pos = chrom[order], pos[order]
    same = (np.diff(chrom) == 0) & (np.diff(pos) == 0) & (pos[1:] > 0)
    tied = np.flatnonzero(np.r_[same, False] | np.r_[False, same])
    if len(tied):
        keys = ["chrom", "pos", "variant", "other_allele", "counted_allele"]
        ranks = variants.iloc[order[tied]].reset_index(drop=True).sort_values(keys).index
        order[tied] = order[tied][ranks]
    return order


def unique_labels(variants: pd.DataFrame) -> pd.Series:
    """Each variant's ID or, where that is absent or shared, CHROM:POS:OTHER:COUNTED."""
    labels = variants["variant"]
    unusable = labels.isin([".", ""]) | labels.duplicated(keep=False)
    if not unusable.any():
        return labels
    parts = variants.loc[unusable, ["chrom", "pos", "other_allele", "counted_allele"]].astype("str")
    made = parts["chrom"] + ":" + parts["pos"] + ":" + parts["other_allele"]
    labels = labels.mask(unusable, made + ":" + parts["counted_allele"])
    while (repeated := labels.duplicated()).any():
        copy = labels[repeated].groupby(labels[repeated]).cumcount() + 2
        labels = labels.mask(repeated, labels[repeated] + "#" + copy.astype("str"))
    note(
        f"{unusable.sum():,} variants have no ID or share one, and are labelled by position and "
        f"alleles, as in '{labels[unusable].iloc[0]}'."
    )
    return labels
