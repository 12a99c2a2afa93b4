"""What the sections of sparse CCA and FDR analyses share."""

import pandas as pd
from matplotlib.figure import Figure

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.tables import read, remove_outdated
from genvox.imaging.maps import mesh_figure, weights_image, write_map
from genvox.io.job_notes import load_notes
from genvox.report import weights
from genvox.report.connectome import connectome_figure
from genvox.report.section import Section
from genvox.report.words import listing

LEVEL = 0.05
NOUNS = {"genetics": "genetic feature", "imaging": "imaging feature"}
UNITS = {"genetics": "gene", "imaging": "region"}


def start_section(analysis: Analysis) -> Section:
    section = Section(f"{analysis.name} ({analysis.spec.method})")
    section.add_notes(load_notes(analysis.part.notes))
    return section


def finish_section(analysis: Analysis, section: Section) -> None:
    section.tables["confounders.tsv"] = "Selected features against external variables"
    if analysis.spec.enrichment:
        section.findings += _pathways(analysis)
        section.tables["enrichment.tsv"] = "Pathway enrichment"
        section.methods += " Pathways were tested by the hypergeometric test, among tested genes."
    remove_outdated(analysis)
    section.save(analysis.part)


def draw_weights(
    analysis: Analysis,
    section: Section,
    table: pd.DataFrame,
    component: int,
    loadings: pd.DataFrame | None = None,
) -> None:
    """The brain shows the imaging `loadings` if they are given, and otherwise the weights."""
    if table.empty:
        return
    what, imaging = "Imaging weights", table[table["side"] == "imaging"]
    if loadings is not None:
        what = "Loadings: how each imaging feature correlates with the imaging score"
        imaging = loadings.assign(weight=loadings["loading"])
    if len(imaging) and "region_a" in imaging:
        caption = f"{what}, on the connections between regions."
        add_figure(analysis, section, component, "connectome", connectome_figure(imaging), caption)
    elif len(imaging) and (
        image := weights_image(analysis.layout, side_weights(imaging, "imaging"))
    ):
        caption = f"{what}, seen through the outline of the MNI brain."
        add_figure(analysis, section, component, "brain", weights.brain_figure(image), caption)
    elif len(imaging) and (
        figure := mesh_figure(analysis.layout, side_weights(imaging, "imaging"))
    ):
        add_figure(analysis, section, component, "brain", figure, f"{what}, on the cortex.")
    caption = "The largest weights."
    if "lower" in table:
        caption += " Lines are 95% intervals; percentages say how often a subsample selects it."
    add_figure(analysis, section, component, "weights", weights.ranked_figure(table), caption)


def add_figure(
    analysis: Analysis, section: Section, component: int, name: str, figure: Figure, caption: str
) -> None:
    if analysis.spec.components > 1:
        caption = f"Component {component}. {caption}"
    section.add_figure(analysis.part, f"{name}_{component}", figure, caption)


def write_brain_map(
    analysis: Analysis, table: pd.DataFrame, component: int, column: str = "weight"
) -> None:
    stem = analysis.part.figures / f"{column}s_{component}"
    write_map(analysis.layout, side_weights(table, "imaging", column), stem)


def side_weights(table: pd.DataFrame, side: str, column: str = "weight") -> pd.Series:
    return table[table["side"] == side].set_index("feature")[column]


def _pathways(analysis: Analysis) -> list[str]:
    table = read(analysis, "enrichment")
    enriched = table.loc[table["q"] <= LEVEL, "description"]
    if enriched.empty:
        return [f"No pathway is enriched among the selected genes at q = {LEVEL}."]
    return [f"The selected genes are enriched for {listing(enriched)} (q at most {LEVEL})."]
