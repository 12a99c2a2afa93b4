"""The report's section for a sparse CCA analysis."""

import numpy as np
import pandas as pd

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.section import (
    LEVEL,
    NOUNS,
    UNITS,
    add_figure,
    captioned,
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
from genvox.analyses.scca.resampling import SHARE
from genvox.analyses.scca.tables import notable
from genvox.analyses.scca.tuning import TUNING_PERMUTATIONS
from genvox.io.layout import SIDES
from genvox.report import weights
from genvox.report.section import Section
from genvox.report.words import count, listing
from genvox.solvers.cca.brief import STEPS

_MOST_COMPONENTS_DRAWN = 3
_MISSED = " That held-out correlation could be chance, so the weights may miss the association."
_TUNING = {
    "cv": "by cross-validation inside each training set",
    "first_fold": "by cross-validation inside the first training set",
    "permutation": f"against {TUNING_PERMUTATIONS} permutations of each training set",
}


def scca_section(analysis: SparseAnalysis) -> None:
    section, part = start_section(analysis), analysis.part
    section.findings, section.methods = _findings(analysis), _methods(analysis)
    _tell_outlook(analysis, section)
    tables = {name: read(analysis, name) for name in ("weights", "fold_weights", "folds", "scores")}
    if analysis.spec.reads_by_loadings:
        tables["loadings"] = read(analysis, "loadings")
    components = analysis.spec.components
    for component in range(1, components + 1):
        own = {name: table[table["component"] == component] for name, table in tables.items()}
        write_brain_map(analysis, own["weights"], component)
        if "loadings" in own:
            write_brain_map(analysis, own["loadings"], component, "loading")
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
    if "loadings" in tables:
        section.tables["loadings.tsv"] = "Loadings of all imaging features"
    if len(clusters := read(analysis, "clusters")):
        caption = "Clusters of features that the penalty fused to one weight."
        section.add_figure(part, "clusters", cluster_figure(clusters), caption)
        section.tables["clusters.tsv"] = "Clusters"
    finish_section(analysis, section)


def _draw_component(
    analysis: Analysis, section: Section, tables: dict[str, pd.DataFrame], component: int
) -> None:
    if len(tables["fold_weights"]):
        figure = figures.held_out_figure(tables["folds"], tables["scores"])
        caption = "How the association holds in people whom the model never saw."
        add_figure(analysis, section, component, "held_out", figure, caption)
    genetic, features = side_weights(tables["weights"], "genetics"), analysis.features("genetics")
    caption = captioned(analysis, component, "Genetic weights along the genome.")
    name = f"genome_{component}"
    weights.add_genome(section, analysis.part, name, features, genetic, "Weight", caption)
    loadings = notable(tables["loadings"]) if "loadings" in tables else None
    draw_weights(analysis, section, tables["weights"], component, loadings)
    if len(tables["fold_weights"]):
        caption = "The largest weights, in the final model (All) and in each outer fold."
        figure = weights.fold_figure(tables["fold_weights"])
        add_figure(analysis, section, component, "folds", figure, caption)


def _tell_outlook(analysis: SparseAnalysis, section: Section) -> None:
    components = read(analysis, "components")
    kept = components[(components["genetics_features"] > 0) & (components["imaging_features"] > 0)]
    section.found = bool(clear := int((kept["p"] <= LEVEL).sum()))
    subject = f"{clear} patterns of variants are" if clear > 1 else "A pattern of variants is"
    section.headline = f"{subject} linked to the brain measures."
    section.certainty = [
        "The held-out correlation comes from people whom the model never saw, so fitting does not "
        "inflate it."
    ]
    if clear:
        section.certainty.append("The p-value is for a whole pattern, and not for any one weight.")
        section.next_steps.append("To test single features, add an analysis with `method: fdr`.")
    elif len(kept) and kept["p"].isna().all():
        section.headline = "A pattern was fitted, but not tested."
        section.next_steps.append("Set `permutations` to test it.")
    else:
        section.headline = "No pattern of variants is clearly linked to the brain measures."
        section.certainty.append("The weights may be chance. An effect too weak to see may remain.")


def _findings(analysis: SparseAnalysis) -> list[str]:
    weights, components = read(analysis, "weights"), read(analysis, "components")
    findings = []
    for row in components.itertuples():
        own = weights[weights["component"] == row.component]
        subject = f"Component {row.component}" if len(components) > 1 else "The model"
        evidence = f"held-out correlation {row.test_r:.2f}, SD {row.test_r_sd:.2f} over folds"
        evidence += f"; permutation p = {row.p:.2g}" if pd.notna(row.p) else "; not tested"
        if not (row.genetics_features and row.imaging_features):
            findings.append(f"{subject} keeps no features.")
        elif row.p > LEVEL:
            further = " beyond the earlier ones" if row.component > 1 else ""
            findings.append(f"{subject} shows no clear association{further} ({evidence}).")
        else:
            x, y = (_features(own, side) for side in SIDES)
            if analysis.spec.whitens(row._asdict()):
                y = _pattern(read(analysis, "loadings").query(f"component == {row.component}"))
            holds = row.test_r > 2 / np.sqrt(len(analysis.people))
            findings.append(f"{subject} links {x} with {y}: {evidence}.{'' if holds else _MISSED}")
    return findings


def _methods(analysis: SparseAnalysis) -> str:
    spec = analysis.spec
    sentences = [spec.description]
    if len(analysis.spec.cells) > 1:
        sentences.append(
            f"Its parameters were chosen from {len(analysis.spec.cells)} combinations "
            f"{_TUNING[spec.tuning]}."
        )
        if spec.is_auto:
            sentences.append("The sparsest within a standard error of the best was taken.")
    if analysis.parts:
        kept = len(analysis.kept(np.arange(len(analysis.people))))
        sentences.append(
            f"One screen served all training sets, and each fit saw {kept:,} genetic features."
        )
    if spec.permutations and analysis.parts:
        sentences.append(
            "P-values come from permuting each outer fold's held-out scores, with Bonferroni's "
            "correction over the folds."
        )
    elif spec.permutations:
        work = "repeating the search" if spec.is_screened else "refitting the whole grid"
        work += f" for {STEPS} steps" * spec.is_permuted_briefly
        sentences.append(
            f"P-values come from {spec.permutations} permutations of decorrelated residuals "
            f"(Winkler et al., 2020), each {work}."
        )
    if spec.resamples:
        sentences.append(
            f"Intervals come from {spec.resamples} subsamples of {SHARE:.0%} of families."
        )
    return " ".join(sentences)


def _features(weights: pd.DataFrame, side: str) -> str:
    """How many features a side has, and the genes, regions or features that weigh most."""
    own = weights[weights["side"] == side]
    leaders = _leaders(own[own["weight"].abs() >= 0.3 * own["weight"].abs().max()], side)
    chiefly = "chiefly " if len(own) > len(leaders) else ""
    return f"{count(len(own), NOUNS[side])} ({chiefly}{listing(leaders)})"


def _pattern(loadings: pd.DataFrame) -> str:
    leaders = _leaders(notable(loadings), SIDES[1])
    return f"a whitened pattern of the imaging features (loading most on {listing(leaders)})"


def _leaders(top: pd.DataFrame, side: str) -> pd.Series:
    unit = top.get(UNITS[side], top["feature"])
    return unit.where(unit.fillna("") != "", top["feature"]).drop_duplicates().head(4)
