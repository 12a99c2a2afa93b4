"""The jobs of the genetics stage."""

from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.matrix import thinned
from genvox.core.notes import collect, progress
from genvox.genetics.build import settle_build
from genvox.genetics.features import CodedGenotypes, write_gene_pcs, write_snps
from genvox.genetics.genes import chosen_regions, in_regions, load_genes, map_genes
from genvox.genetics.genotypes import Genotypes, load_genotypes
from genvox.genetics.ld import prune
from genvox.genetics.qc import QualityControl
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.job_notes import save_notes
from genvox.io.layout import Layout
from genvox.io.tables.table import write_tsv
from genvox.population.grm import MOST_VARIANTS
from genvox.population.markers import CANDIDATES, MARKER_R2, MARKERS

_MARKER_MAF, _MARKER_WINDOW = 0.05, 200
_GRM_MAF = 0.01
"""GEMMA's default. A rarer variant's z-scores are ruled by a few carriers."""


def build_genetics(layout: Layout, threads: int = 1) -> None:
    """From the user's genotype files to the store, the QC tables and the ancestry markers."""
    part = layout.genetics
    spec = part.spec(GeneticsSpec)
    with collect() as notes:
        genes = load_genes(spec)
        regions = chosen_regions(spec, genes)
        with load_genotypes(spec, part.work) as genotypes:
            progress(f"Read {len(genotypes.variants):,} variants.")
            settle_build(layout, spec.build, genotypes.variants, genes)
            qc = QualityControl(genotypes, spec, threads)
            # Kinship and ancestry see the whole genome, even in a study of a few regions.
            _write_markers(layout, genotypes, qc, threads)
            if len(regions):
                qc.variants.remove("region", ~in_regions(genotypes.variants, regions))
            qc.prune()
            qc.doubt_imputation()
            annotation = _write_store(layout, spec, genotypes, qc, genes)
        _write_tables(part.results, genotypes, qc, annotation)
        write_tsv(qc.related, layout.related)
    save_notes(notes, part.notes)


def _write_store(
    layout: Layout,
    spec: GeneticsSpec,
    genotypes: Genotypes,
    qc: QualityControl,
    genes: pd.DataFrame | None,
) -> dict[str, pd.Series]:
    """Write the features, and give each variant's `gene` and `genes` if there is a list."""
    store, variants, kept = layout.genetics.store, genotypes.variants, qc.variants.kept
    coded = CodedGenotypes(genotypes, qc.rows, spec.sex_chromosomes)
    annotation = {}
    if genes is not None:
        gene_map = map_genes(variants, genes, qc.variants.mask, str(spec.genes))
        annotation = gene_map.columns()
    if spec.features == "gene_pcs":
        members = gene_map.members(qc.variants.mask)
        features = write_gene_pcs(store, coded, members, spec.gene_variance)
    else:
        write_snps(store, coded, kept)
        features = variants[VARIANT_COLUMNS].assign(**annotation).take(kept)
        features = features.rename(columns={"variant": "feature"}).astype({"chrom": "str"})
        if not features["pos"].any():
            features = features.drop(columns=["chrom", "pos"])
        if (features["counted_allele"] == ".").all():
            features = features.drop(columns=["counted_allele", "other_allele"])
    store.write_labels(genotypes.people["sample"].iloc[coded.rows].tolist(), features)
    return annotation


def _write_tables(
    folder: Path, genotypes: Genotypes, qc: QualityControl, annotation: dict[str, pd.Series]
) -> None:
    measures = {"missing": qc.missing, "hwe_p": qc.hwe_p, "maf": qc.maf}
    measures |= (
        {"info": genotypes.variants["info"].to_numpy()} if "info" in genotypes.variants else {}
    )
    variants = genotypes.variants[VARIANT_COLUMNS].assign(
        status=qc.variants.status,
        **{name: values.astype(np.float32) for name, values in measures.items()},
        **annotation,
    )
    write_tsv(variants, folder / "variants.tsv")
    people = genotypes.people[["sample"]].assign(
        status=qc.people.status, missing=qc.sample_missing.astype(np.float32), **qc.checks.columns()
    )
    write_tsv(people.sort_values("sample"), folder / "samples.tsv")


def _write_markers(layout: Layout, genotypes: Genotypes, qc: QualityControl, threads: int) -> None:
    """Autosomal SNPs, evenly spread: for relationship matrices, and in little LD for ancestry."""
    passed, rows = qc.autosomes, qc.rows
    markers = thinned(passed[qc.maf[passed] >= _MARKER_MAF], CANDIDATES)
    removed = prune(genotypes, markers, qc.people.mask, MARKER_R2, _MARKER_WINDOW, None, threads)
    chosen = {
        layout.markers: thinned(markers[~removed], MARKERS),
        layout.genome: thinned(passed[qc.maf[passed] >= _GRM_MAF], MOST_VARIANTS),
    }
    for store, own in chosen.items():
        store.write_matrix((genotypes.packed(run, rows) for run in genotypes.runs(own)), np.uint8)
        names = genotypes.variants[["variant", "chrom", "pos"]].take(own)
        store.write_labels(genotypes.people["sample"].iloc[rows].tolist(), names)
