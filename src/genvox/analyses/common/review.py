"""What sparse CCA and FDR analyses both do with their selected features and variates."""

import numpy as np
import pandas as pd
from scipy.stats import ks_2samp

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.tables import write
from genvox.cohort.confounders import external_variables, remedy
from genvox.core.errors import examples
from genvox.core.kinds import Array
from genvox.core.notes import note, warn
from genvox.io.layout import SIDES
from genvox.io.tables.gene_sets import gmt_descriptions, read_gmt
from genvox.stats.confounding import LEVEL, spread_sample
from genvox.stats.enrichment import enrich

_NOTABLE_SHARE = 0.1
_COLUMNS = [
    "variable",
    "component",
    "covariance_share",
    *(f"{side}_{test}" for side in SIDES for test in ("score_p", "median_p", "ks_p")),
    "confounded",
]


def review(analysis: Analysis, weights: pd.DataFrame, scores: Array) -> None:
    """Check the selected features for confounding, and test their genes for enrichment."""
    _check_confounders(analysis, weights, scores)
    if enrichment := analysis.spec.enrichment:
        _enrich(analysis, weights, enrichment.path, enrichment.side)


def units_of(features: pd.DataFrame) -> pd.Series:
    """The genes or regions of some features, by the features' rows. One may be in several."""
    found = [
        features[name].dropna() for name in ("region", "region_a", "region_b") if name in features
    ]
    if "gene" in features:
        found.append(features.get("genes", features["gene"]).dropna().str.split(",").explode())
    units = pd.concat(found) if found else pd.Series(dtype=str)
    return units[units != ""].astype(str)


def _check_confounders(analysis: Analysis, weights: pd.DataFrame, scores: Array) -> None:
    """Per variable: is it behind the variates, and are selected features unusually tied to it?"""
    variables = external_variables(analysis.layout, analysis.people.covariates)
    everything = {}
    for side in SIDES:
        sample = spread_sample(analysis.cohort.stores[side].n_features, len(analysis.people))
        values = analysis.residuals(side, sample)
        everything[side] = {name: each.anova(values)[1] for name, each in variables.items()}

    rows = []
    for component, own in weights.groupby("component"):
        chosen = {
            side: analysis.residuals(side, r.to_numpy()) for side, r in own.groupby("side")["row"]
        }
        if len(chosen) < len(SIDES):
            continue
        variates = scores[:, :, component - 1]
        for name, variable in variables.items():
            row = {"variable": name, "component": component}
            row["covariance_share"] = variable.share_of_covariance(variates)
            for side, score_p in zip(SIDES, variable.anova(variates)[1], strict=True):
                p = variable.anova(chosen[side])[1]
                ks = ks_2samp(p, everything[side][name], alternative="greater", method="asymp")
                row |= {f"{side}_score_p": score_p, f"{side}_median_p": np.median(p)}
                row[f"{side}_ks_p"] = ks.pvalue
            rows.append(row | {"confounded": _is_confounded(row)})
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table = table.sort_values(["component", "covariance_share"], ascending=[True, False])
    write(analysis, "confounders", table)
    for row in table[table["confounded"].astype(bool)].itertuples():
        warn(
            f"Component {row.component} may be confounded by {row.variable}, which goes with the "
            f"selected features on both sides and carries {min(row.covariance_share, 1):.0%} of "
            f"their covariance. {remedy(row.variable)}"
        )


def _is_confounded(row: dict) -> bool:
    behind_variates = all(row[f"{side}_score_p"] < LEVEL for side in SIDES)
    # Correlated features fool the KS test, so the typical feature must be tied to it as well.
    behind_features = all(
        row[f"{side}_ks_p"] < 0.05 and row[f"{side}_median_p"] < LEVEL for side in SIDES
    )
    return (behind_variates and row["covariance_share"] >= _NOTABLE_SHARE) or behind_features


def _enrich(analysis: Analysis, weights: pd.DataFrame, path: str, side: str) -> None:
    """Features stand for their genes, or for themselves where they have none, as in expression."""
    features = analysis.features(side)
    genes = units_of(features) if "gene" in features else features["feature"]
    pathways = read_gmt(path)
    listed = set().union(*pathways.values())
    if covered := len(listed.intersection(genes)):
        note(f"{covered:,} of the {genes.nunique():,} tested genes are in a pathway of {path}.")
    else:
        warn(
            f"No tested gene ({examples(genes)}) is in {path} ({examples(sorted(listed))}). "
            "Use the same kind of gene name in both, and check `enrichment.side`."
        )
    own, tables = weights[weights["side"] == side], []
    for component in range(1, 1 + analysis.spec.components):
        selected = genes[genes.index.isin(own.loc[own["component"] == component, "row"])]
        tables.append(enrich(selected, genes, pathways).assign(component=component))
    table = pd.concat(tables, ignore_index=True)
    table.insert(1, "description", table["pathway"].map(gmt_descriptions(path)))
    write(analysis, "enrichment", table)
