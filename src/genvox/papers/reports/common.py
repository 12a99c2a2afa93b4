"""Summaries over seeds, and saving tables and figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.io.tables.table import write_tsv
from genvox.papers.experiment import Experiment
from genvox.report.section import Section
from genvox.report.style import new_figure


def over_seeds(runs: pd.DataFrame, keys: list[str], measures: list[str]) -> pd.DataFrame:
    """For each measure, the mean and standard deviation (`_sd`) of the seeds' own means."""
    each = runs.groupby([*keys, "seed"], sort=False, dropna=False)[measures].mean()
    grouped = each.groupby(keys, sort=False, dropna=False)
    table = grouped.size().to_frame("seeds")
    for measure in measures:
        table[measure], table[f"{measure}_sd"] = grouped[measure].mean(), grouped[measure].std()
    return table.reset_index()


def save_table(experiment: Experiment, name: str, table: pd.DataFrame) -> None:
    """Write a table with numbers to six significant digits."""
    floats = table.select_dtypes("float")
    short = table.assign(**floats.map(lambda number: float(f"{number:.6g}")))
    write_tsv(short, experiment.part.results / f"{name}.tsv")


def save_figure(experiment: Experiment, name: str, figure: Figure, caption: str) -> None:
    """Write a figure with its caption, which ends with the size that produced it."""
    caption = f"{caption} Size: {experiment.spec.size}."
    Section(experiment.name).add_figure(experiment.part, name, figure, caption)


def panels(
    rows: int, columns: int, height: float, **shared: bool | str
) -> tuple[Figure, np.ndarray]:
    """A figure with a two-dimensional array of axes, each row `height` inches high."""
    figure = new_figure(0.6 + height * rows, float(np.clip(2.4 * columns, 6.5, 13)))
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)  # type: ignore[call-overload]


def one_legend(figure: Figure, axes: Axes) -> None:
    """The legend of one panel, below them all."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 5))
