"""What the sections of sparse CCA and FDR analyses share."""

import pandas as pd
from matplotlib.figure import Figure

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.tables import read
from genvox.imaging.maps import Brain, write_map
from genvox.io.job_notes import load_notes
from genvox.report import weights
from genvox.report.section import Section
from genvox.report.words import TRY_A_SCAN, listing, to_replicate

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
    if section.found:
        section.open_with("brain_1", "connectome_1", "weights_1")
        section.next_steps.append(to_replicate(analysis.part.results / "model.json"))
    else:
        section.next_steps.append(TRY_A_SCAN)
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
    label = "Weight" if loadings is None else "Loading"
    if drawing := Brain(analysis.layout).draw(side_weights(imaging, "imaging"), label):
        caption = f"{what}, {drawing.where}."
        add_figure(analysis, section, component, drawing.name, drawing.figure, caption)
    caption = "The largest weights."
    if "lower" in table:
        caption += " Lines are 95% intervals; percentages say how often a subsample selects it."
    add_figure(analysis, section, component, "weights", weights.ranked_figure(table), caption)


def add_figure(
    analysis: Analysis, section: Section, component: int, name: str, figure: Figure, caption: str
) -> None:
    section.add_figure(
        analysis.part, f"{name}_{component}", figure, captioned(analysis, component, caption)
    )


def captioned(analysis: Analysis, component: int, caption: str) -> str:
    return f"Component {component}. {caption}" if analysis.spec.components > 1 else caption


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
