"""From the subsamples' votes to frequencies of features, genes and LD clumps."""

import numpy as np
import pandas as pd

from genvox.analyses.regression.data import Data
from genvox.analyses.regression.spec import StabilitySpec
from genvox.analyses.regression.stability import Votes, error_bound
from genvox.core.kinds import Array, Indices
from genvox.solvers.regression.sweep import read_standardised
from genvox.structure.names import members_by

_MOST_CLUMPS = 200


def feature_frequencies(votes: Votes, stability: StabilitySpec) -> pd.DataFrame:
    """Each trait's selected features, best first: `trait`, `index`, the tally and `direction`."""
    table = pd.DataFrame(votes._asdict()).rename(columns={"feature": "index"})
    signs = table.groupby(["trait", "index"])["sign"].sum()
    direction = np.sign(signs).astype(int).rename("direction")
    return _tally(table, "index", stability).join(direction, on=["trait", "index"])


def gene_frequencies(
    votes: Votes, features: pd.DataFrame, stability: StabilitySpec
) -> pd.DataFrame:
    """How often any feature of each gene was selected."""
    voted = np.unique(votes.feature)
    members = members_by(features.iloc[voted], "gene", "genes")
    pairs = [(gene, voted[place]) for gene, places in members.items() for place in places]
    genes = pd.DataFrame(pairs, columns=["gene", "feature"]).astype({"feature": int})
    return _tally(pd.DataFrame(votes._asdict()).merge(genes, on="feature"), "gene", stability)


def clump_frequencies(
    votes: Votes, ranked: pd.DataFrame, data: Data, stability: StabilitySpec
) -> pd.DataFrame:
    """How often any feature of each clump was selected; `index` is the clump's lead feature.

    `ranked` is the table of `feature_frequencies`. The best feature not yet in a clump leads the
    next, and takes in the selected features that are near it and correlate with it.
    """
    features = data.features()
    placed = {"chrom", "pos"} <= set(features) and features["pos"].notna().all()
    chrom = pd.factorize(features["chrom"])[0] if placed else np.zeros(len(features))
    pos = features["pos"].to_numpy(dtype=float) if placed else np.zeros(len(features))
    members = ranked[["trait", "index"]].rename(columns={"index": "feature"})
    members["index"] = -1
    for _, own in members.groupby("trait")["feature"]:
        members.loc[own.index, "index"] = _clump(own.to_numpy(), chrom, pos, data, stability)
    members = members[members["index"] >= 0]
    places = members.assign(pos=pos[members["feature"]]).groupby(["trait", "index"])["pos"]
    extent = places.agg(features="size", start="min", end="max").astype(int)
    tally = _tally(pd.DataFrame(votes._asdict()).merge(members), "index", stability)
    return tally.join(extent if placed else extent[["features"]], on=["trait", "index"])


def bounds(
    votes: Votes, ranked: pd.DataFrame, n_traits: int, p: int, own: StabilitySpec
) -> pd.DataFrame:
    """For each trait: how many features are stable, and how many of those chance could explain."""
    selected = np.bincount(votes.trait, minlength=n_traits) / own.subsamples
    return pd.DataFrame(
        {
            "trait": np.arange(n_traits),
            "threshold": own.threshold,
            "stable": np.bincount(ranked["trait"][ranked["stable"]], minlength=n_traits),
            "mean_selected": selected,
            "false_positive_bound": [error_bound(each, own.threshold, p) for each in selected],
            "converged": np.bincount(votes.trait[~votes.converged], minlength=n_traits) == 0,
        }
    )


def _tally(votes: pd.DataFrame, unit: str, stability: StabilitySpec) -> pd.DataFrame:
    """Each unit's `frequency`, and `score`: its mean ratio at entry, or 0 without one."""
    entries = votes.groupby(["trait", unit, "subsample"])["entry"].max()
    tally = entries.groupby(["trait", unit]).agg(frequency="size", score="sum")
    tally = (tally / stability.subsamples).round(10).reset_index()
    tally["stable"] = tally["frequency"] >= stability.threshold
    order = ["trait", "frequency", "score", unit]
    return tally.sort_values(order, ascending=[True, False, False, True], ignore_index=True)


def _clump(
    ranked: Indices, chrom: Array, pos: Array, data: Data, stability: StabilitySpec
) -> Indices:
    """The lead of each ranked feature, or -1 for those left over after the last clump."""
    lead, chrom, pos = np.full(len(ranked), -1), chrom[ranked], pos[ranked]
    for _ in range(_MOST_CLUMPS):
        if not len(free := np.flatnonzero(lead < 0)):
            break
        near = np.abs(pos[free] - pos[free[0]]) <= 1000 * stability.clump_kb
        free = free[near & (chrom[free] == chrom[free[0]])]
        z = read_standardised(data.matrix, ranked[free], data.rows)[0]
        linked = (z @ z[0] / len(data.rows)) ** 2 >= stability.clump_r2 - 1e-12
        lead[free[0]] = lead[free[linked]] = ranked[free[0]]
    return lead
