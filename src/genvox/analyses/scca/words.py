"""What an analysis found and how, in plain words."""

import pandas as pd

from genvox.analyses.common.section import (
    LEVEL,
    NOUNS,
    UNITS,
)
from genvox.analyses.common.tables import read
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.analyses.scca.resampling import SHARE
from genvox.analyses.scca.tuning import TUNING_PERMUTATIONS
from genvox.io.layout import SIDES
from genvox.report.words import count, listing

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
        elif row.p > LEVEL:
            further = " beyond the earlier ones" if row.component > 1 else ""
            findings.append(f"{subject} shows no clear association{further} ({evidence}).")
        else:
            x, y = (_features(own, side) for side in SIDES)
            findings.append(f"{subject} links {x} with {y}: {evidence}.")
    return findings


def scca_methods(analysis: SparseAnalysis) -> str:
    spec = analysis.spec
    sentences = [spec.description]
    if len(analysis.spec.cells) > 1:
        sentences.append(
            f"Its parameters were chosen from {len(analysis.spec.cells)} combinations "
            f"{_TUNING[spec.tuning]}."
        )
    if spec.permutations:
        sentences.append(
            f"P-values come from {spec.permutations} permutations of decorrelated residuals "
            "(Winkler et al., 2020), each refitting the whole grid."
        )
    if spec.resamples:
        sentences.append(
            f"Intervals come from {spec.resamples} subsamples of {SHARE:.0%} of families."
        )
    return " ".join(sentences)


def _features(weights: pd.DataFrame, side: str) -> str:
    """How many features a side has, and the genes, regions or features that weigh most."""
    own = weights[weights["side"] == side]
    top = own[own["weight"].abs() >= 0.3 * own["weight"].abs().max()]
    unit = top.get(UNITS[side], top["feature"])
    leaders = unit.where(unit.fillna("") != "", top["feature"]).drop_duplicates().head(4)
    chiefly = "chiefly " if len(own) > len(leaders) else ""
    return f"{count(len(own), NOUNS[side])} ({chiefly}{listing(leaders)})"
