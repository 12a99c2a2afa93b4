"""The BXD mouse strains, from R/qtl2's archive."""

from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd

from genvox.io.atomic import write_text
from genvox.io.genotypes.plink import write_bed

_TRAITS = {
    "12660": "brain_weight",
    "17412": "striatum_volume",
    "17426": "neocortex_volume",
    "13384": "lateral_septum_volume",
    "13385": "corpus_callosum_area",
    "13546": "cerebellum_weight_resid",
    "13551": "hippocampus_weight_resid",
    "11018": "forebrain_weight_adj",
}
"""Sizes that many strains have, by their number in GeneNetwork."""


def convert(originals: list[Path], folder: Path) -> None:
    """Write counts of the D allele as PLINK files, and the brain sizes as a table."""
    with ZipFile(originals[0]) as archive:
        calls, places, traits = (_read(archive, f"bxd_{n}.csv") for n in ("geno", "pmap", "pheno"))
    places = places.loc[calls.index]
    variants = pd.DataFrame(
        {
            "variant": calls.index,
            "chrom": places["chr"],
            "pos": (places["pos"].astype(float) * 1e6).round().astype(int),
            "counted_allele": "D",
            "other_allele": "B",
        }
    )
    counts = np.select([calls.eq(code).to_numpy() for code in "BHD"], [0, 1, 2], -1)
    write_bed(folder / "bxd.bed", counts, list(calls.columns), variants)

    sizes = traits[list(_TRAITS)].astype(float).reindex(calls.columns).dropna(how="all")
    sizes.columns = pd.Index([f"{name}_GN{number}" for number, name in _TRAITS.items()])
    text = sizes.to_csv(
        sep="\t", na_rep="NA", float_format="%.6g", index_label="sample_id", lineterminator="\n"
    )
    write_text(text, folder / "brain_traits_core.tsv")


def _read(archive: ZipFile, name: str) -> pd.DataFrame:
    members = {Path(member).name: member for member in archive.namelist()}
    with archive.open(members[name]) as file:
        return pd.read_csv(file, comment="#", index_col=0, dtype=str, na_values="-")
