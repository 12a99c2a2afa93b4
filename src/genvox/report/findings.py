"""What an analysis found and how, in plain words."""

import pandas as pd

from genvox.analysis.context import Analysis, SparseAnalysis
from genvox.analysis.resampling import SHARE
from genvox.analysis.tables import read
from genvox.analysis.tuning import TUNING_PERMUTATIONS
from genvox.inference.model import Model as FdrModel
from genvox.layout import SIDES
from genvox.report.words import count, listing
from genvox.scca.model import Model

_LEVEL = 0.05
_NOUNS = {"genetics": "genetic feature", "imaging": "imaging feature"}
_UNITS = {"genetics": "gene", "imaging": "region"}
_TUNING = {
    "cv": "by cross-validation inside each training set",
    "first_fold": "by cross-validation inside the first training set",
    "permutation": f"against {TUNING_PERMUTATIONS} permutations of each training set",
}


def scca_findings(analysis: SparseAnalysis) -> list[str]:
    weights, components = read(analysis, "weights"), read(analysis, "components")
    findings = []
    for row in components.itertuples():
        own = weights[weights["component"] == row.component]
        subject = f"Component {row.component}" if len(components) > 1 else "The model"
        evidence = f"held-out correlation {row.test_r:.2f}, SD {row.test_r_sd:.2f} over folds"
        evidence += f"; permutation p = {row.p:.2g}" if pd.notna(row.p) else "; not tested"
        if not (row.genetics_features and row.imaging_features):
            findings.append(f"{subject} keeps no features.")
        elif row.p > _LEVEL:
            further = " beyond the earlier ones" if row.component > 1 else ""
            findings.append(f"{subject} shows no clear association{further} ({evidence}).")
        else:
            x, y = (_features(own, side) for side in SIDES)
            findings.append(f"{subject} links {x} with {y}: {evidence}.")
    return findings + _pathways(analysis)


def fdr_findings(analysis: Analysis) -> list[str]:
    features, groups = read(analysis, "discoveries"), read(analysis, "group_discoveries")
    findings = []
    levels = FdrModel(analysis.settings).levels
    for side, level in zip(SIDES, levels, strict=True):
        kind, unit = _NOUNS[side], _UNITS[side]
        found = features.loc[(features["side"] == side) & features["selected"], "feature"]
        units = groups.loc[(groups["side"] == side) & groups["selected"], "group"]
        sentence = f"At a false discovery rate of {level:g}, "
        if len(found):
            sentence += f"{count(len(found), kind)} {'is' if len(found) == 1 else 'are'} discovered"
            sentence += "." if len(units) else f": {listing(found)}."
        else:
            sentence += f"no {kind} is discovered."
        if len(units):
            sentence += f" Tested by {unit}, the discoveries are {listing(units)}."
        findings.append(sentence)
    splits = read(analysis, "splits")
    # Twice the median of valid p-values is valid, however they depend on each other.
    p = min(1, splits["p"].median() * min(len(splits), 2))
    findings.append(
        f"In people held out from the preliminary fit, its variates correlate at "
        f"{splits['test_r'].median():.2f} (permutation p = {p:.2g})."
    )
    return findings + _pathways(analysis)


def scca_methods(analysis: SparseAnalysis) -> str:
    settings = analysis.settings
    sentences = [Model(settings).description]
    if len(analysis.cells) > 1:
        sentences.append(
            f"Its parameters were chosen from {len(analysis.cells)} combinations "
            f"{_TUNING[settings['tuning']]}."
        )
    if settings["permutations"]:
        sentences.append(
            f"P-values come from {settings['permutations']} permutations of decorrelated residuals "
            "(Winkler et al., 2020), each refitting the whole grid."
        )
    if settings["resamples"]:
        sentences.append(
            f"Intervals come from {settings['resamples']} subsamples of {SHARE:.0%} of families."
        )
    return " ".join(sentences)


def _features(weights: pd.DataFrame, side: str) -> str:
    """How many features a side has, and the genes, regions or features that weigh most."""
    own = weights[weights["side"] == side]
    top = own[own["weight"].abs() >= 0.3 * own["weight"].abs().max()]
    unit = top.get(_UNITS[side], top["feature"])
    leaders = unit.where(unit.fillna("") != "", top["feature"]).drop_duplicates().head(4)
    chiefly = "chiefly " if len(own) > len(leaders) else ""
    return f"{count(len(own), _NOUNS[side])} ({chiefly}{listing(leaders)})"


def _pathways(analysis: Analysis) -> list[str]:
    if not analysis.settings["enrichment"]:
        return []
    table = read(analysis, "enrichment")
    enriched = table.loc[table["q"] <= _LEVEL, "description"]
    if enriched.empty:
        return [f"No pathway is enriched among the selected genes at q = {_LEVEL}."]
    return [f"The selected genes are enriched for {listing(enriched)} (q at most {_LEVEL})."]
