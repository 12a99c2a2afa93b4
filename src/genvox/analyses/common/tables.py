"""Turning arrays over features into tables that name them."""

from pathlib import Path

import numpy as np
import pandas as pd

from genvox.analyses.common.context import Analysis
from genvox.core.kinds import Array, Indices
from genvox.io.atomic import atomic
from genvox.io.layout import SIDES
from genvox.io.tables.table import write_tsv


def long_table(analysis: Analysis, used: Indices, columns: dict[str, Array]) -> pd.DataFrame:
    """One row per feature and component where the first of the columns is not zero.

    `used` counts through X's features and then Y's, and each column is `used` by components. The
    table has `side`, the feature's `row` in that side, and `component`.
    """
    at, component = np.nonzero(next(iter(columns.values())))
    p = analysis.cohort.stores[SIDES[0]].n_features
    is_imaging = used[at] >= p
    table = {
        "side": np.array(SIDES)[is_imaging.astype(int)],
        "row": used[at] - p * is_imaging,
        "component": component + 1,
    }
    return pd.DataFrame(table | {name: each[at, component] for name, each in columns.items()})


def named(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """Put `feature` in the place of `row`, and add where each feature lies."""
    places = []
    for side in SIDES:
        rows = table.loc[table["side"] == side, "row"]
        found = analysis.features(side).iloc[rows].set_axis(rows.index)
        places.append(found.astype(dict.fromkeys(found.select_dtypes("integer"), "Int64")))
    place = pd.concat(places).reindex(table.index)
    table = table.assign(row=place.pop("feature")).rename(columns={"row": "feature"})
    return table.join(place[place.columns.difference(table.columns, sort=False)])


def largest_first(table: pd.DataFrame, column: str, *keys: str) -> pd.DataFrame:
    """Sort by the keys, and within them by falling magnitude. Ties keep their order."""
    ranked = table.assign(_size=-table[column].abs().round(9))
    return ranked.sort_values([*keys, "_size"], kind="stable", ignore_index=True).drop(
        columns="_size"
    )


def write(analysis: Analysis, name: str, table: pd.DataFrame, optional: bool = False) -> None:
    """Write a result table for people, and an exact copy for the job that draws it.

    People do not get an optional table that is empty.
    """
    if len(table) or not optional:
        write_tsv(table, analysis.part.results / f"{name}.tsv")
    with atomic(_copies(analysis) / f"{name}.parquet") as partial:
        table.to_parquet(partial, index=False)


def read(analysis: Analysis, name: str) -> pd.DataFrame:
    return pd.read_parquet(_copies(analysis) / f"{name}.parquet")


def _copies(analysis: Analysis) -> Path:
    return analysis.part.work / "tables"


def score_table(samples: Array, **kinds: Array) -> pd.DataFrame:
    """One row per component and person. Each kind of score is sides by people by components."""
    components = next(iter(kinds.values())).shape[2]
    table = {
        "sample": np.tile(samples, components),
        "component": np.repeat(1 + np.arange(components), len(samples)),
    }
    for kind, scores in kinds.items():
        table |= {f"{side}_{kind}": scores[k].T.ravel() for k, side in enumerate(SIDES)}
    return pd.DataFrame(table)
