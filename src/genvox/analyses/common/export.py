"""From an analysis's weights on z-scored features to a model on raw values."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.analyses.common.context import Analysis
from genvox.core.kinds import Settings
from genvox.core.matrix import DenseMatrix, thinned
from genvox.core.notes import note
from genvox.genetics.alleles import is_palindromic
from genvox.genetics.build import build_of
from genvox.genetics.features import ALLELES
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import NOT_AUTOSOMES
from genvox.io.genotypes.scoring import write_scoring_file
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.layout import SIDES
from genvox.io.saved_model import COLUMNS, EVIDENCE, SavedModel
from genvox.stats.adjust import Adjustment

_UNKNOWN = {"chrom": "0", "pos": 0, "counted_allele": ".", "other_allele": "."}
_STRAND_MARKERS, _COMMON = 100, 0.1  # enough that another array, with a tenth of them, has ten


def export_model(analysis: Analysis, weights: pd.DataFrame) -> None:
    """`weights` has `side`, `row`, `component` and `weight`."""
    genetics, imaging = (_terms(analysis, side, weights[weights["side"] == side]) for side in SIDES)
    save_model(analysis, genetics, imaging)


def save_model(
    analysis: Analysis,
    genetics: pd.DataFrame,
    imaging: pd.DataFrame | None = None,
    kind: str = "cca",
    about: Settings | None = None,
) -> None:
    """Write model.json and the scoring files, from features with their terms."""
    spec = analysis.layout.genetics.spec(GeneticsSpec)
    if spec.features == "gene_pcs":
        genetics = _through_gene_components(analysis, genetics)
    else:
        unknown = {name: value for name, value in _UNKNOWN.items() if name not in genetics}
        genetics = genetics.rename(columns={"feature": "variant"}).assign(**unknown)
    imaging = pd.DataFrame(columns=COLUMNS["imaging"]) if imaging is None else imaging
    model = SavedModel(
        analysis.name,
        genetics,
        imaging,
        analysis.ranks,
        kind,
        about or {},
        build_of(analysis.layout),
    )
    if (alleles := analysis.layout.genetics.store.folder / ALLELES).exists():
        model = _with_evidence(model, pd.read_parquet(alleles), spec.sex_chromosomes)
    model.save(analysis.part.results / "model.json")
    if kind != "scan":
        _write_scoring_files(model, analysis.part.results / "scoring")


def _with_evidence(model: SavedModel, alleles: pd.DataFrame, coding: str) -> SavedModel:
    """Add what the genotype files showed of the model's variants, by which they are found again."""
    terms = model.genetics[COLUMNS["genetics"]].astype({"variant": "str"})
    terms = terms.merge(alleles[["variant", *EVIDENCE]], how="left", on="variant")
    return replace(
        model,
        genetics=terms,
        sex_chromosomes=coding if terms["haploid"].any() else None,
        strand_markers=_strand_markers(alleles, terms),
    )


def _write_scoring_files(model: SavedModel, folder: Path) -> None:
    """A component without variants gets none, since other tools refuse a file without rows."""
    if (model.genetics["counted_allele"] == ".").any():
        note("There is no scoring file, since the genotypes do not name the counted alleles.")
        return
    for component, own in model.genetics.groupby("component"):
        trait = model.traits[component - 1] if model.traits else f"Imaging score {component}"
        name, path = f"{model.name}_{component}", folder / f"component_{component}.txt.gz"
        write_scoring_file(own, name, trait, model.build, path, model.sex_chromosomes)


def _strand_markers(alleles: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Common SNPs across the genome, if the model has a variant that cannot show its own strand."""
    if not is_palindromic(terms).any():
        return pd.DataFrame()
    fit = alleles["frequency"].between(_COMMON, 1 - _COMMON) & ~is_palindromic(alleles)
    fit &= (alleles["counted_allele"] + alleles["other_allele"]).str.fullmatch("[ACGTacgt]{2}")
    fit &= ~alleles["chrom"].isin(NOT_AUTOSOMES) & ~alleles["variant"].isin(terms["variant"])
    chosen = thinned(np.flatnonzero(fit), _STRAND_MARKERS)
    return alleles.iloc[chosen][[*VARIANT_COLUMNS, "frequency"]]


def _terms(analysis: Analysis, side: str, weights: pd.DataFrame) -> pd.DataFrame:
    rows, people = weights["row"].to_numpy(), analysis.people
    raw = DenseMatrix(analysis.prepared(side).read(rows))
    fitted = Adjustment(raw, np.arange(len(people)), people.covariates)
    described = analysis.features(side).iloc[rows]
    return described.assign(
        component=weights["component"].to_numpy(),
        mean=fitted.fill,
        coefficient=weights["weight"].to_numpy() * fitted.scale,
    )


def _through_gene_components(analysis: Analysis, terms: pd.DataFrame) -> pd.DataFrame:
    loadings = pd.read_parquet(analysis.layout.genetics.work / "loadings.parquet")
    outer = terms[["feature", "component"]].assign(weight=terms["coefficient"])
    table = loadings.merge(outer, on="feature")
    table["coefficient"] *= table["weight"]
    by_variant = table.groupby([*VARIANT_COLUMNS, "component"], sort=False, as_index=False)
    return by_variant.agg({"mean": "first", "coefficient": "sum"})
