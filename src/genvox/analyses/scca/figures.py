"""Figures of how well models hold: tuning, held-out people, and methods side by side."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.cohort.cohort import WHOLE
from genvox.report.style import BLUE, GREY, ORANGE, new_figure, shorten


def tuning_figure(tuning: pd.DataFrame, parameters: list[str], criterion: str) -> Figure:
    """One panel per parameter: the best score at each of its values, in every fold."""
    varied = [name for name in parameters if tuning[name].nunique() > 1] or parameters[:1]
    columns = min(len(varied), 3)
    rows = -(-len(varied) // columns)
    figure = new_figure(2.7 * rows, width=min(9, 3 + 2.5 * columns))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for axes, name in zip(panels.flat, varied, strict=False):
        _tuning_panel(axes, tuning, name)
    for axes in panels.flat[len(varied) :]:
        axes.set_axis_off()
    panels[0, 0].set_ylabel(criterion)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def _tuning_panel(axes: Axes, tuning: pd.DataFrame, name: str) -> None:
    tuning = tuning.astype({name: float})
    best = tuning.groupby([name, "fold"])["score"].max().unstack()
    axes.plot(best.drop(columns=WHOLE), color=GREY, linewidth=0.7)[0].set_label("Outer folds")
    axes.plot(best[WHOLE], "o-", color=BLUE, markersize=3, label="Whole cohort")
    chosen = tuning[tuning["chosen"] & (tuning["fold"] == WHOLE)]
    axes.plot(chosen[name], chosen["score"], "D", color=ORANGE, label="Chosen")
    if best.index.min() > 0 and best.index.max() > 8 * best.index.min():
        axes.set_xscale("log")
        axes.minorticks_off()
        ticks = best.index[:: 1 + len(best) // 7]
        axes.set_xticks(ticks, [f"{float(f'{value:.2g}'):g}" for value in ticks])
    if name == "whiten":
        axes.set_xticks([0, 1], ["no", "yes"])
    axes.set_xlabel(name)


def held_out_figure(folds: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    figure = new_figure(3.0)
    left, right = figure.subplots(1, 2)
    x, y = scores["genetics_held_out_score"], scores["imaging_held_out_score"]
    left.scatter(x, y, s=8, alpha=0.6, linewidths=0, rasterized=len(x) > 2000)
    left.set(xlabel="Genetic score", ylabel="Imaging score", title="Each person, when held out")
    right.vlines(folds["fold"], folds["test_r"], folds["train_r"], color=GREY, linewidth=0.7)
    right.plot(folds["fold"], folds["train_r"], "s", color=GREY, label="Training")
    right.plot(folds["fold"], folds["test_r"], "o", color=BLUE, label="Held out")
    right.axhline(0, color="black", linewidth=0.6)
    right.set(xlabel="Fold", ylabel="Correlation", title="Each fold")
    right.set_xticks(folds["fold"][:: 1 + len(folds) // 12])
    right.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return figure


def comparison_figure(folds: pd.DataFrame) -> Figure:
    """Held-out correlations of several analyses, with each fold joined across them."""
    table = folds.pivot(index="analysis", columns="fold", values="test_r")
    table = table.loc[table.mean(axis=1).sort_values(kind="stable").index]
    figure = new_figure(1.3 + 0.35 * len(table), width=7)
    axes = figure.subplots()
    y = np.arange(len(table))
    axes.plot(table, y, ".-", color=GREY, linewidth=0.4)[0].set_label("One fold")
    axes.plot(table.mean(axis=1), y, "D", color=BLUE, label="Mean")
    axes.set_yticks(y, [shorten(name) for name in table.index])
    axes.set(xlabel="Held-out correlation of the first component", ylim=(-0.5, len(y) - 0.5))
    figure.legend(loc="outside upper right", ncols=2)
    return figure
