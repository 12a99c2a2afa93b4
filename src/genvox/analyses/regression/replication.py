"""A regression's final models as they are saved, and their accuracy in another cohort."""

from dataclasses import asdict

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from genvox.analyses.common.export import save_model
from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.spec import Change
from genvox.cohort.cohort import People
from genvox.core.design import paired_correlations
from genvox.core.kinds import Array
from genvox.stats.adjust import CovariateBasis, residualise

_PERMUTATIONS = 9999


def export_fits(analysis: Regression, weights: pd.DataFrame) -> None:
    """`weights` has the numbers of each `trait` and feature `index`, with `effect` and `mean`."""
    spec = analysis.spec
    changes = {each.name: asdict(each) for each in spec.traits or () if isinstance(each, Change)}
    terms = (
        analysis.features("genetics")
        .iloc[weights["index"].to_numpy(int)]
        .assign(
            component=weights["trait"].to_numpy(int) + 1,
            mean=weights["mean"].to_numpy(),
            coefficient=weights["effect"].to_numpy(),
        )
    )
    traits = [changes.get(name, name) for name in analysis.trait_names]
    save_model(analysis, terms, kind="regression", about={"loss": spec.loss, "traits": traits})


def accuracy(score: Array, y: Array, people: People, logistic: bool, seed: int) -> dict[str, float]:
    """How well a score predicts a trait beyond the covariates, in the people who have the trait."""
    rows = np.flatnonzero(~np.isnan(y))
    basis, both = CovariateBasis(people.covariates[rows]).vectors, np.array([score[rows], y[rows]])
    x, left = both = residualise(both, basis)
    result = {"people": len(rows), "r": float(paired_correlations(x, left))}
    if logistic:
        cases = y[rows] == 1
        result["auc"] = (rankdata(x)[cases].mean() - (cases.sum() + 1) / 2) / (~cases).sum()
    else:
        result["r2"] = 1 - np.sum((left - x) ** 2) / np.sum(left**2)
    return result | {"p": people.permutations([seed], rows).test_scores(both, _PERMUTATIONS)}
