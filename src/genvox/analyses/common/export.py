"""From an analysis's weights on z-scored features to a model on raw values."""

from shutil import rmtree

import numpy as np
import pandas as pd

from genvox.analyses.common.context import Analysis
from genvox.core.kinds import Settings
from genvox.core.matrix import DenseMatrix
from genvox.genetics.build import build_of
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.exports import write_scoring_file
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.layout import SIDES
from genvox.io.saved_model import COLUMNS, SavedModel
from genvox.stats.adjust import Adjustment

_UNKNOWN = {"chrom": "0", "pos": 0, "counted_allele": ".", "other_allele": "."}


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
    if analysis.layout.genetics.spec(GeneticsSpec).features == "gene_pcs":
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
    model.save(analysis.part.results / "model.json")
    rmtree(folder := analysis.part.results / "scoring", ignore_errors=True)
    if kind == "scan" or (genetics["counted_allele"] == ".").any():
        return
    for component, own in genetics.groupby("component"):
        trait = model.traits[component - 1] if model.traits else f"Imaging score {component}"
        name = f"{analysis.name}_{component}"
        write_scoring_file(own, name, trait, model.build, folder / f"component_{component}.txt.gz")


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
