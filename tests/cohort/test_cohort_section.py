import numpy as np
import pandas as pd
from whole_studies import build

from genvox.cohort.section import cohort_section


def test_a_cohort_is_drawn_when_every_variable_is_a_covariate(tmp_path):
    x, y, pcs, age = (np.random.default_rng(k).standard_normal((60, k)) for k in (9, 8, 5, 1))
    people = pd.DataFrame(age, columns=["age"])
    layout = build(tmp_path, x, y, people, pcs, covariates={"ancestry_pcs": 5})
    cohort_section(layout)
    tests = pd.read_csv(layout.confounders, sep="\t")
    assert set(tests["variable"]) == {"age", "genetic ancestry"} and not tests["adjusted"].any()
    assert (layout.cohort.figures / "confounders.png").exists()
