"""Scoring files for other tools, in the PGS Catalog's format."""

from pathlib import Path

import pandas as pd

from genvox.io.atomic import gzipped
from genvox.io.genotypes.exports import bare_labels
from genvox.io.genotypes.source import rs_ids

_COLUMNS = {
    "chrom": "chr_name",
    "pos": "chr_position",
    "counted_allele": "effect_allele",
    "other_allele": "other_allele",
    "coefficient": "effect_weight",
}
_PLACE = ("chr_name", "chr_position")
_TEMPLATE = "'@:#:$r:$a' --new-id-max-allele-len 1000 --rm-dup force-first"


def write_scoring_file(
    terms: pd.DataFrame,
    name: str,
    trait: str,
    build: str | None,
    path: Path,
    sex_chromosomes: str | None = None,
) -> None:
    """A score's variants, with their `coefficient`, and `file_id` if some are relabelled.

    Columns 1, 4 and 6 always hold what `plink2 --score` needs, and the header has any further
    flags by which it gives the model's score.
    """
    terms = terms.assign(file_id=terms.get("file_id", terms["variant"]))
    ids, flags = _plink_ids(terms)
    # Y and MT count once in other tools. Only X leaves them a choice.
    twice = terms["chrom"].isin(["MT"] if sex_chromosomes == "males_0_1" else ["MT", "Y"])
    table = terms.assign(coefficient=terms["coefficient"] * (1 + twice))[list(_COLUMNS)]
    table = table.rename(columns=_COLUMNS).replace({"chr_name": {"XY": "X"}})
    rsids = rs_ids(terms["file_id"])
    table.insert(0, first := "rsID" if rsids.equals(ids) else "variant_description", ids)
    if first != "rsID" and (rsids != "").any():
        table["rsID"] = rsids
    if not (placed := terms["pos"] > 0).all():
        # The Catalog wants an unknown place blank, and PLINK 2 does not count a blank column.
        place = {name: table.pop(name).astype("str").where(placed) for name in _PLACE}
        table.insert(1, "is_haplotype", False)
        table.insert(2, "is_diplotype", False)
        table = table.assign(**place)
    # Duplicate records of a variant are one variant to other tools.
    table["effect_weight"] = table.groupby(first)["effect_weight"].transform("sum")
    table = table.drop_duplicates(first)
    header = {
        "pgs_id": name,
        "pgs_name": name,
        "trait_reported": trait,
        "weight_type": "beta",
        "genome_build": build or "NR",
        "variants_number": len(table),
    }
    if sex_chromosomes:
        header["sex_chromosomes"] = sex_chromosomes
        flags += ["--xchr-model 1"] * (sex_chromosomes == "males_0_1")
    if flags:
        header["plink2_flags"] = " ".join(flags)
    lines = [
        "###PGS CATALOG SCORING FILE",
        "#format_version=2.0",
        "##POLYGENIC SCORE (PGS) INFORMATION",
        *(f"#{key}={_header_value(value)}" for key, value in header.items()),
        table.to_csv(sep="\t", index=False, lineterminator="\n"),
    ]
    with gzipped(path) as file:
        file.write("\n".join(lines).encode())


def _header_value(value: object) -> str:
    """The Catalog's tools stop at a second equals sign in a line."""
    return " ".join(str(value).replace("=", ":").split())


def _plink_ids(terms: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    """IDs by which PLINK 2 finds the variants, and the flags that give it those that we made."""
    relabelled = terms["variant"] != terms["file_id"]
    if not relabelled.any():
        return bare_labels(terms["variant"]), []
    parts = terms[["chrom", "pos", "other_allele", "counted_allele"]].astype("str")
    made = parts.pop("chrom").str.cat(parts, sep=":")
    if (terms["file_id"][relabelled] == ".").all():
        return terms["variant"].mask(relabelled, made), [f"--set-missing-var-ids {_TEMPLATE}"]
    return made, [f"--set-all-var-ids {_TEMPLATE}"]
