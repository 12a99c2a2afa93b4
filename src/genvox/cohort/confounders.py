"""The cohort's confounder check: both sides' principal components against external variables."""

import pandas as pd

from genvox.cohort.cohort import Cohort
from genvox.cohort.stage import read_ancestry
from genvox.cohort.variables import regressors
from genvox.core.kinds import Array
from genvox.core.notes import warn
from genvox.io.layout import SIDES, Layout
from genvox.stats.confounding import External, component_tests, suspects

ANCESTRY = "genetic ancestry"
_ANCESTRY_PCS = 5


def external_variables(layout: Layout, covariates: Array) -> dict[str, External]:
    """The variables to check, and ancestry, where they add something to these covariates."""
    table = pd.read_parquet(layout.cohort_variables)
    columns = {str(name): regressors(column) for name, column in table.items()}
    columns[ANCESTRY] = read_ancestry(layout, table.index).to_numpy()[:, :_ANCESTRY_PCS]
    variables = {name: External(values, covariates) for name, values in columns.items()}
    return {name: variable for name, variable in variables.items() if variable.testable}


def check_cohort(layout: Layout) -> pd.DataFrame:
    """Test the components before and after covariate regression, and warn of what remains."""
    cohort = Cohort.open(layout)
    sides, given = {side: cohort.prepared(side) for side in SIDES}, cohort.people.covariates
    tables = []
    for covariates in (given[:, :0], given) if given.shape[1] else (given,):
        tests = component_tests(sides, covariates, external_variables(layout, covariates))
        tables.append(tests.assign(adjusted=covariates.shape[1] > 0))
    for name in suspects(tables[-1]):
        warn(
            f"Findings may be confounded by {name}: it goes with both the genetic and the "
            f"imaging features, and is not regressed out. {remedy(name)}"
        )
    return pd.concat(tables)


def remedy(variable: str) -> str:
    if variable == ANCESTRY:
        return (
            "Set `covariates.ancestry_pcs` to take more components, or analyse each ancestry apart."
        )
    return "Unless it is part of what you study, add it to `covariates.columns`."
