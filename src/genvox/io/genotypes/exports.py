"""Summary statistics for other tools, in the GWAS Catalog's format, GWAS-SSF."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import yaml
from pyarrow import csv

from genvox import __version__
from genvox.core.kinds import Array, Mask
from genvox.io.atomic import gzipped, write_text
from genvox.io.genotypes.source import rs_ids

_BASES = r"[ACGTacgt]+"
_CODES = {str(k): k for k in range(1, 23)} | {"X": 23, "XY": 23, "Y": 24, "MT": 25}
_STATISTICS = (
    "chromosome base_pair_location effect_allele other_allele beta standard_error "
    "effect_allele_frequency p_value variant_id rsid n variant"
)
_PLAIN = csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")


def fits_ssf(variants: pd.DataFrame) -> Mask:
    """Whether a variant has a place and alleles that GWAS-SSF can hold."""
    alleles = [
        variants[f"{each}_allele"].astype("str").str.fullmatch(_BASES)
        for each in ("counted", "other")
    ]
    placed = variants["chrom"].astype("str").isin(list(_CODES)) & (variants["pos"] > 0)
    return (placed & alleles[0] & alleles[1]).to_numpy(bool)


def ssf_order(variants: pd.DataFrame) -> Array:
    codes = variants["chrom"].astype("str").map(_CODES)
    return (
        variants.assign(chrom=codes).sort_values(["chrom", "pos"], kind="stable").index.to_numpy()
    )


class SummaryStatistics:
    """One trait's file, written a block of variants at a time."""

    def __init__(self, file: Any) -> None:
        self._file, self.rows = file, 0
        file.write("\t".join(_STATISTICS.split()).encode() + b"\n")

    def add(
        self, variants: pd.DataFrame, frequency: Array, n: Array, beta: Array, se: Array, p: Array
    ) -> None:
        """Variants without a test are left out. `variant_id` names REF first, so needs it known."""
        chrom, rsids = variants["chrom"].astype("str").map(_CODES), rs_ids(variants["file_id"])
        effect, other = (
            variants[f"{each}_allele"].astype("str").str.upper() for each in ("counted", "other")
        )
        place = chrom.astype("str") + "_" + variants["pos"].astype("str")
        numbers = [each.astype("float32") for each in (beta, se, frequency)]
        columns = [
            chrom,
            variants["pos"],
            effect,
            other,
            *numbers,
            p,
            (place + "_" + other + "_" + effect).where(variants["ref_known"], "NA"),
        ]
        columns += [rsids.mask(rsids == "", "NA"), n.astype(int), bare_labels(variants["variant"])]
        table = pa.table(columns, _STATISTICS.split()).filter(pa.array(se > 0))
        csv.write_csv(table, rows := pa.BufferOutputStream(), _PLAIN)
        self._file.write(rows.getvalue())
        self.rows += len(table)


class _NoRowsError(Exception):
    pass


def bare_labels(labels: pd.Series) -> pd.Series:
    """For tools that split lines at any space, know no quotes, and take # to start a comment."""
    return labels.astype("str").str.replace(r'[\s"#]', "_", regex=True)


@contextmanager
def summary_statistics(
    path: Path, build: str | None, **metadata: Any
) -> Iterator[SummaryStatistics]:
    """Write a GWAS-SSF file, and then its metadata beside it. Without rows, write neither."""
    try:
        with gzipped(path) as file:
            yield (statistics := SummaryStatistics(file))
            if not statistics.rows:
                raise _NoRowsError
    except _NoRowsError:
        return
    with path.open("rb") as written:
        checksum = hashlib.file_digest(written, lambda: hashlib.md5(usedforsecurity=False))
    fixed = {
        "genome_assembly": build or "NR",
        "coordinate_system": "1-based",
        "data_file_name": path.name,
        "file_type": "GWAS-SSF v1.0",
        "data_file_md5sum": checksum.hexdigest(),
        "analysis_software": f"genvox {__version__}",
        "is_harmonised": False,
        "is_sorted": True,
        "date_metadata_last_modified": date.today(),
    }
    write_text(
        yaml.safe_dump(metadata | fixed, sort_keys=False, allow_unicode=True),
        path.with_name(f"{path.name}-meta.yaml"),
    )
