"""The result tables of a scan."""

from functools import cache

import numpy as np
import pandas as pd

from genvox.analyses.common.export import save_model
from genvox.analyses.common.tables import write
from genvox.analyses.scan import findings, model
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.replication import direction_of
from genvox.core.notes import Notes, collect
from genvox.genetics.genes import load_genes
from genvox.genetics.spec import GeneticsSpec
from genvox.io.atomic import write_arrays
from genvox.io.job_notes import save_notes
from genvox.io.saved_model import COLUMNS
from genvox.io.tables.table import write_tsv

_ALLELES = ["counted_allele", "other_allele"]
_NEAR = 500_000
"""Base pairs: how far the nearest gene may lie from a lead variant, and still be named."""


def summarise(analysis: ScanAnalysis) -> None:
    variants, ready = analysis.variants, analysis.ready
    with collect() as notes:
        Notes(warnings=(pieces := analysis.gather("pieces"))["warnings"].tolist()).repeat()
        evidence = model.add_shared(variants, ready, pieces)
        found = findings.conclude(variants, analysis.traits, ready, evidence, analysis.spec.q)
    described = describe(analysis)
    sets = _named(found.credible_sets, "variant", described)
    write(analysis, "credible_sets", sets.drop(columns="genes", errors="ignore"))
    write(analysis, "loci", _loci(analysis, found.loci, sets, described))
    write(analysis, "traits", _named(found.traits, "feature", analysis.features("imaging")))
    write(analysis, "inflation", found.inflation)
    tests = findings.variant_table(ready, evidence, found)
    table = described.drop(columns=["gene", "genes"], errors="ignore").join(tests)
    write_tsv(table.iloc[ready.loci.order], analysis.part.results / "variants.tsv.gz")
    write_arrays(
        analysis.part.work / "evidence.npz", single=evidence.single, combined=found.evidence
    )
    _export(analysis, found.loci[found.loci["selected"]], evidence)
    save_notes(notes, analysis.part.notes)


def _export(analysis: ScanAnalysis, selected: pd.DataFrame, evidence: model.Evidence) -> None:
    """Each selected locus is a component: its lead variant, and its direction among the traits."""
    leads, names = selected["lead"].to_numpy(int), analysis.features("imaging")["feature"]
    genetics = analysis.features("genetics").iloc[leads]
    genetics = genetics.assign(component=selected["locus"].to_numpy(), mean=0.0, coefficient=1.0)
    imaging = [pd.DataFrame(columns=COLUMNS["imaging"])]
    by_locus = {}
    for locus in selected.sort_values("lead").itertuples():  # a chromosome at a time
        traits, weights = direction_of(
            analysis.variants, analysis.ready, evidence, locus.lead, locus.test
        )
        own = {"component": locus.locus, "mean": 0.0, "coefficient": weights}
        by_locus[locus.locus] = pd.DataFrame({"feature": names.iloc[traits], **own})
    imaging += map(by_locus.get, selected["locus"])
    loci = selected[["locus", "test"]].assign(lead=genetics["feature"].to_numpy()).to_dict("list")
    about = {"loci": loci, "robust": analysis.spec.robust}
    save_model(analysis, genetics, pd.concat(imaging), "scan", about)


def describe(analysis: ScanAnalysis) -> pd.DataFrame:
    """Each genetic feature's name in `variant`, its place, and its alleles and genes if known."""
    features = analysis.features("genetics").rename(columns={"feature": "variant"})
    known = [name for name in [*_ALLELES, "gene", "genes"] if name in features]
    return features.reindex(columns=["variant", "chrom", "pos", *known])


@cache
def gene_list(analysis: ScanAnalysis) -> pd.DataFrame:
    """The study's genes, with `chrom`, `start` and `end`; none if it has no list."""
    genes = load_genes(analysis.layout.genetics.spec(GeneticsSpec))
    return pd.DataFrame(columns=["chrom", "start", "end", "gene"]) if genes is None else genes


def _named(table: pd.DataFrame, column: str, features: pd.DataFrame) -> pd.DataFrame:
    """Put names in the place of a column's numbers, and add where each feature lies."""
    own = features.iloc[table[column]].reset_index(drop=True)
    return table.reset_index(drop=True).assign(**own)


def _loci(
    analysis: ScanAnalysis, loci: pd.DataFrame, sets: pd.DataFrame, described: pd.DataFrame
) -> pd.DataFrame:
    leads = described.iloc[loci["lead"]].reset_index(drop=True)
    loci = loci.assign(lead=leads["variant"], lead_pos=leads["pos"])
    loci.insert(1, "chrom", leads["chrom"])
    if leads["pos"].isna().all():
        loci[["start", "end"]] = pd.NA
    genes = (
        sets.get("genes", sets.get("gene", pd.Series(dtype="str")))
        .dropna()
        .str.split(",")
        .explode()
    )
    genes = genes[genes != ""].groupby(sets["locus"]).agg(lambda own: ",".join(dict.fromkeys(own)))
    return loci.assign(
        **leads[[name for name in _ALLELES if name in leads]],
        nearest_gene=nearest_genes(gene_list(analysis), leads[loci["selected"]]),
        genes=loci["locus"].map(genes).astype("str"),
    )


def nearest_genes(genes: pd.DataFrame, variants: pd.DataFrame) -> pd.Series:
    """Each variant's own gene, or else the nearest one that is near."""
    found = variants.reindex(columns=["gene"])["gene"].astype("str").replace("", np.nan)
    for chrom, outside in variants[found.isna()].groupby("chrom"):
        if len(own := genes[genes["chrom"] == chrom]):
            start, end = own[["start", "end"]].to_numpy(float).T
            for row, position in outside["pos"].dropna().items():
                if (distance := np.maximum(start - position, position - end)).min() <= _NEAR:
                    found[row] = own["gene"].iloc[distance.argmin()]
    return found
