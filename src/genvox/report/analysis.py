"""The report's sections for sparse CCA and FDR analyses."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from genvox.analysis.context import Analysis, SparseAnalysis
from genvox.analysis.tables import read, remove_outdated
from genvox.imaging.maps import weights_image
from genvox.inference.model import Model as FdrModel
from genvox.io.atomic import atomic
from genvox.io.job_notes import load_notes
from genvox.report import performance, weights
from genvox.report.clusters import cluster_figure
from genvox.report.connectome import connectome_figure
from genvox.report.findings import fdr_findings, scca_findings, scca_methods
from genvox.report.section import Section

_MOST_COMPONENTS_DRAWN = 3


def scca_section(analysis: SparseAnalysis) -> None:
    section, part = _start(analysis), analysis.part
    section.findings, section.methods = scca_findings(analysis), scca_methods(analysis)
    tables = {name: read(analysis, name) for name in ("weights", "fold_weights", "folds", "scores")}
    components = analysis.settings["components"]
    for component in range(1, components + 1):
        own = {name: table[table["component"] == component] for name, table in tables.items()}
        _write_brain_map(analysis, own["weights"], component)
        if component <= _MOST_COMPONENTS_DRAWN:
            _draw_component(analysis, section, own, component)

    if len(analysis.cells) > 1:
        by_permutation = analysis.settings["tuning"] == "permutation"
        criterion = "z-score over permutations" if by_permutation else "Validation correlation"
        figure = performance.tuning_figure(
            read(analysis, "tuning"), [*analysis.cells[0]], criterion
        )
        caption = "Tuning: the best score at each value of a parameter, on training people only."
        section.add_figure(part, "tuning", figure, caption)
    section.tables |= {
        "components.tsv": "Components",
        "weights.tsv": "Weights and loadings of the final model",
        "folds.tsv": "Outer folds",
    }
    if len(clusters := read(analysis, "clusters")):
        caption = "Clusters of features that the penalty fused to one weight."
        section.add_figure(part, "clusters", cluster_figure(clusters), caption)
        section.tables["clusters.tsv"] = "Clusters"
    _finish(analysis, section)


def fdr_section(analysis: Analysis) -> None:
    section = _start(analysis)
    section.findings = fdr_findings(analysis)
    section.methods = FdrModel(analysis.settings).description
    _draw_evidence(analysis, section)
    chosen = read(analysis, "weights")
    _write_brain_map(analysis, chosen, 1)
    _draw_weights(analysis, section, chosen, 1)
    section.tables |= {
        "group_discoveries.tsv": "Genes and regions",
        "discoveries.tsv": "Tested features",
        "splits.tsv": "Each split's preliminary fit, on the people it never saw",
    }
    _finish(analysis, section)


def _draw_evidence(analysis: Analysis, section: Section) -> None:
    tested = read(analysis, "discoveries").query("side == 'genetics'").set_index("feature")
    evidence = -np.log10(tested["p"].clip(lower=1e-300))
    figure = weights.genome_figure(analysis.features("genetics"), evidence, "\N{MINUS SIGN}log10 p")
    caption = "Evidence for the tested genetic features. None is discovered."
    if tested["selected"].any():
        weakest = evidence[tested["selected"]].min()
        figure.axes[0].axhline(weakest, color="black", linestyle="--", linewidth=0.7)
        caption = "Evidence for the tested genetic features. The line marks the weakest discovery."
    section.add_figure(analysis.part, "genome", figure, caption)


def _start(analysis: Analysis) -> Section:
    section = Section(f"{analysis.name} ({analysis.settings['method']})")
    section.add_notes(load_notes(analysis.part.notes))
    return section


def _finish(analysis: Analysis, section: Section) -> None:
    section.tables["confounders.tsv"] = "Selected features against external variables"
    if analysis.settings["enrichment"]:
        section.tables["enrichment.tsv"] = "Pathway enrichment"
        section.methods += " Pathways were tested by the hypergeometric test, among tested genes."
    remove_outdated(analysis)
    section.save(analysis.part)


def _draw_component(
    analysis: Analysis, section: Section, tables: dict[str, pd.DataFrame], component: int
) -> None:
    figure = performance.held_out_figure(tables["folds"], tables["scores"])
    caption = "How the association holds in people whom the model never saw."
    _add(analysis, section, component, "held_out", figure, caption)
    genetic = _side(tables["weights"], "genetics")
    if len(genetic):
        figure = weights.genome_figure(analysis.features("genetics"), genetic, "Weight")
        _add(analysis, section, component, "genome", figure, "Genetic weights along the genome.")
    _draw_weights(analysis, section, tables["weights"], component)
    if len(tables["fold_weights"]):
        caption = "The largest weights, in the final model (All) and in each outer fold."
        figure = weights.fold_figure(tables["fold_weights"])
        _add(analysis, section, component, "folds", figure, caption)


def _draw_weights(
    analysis: Analysis, section: Section, table: pd.DataFrame, component: int
) -> None:
    if table.empty:
        return
    imaging = table[table["side"] == "imaging"]
    if len(imaging) and "region_a" in imaging:
        caption = "Imaging weights on the connections between regions."
        _add(analysis, section, component, "connectome", connectome_figure(imaging), caption)
    elif len(imaging) and (image := weights_image(analysis.layout, _side(table, "imaging"))):
        caption = "Imaging weights, seen through the outline of the MNI brain."
        _add(analysis, section, component, "brain", weights.brain_figure(image), caption)
    caption = "The largest weights."
    if "lower" in table:
        caption += " Lines are 95% intervals; percentages say how often a subsample selects it."
    _add(analysis, section, component, "weights", weights.ranked_figure(table), caption)


def _add(
    analysis: Analysis, section: Section, component: int, name: str, figure: Figure, caption: str
) -> None:
    if analysis.settings.get("components", 1) > 1:
        caption = f"Component {component}. {caption}"
    section.add_figure(analysis.part, f"{name}_{component}", figure, caption)


def _write_brain_map(analysis: Analysis, table: pd.DataFrame, component: int) -> None:
    if image := weights_image(analysis.layout, _side(table, "imaging")):
        with atomic(analysis.part.figures / f"weights_{component}.nii.gz") as partial:
            image.to_filename(partial)


def _side(table: pd.DataFrame, side: str) -> pd.Series:
    return table[table["side"] == side].set_index("feature")["weight"]
