"""Write the genetics store: the kept SNPs, or each gene's principal components."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices, pack
from genvox.core.notes import note
from genvox.genetics.genotypes import Genotypes
from genvox.genetics.pca import gene_components
from genvox.genetics.sex import Ploidy
from genvox.io.atomic import atomic
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.store import Store

ALLELES = "alleles.parquet"
"""Beside the store: what a saved model needs to find each variant again in another cohort."""
_FEATURES_A_WRITE = 5000


class CodedGenotypes:
    """The values of the kept people, with males' X and Y coded as `sex_chromosomes` asks."""

    def __init__(self, genotypes: Genotypes, rows: Indices, coding: str) -> None:
        self.genotypes, self.rows = genotypes, rows
        self.ploidy = Ploidy(genotypes, rows)
        self.halved = self.ploidy.haploid & (coding == "males_0_1")
        if self.halved.any() and (unknown := self.ploidy.unknown.sum()):
            raise InputError(
                f"`sex_chromosomes: males_0_1` needs everyone's sex, but the .fam, .psam or "
                f".sample file gives none for {unknown:,} people. Name a table of it in "
                "`genetics.sex`, or use `males_0_2`."
            )

    def values(self, variants: Indices) -> Array:
        values = self.genotypes.values(variants, self.rows)
        values[np.ix_(self.halved[variants], self.ploidy.males)] /= 2
        return values

    def frequencies(self, variants: Indices, values: Array, people: Array) -> Array:
        """The counted alleles' frequencies in `values`, for each column of the mask `people`."""
        copies = self.ploidy.copies(variants) * ~np.isnan(values)
        alleles = np.nan_to_num(values) * copies / 2
        alleles[np.ix_(self.halved[variants], self.ploidy.males)] *= 2
        return alleles @ people / np.maximum(copies.astype(float) @ people, 1)

    def blocks(self, variants: Indices) -> Iterator[Array]:
        return (self.values(variants[run]) for run in block_slices(len(variants), len(self.rows)))


def write_snps(store: Store, coded: CodedGenotypes, variants: Indices) -> None:
    """Two bits a call if every value is 0, 1 or 2, and floats otherwise."""
    genotypes = coded.genotypes
    halved = variants[coded.halved[variants]]
    if genotypes.has_dosages(variants).any() or any((b == 0.5).any() for b in coded.blocks(halved)):
        store.write_matrix(coded.blocks(variants), genotypes.dosage_type)
    elif len(halved):
        store.write_matrix(map(pack, coded.blocks(variants)), np.uint8)
    else:
        runs = genotypes.runs(variants)
        store.write_matrix((genotypes.packed(run, coded.rows) for run in runs), np.uint8)
    _write_alleles(store, coded, variants)


def _write_alleles(store: Store, coded: CodedGenotypes, variants: Indices) -> None:
    table = coded.genotypes.variants[[*VARIANT_COLUMNS, "file_id", "ref_known"]].take(variants)
    frequency = coded.ploidy.frequencies(variants)[0]
    table = table.assign(
        # A table may hold other numbers than allele counts.
        frequency=np.where((frequency >= 0) & (frequency <= 1), frequency, np.nan),
        haploid=coded.ploidy.haploid[variants],
    )
    with atomic(store.folder / ALLELES) as partial:
        table.astype({"chrom": "str"}).to_parquet(partial, index=False)


def write_gene_pcs(
    store: Store, coded: CodedGenotypes, members: dict[str, Indices], share: float
) -> pd.DataFrame:
    """Write each gene's components, placed at its middle variant, and give their table.

    Their loadings go beside the store, so that other people can be scored in the same way.
    """
    variants = coded.genotypes.variants
    chrom, pos = np.asarray(variants["chrom"].cat.codes), variants["pos"].to_numpy()
    names = list(variants["chrom"].cat.categories)
    middle = {gene: own[len(own) // 2] for gene, own in members.items()}
    rows, loadings = [], []

    def components() -> Iterator[Array]:
        for gene in sorted(members, key=lambda gene: (middle[gene], gene)):
            scores, shares, coefficients, means = gene_components(
                coded.values(members[gene]), share
            )
            place = names[chrom[middle[gene]]], pos[middle[gene]]
            for k, explained in enumerate(shares, 1):
                rows.append((f"{gene}_PC{k}", *place, gene, len(members[gene]), explained))
                loadings.append((members[gene], means, coefficients[k - 1]))
            yield scores
        if not rows:
            raise InputError(
                "No gene holds a variant that passed QC and varies. Check `genetics.genes`, "
                "`genetics.regions` and `genetics.qc`."
            )

    store.write_matrix(components(), np.float64)
    columns = ["feature", "chrom", "pos", "gene", "n_variants", "variance_share"]
    features = pd.DataFrame(rows, columns=columns)
    _write_loadings(store.folder / "loadings.parquet", features["feature"], variants, loadings)
    _write_alleles(store, coded, np.unique(np.concatenate(list(members.values()))))
    note(
        f"{features['gene'].nunique():,} genes give {len(features):,} components. Variants in no "
        "gene take no part."
    )
    return features


def _write_loadings(
    path: Path,
    names: pd.Series,
    variants: pd.DataFrame,
    loadings: list[tuple[Indices, Array, Array]],
) -> None:
    """One row per feature and variant: feature = sum of coefficient * (count - mean)."""
    described = variants[VARIANT_COLUMNS].astype({"chrom": "str"})

    def table(start: int) -> pa.Table:
        some = loadings[start : start + _FEATURES_A_WRITE]
        own, means, coefficients = map(np.concatenate, zip(*some, strict=True))
        feature = np.repeat(start + np.arange(len(some)), [len(each[0]) for each in some])
        frame = described.take(own).assign(mean=means, coefficient=coefficients)
        frame.insert(0, "feature", names.array.take(feature))
        return pa.Table.from_pandas(frame, preserve_index=False)

    first = table(0)
    with atomic(path) as partial, parquet.ParquetWriter(partial, first.schema) as writer:
        writer.write_table(first)
        for start in range(_FEATURES_A_WRITE, len(loadings), _FEATURES_A_WRITE):
            writer.write_table(table(start))
