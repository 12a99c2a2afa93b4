"""Cohorts of one size and one trait, and models of chosen weights in them."""

import numpy as np
import pandas as pd
from sides import save_traits
from whole import Whole

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.export import save_model
from genvox.analyses.common.spec import AnalysisSpec
from genvox.io.saved_model import SavedModel

N = 120
MALES = np.arange(N) % 2 == 0
TRAIT = np.random.default_rng(9).standard_normal(N)
IMAGING = pd.DataFrame({"feature": ["t"], "component": 1, "mean": 0.0, "coefficient": 1.0})


def study(path, **genetics):
    traits = save_traits(path.with_name("y.csv"), t=TRAIT)
    return Whole(
        {
            "output": path.with_name(f"out_{path.name}"),
            "genetics": {"path": path, "qc": False, **genetics},
            "imaging": {"path": traits},
        }
    )


def saved(first, weights):
    """The model with these weights by variant, as an analysis of that study would save it."""
    analysis = Analysis(first.layout, "m", spec=AnalysisSpec(method="plain"))
    terms = analysis.features("genetics").set_index("feature").loc[weights.index].reset_index()
    save_model(analysis, terms.assign(component=1, mean=0.0, coefficient=weights.array), IMAGING)
    return SavedModel.load(analysis.part.results / "model.json")


def draw(frequencies, on_x=False, seed=0):
    """Counts from 0 to 2, in which a male is homozygous on X."""
    rng = np.random.default_rng(seed)
    alleles = rng.random((2, len(frequencies), N)) < np.array(frequencies)[:, None]
    return np.where(np.outer(on_x, MALES), 2 * alleles[0], alleles.sum(axis=0)).astype(float)
