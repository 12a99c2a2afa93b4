"""The report's sections for sparse CCA and FDR analyses."""

import pandas as pd

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.section import (
    add_figure,
    draw_weights,
    finish_section,
    side_weights,
    start_section,
    write_brain_map,
)
from genvox.analyses.common.tables import read
from genvox.analyses.scca import figures
from genvox.analyses.scca.clusters import cluster_figure
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.words import scca_findings, scca_methods
from genvox.report import weights
from genvox.report.section import Section

_MOST_COMPONENTS_DRAWN = 3


def scca_section(analysis: SparseAnalysis) -> None:
    section, part = start_section(analysis), analysis.part
    section.findings, section.methods = scca_findings(analysis), scca_methods(analysis)
    tables = {name: read(analysis, name) for name in ("weights", "fold_weights", "folds", "scores")}
    components = analysis.spec.components
    for component in range(1, components + 1):
        own = {name: table[table["component"] == component] for name, table in tables.items()}
        write_brain_map(analysis, own["weights"], component)
        if component <= _MOST_COMPONENTS_DRAWN:
            _draw_component(analysis, section, own, component)

    if len(analysis.spec.cells) > 1:
        by_permutation = analysis.spec.tuning == "permutation"
        criterion = "z-score over permutations" if by_permutation else "Validation correlation"
        figure = figures.tuning_figure(
            read(analysis, "tuning"), [*analysis.spec.cells[0]], criterion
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
    finish_section(analysis, section)


def _draw_component(
    analysis: Analysis, section: Section, tables: dict[str, pd.DataFrame], component: int
) -> None:
    figure = figures.held_out_figure(tables["folds"], tables["scores"])
    caption = "How the association holds in people whom the model never saw."
    add_figure(analysis, section, component, "held_out", figure, caption)
    genetic = side_weights(tables["weights"], "genetics")
    if len(genetic):
        figure = weights.genome_figure(analysis.features("genetics"), genetic, "Weight")
        add_figure(
            analysis, section, component, "genome", figure, "Genetic weights along the genome."
        )
    draw_weights(analysis, section, tables["weights"], component)
    if len(tables["fold_weights"]):
        caption = "The largest weights, in the final model (All) and in each outer fold."
        figure = weights.fold_figure(tables["fold_weights"])
        add_figure(analysis, section, component, "folds", figure, caption)
