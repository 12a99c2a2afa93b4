"""Figures of a regression: tuning, screening, stability and p-values."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.core.kinds import Array
from genvox.report.genome import EVIDENCE
from genvox.report.style import BLUE, GREY, PALETTE, RED, new_figure, shorten

RATIO = "\N{GREEK SMALL LETTER LAMDA} / \N{GREEK SMALL LETTER LAMDA}max"
_MOST_ROWS = 25


def held_out_figure(folds: pd.DataFrame) -> Figure:
    """Each trait's correlation in the outer folds, best trait first."""
    means = folds.groupby("trait", sort=False)["test_r"].mean().nlargest(_MOST_ROWS)
    row = pd.Series(np.arange(len(means)), means.index)
    shown = folds[folds["trait"].isin(means.index)]
    figure = new_figure(1.1 + 0.2 * max(len(means), 3))
    axes = figure.subplots()
    y = row[shown["trait"]]
    axes.scatter(shown["train_r"], y, marker="|", color=GREY, label="Training")
    axes.scatter(shown["test_r"], y, s=16, color=BLUE, alpha=0.6, linewidths=0, label="Held out")
    axes.scatter(means, row, marker="D", s=22, color=RED, label="Held-out mean")
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(row, [shorten(name, 36) for name in row.index], fontsize=8)
    axes.set(xlabel="Correlation of prediction and trait", ylim=(len(row) - 0.4, -0.6))
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def tuning_figure(tuning: pd.DataFrame, path: pd.DataFrame) -> Figure:
    """Validation deviance along each cell's path, and the size of the chosen cell's models."""
    figure = new_figure(2.8)
    left, right = figure.subplots(1, 2)
    cells = tuning.groupby("l1_ratio") if "l1_ratio" in tuning else [(None, tuning)]
    for share, own in cells:
        left.plot(own["ratio"], own["deviance"], label=f"l1_ratio {share}")
        band = own["deviance"] - own["se"], own["deviance"] + own["se"]
        left.fill_between(own["ratio"], *band, alpha=0.12, linewidth=0)
    if "l1_ratio" in tuning:
        left.legend(fontsize=8)
    right.plot(path["ratio"], path["selected"], color=BLUE)
    for axes, label in ((left, "Validation deviance"), (right, "Features selected")):
        axes.axvline(path["ratio"][path["chosen"]].iloc[0], color=RED, linewidth=0.8)
        _ratio_axis(axes, label)
    return figure


def screening_figure(screening: pd.DataFrame) -> Figure:
    figure = new_figure(2.8, 6)
    axes = figure.subplots()
    for rule, own in screening.groupby("rule", sort=False):
        axes.plot(own["ratio"], 100 * (1 - own["rejected"]), label=rule, marker=".", markersize=4)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    _ratio_axis(axes, "Features not rejected (%)")
    figure.legend(loc="outside right center")
    return figure


def stability_figure(
    entries: dict[str, Array], ratios: Array, subsamples: int, line: float
) -> Figure:
    """For each named feature, the share of subsamples that it has entered by each lambda."""
    figure = new_figure(3.0)
    axes = figure.subplots()
    # Features in perfect LD have one curve, which takes the first one's name.
    distinct: dict[bytes, tuple[str, Array]] = {}
    for name, entry in entries.items():
        distinct.setdefault(entry.tobytes(), (name, entry))
    for rank, (name, entry) in enumerate(distinct.values()):
        share = (entry[:, None] >= ratios).sum(axis=0) / subsamples
        if rank < len(PALETTE) - 1:
            axes.plot(ratios, share, color=PALETTE[rank], label=name, zorder=3)
        else:
            axes.plot(ratios, share, color=GREY, linewidth=0.5, alpha=0.5)
    axes.axhline(line, color="black", linestyle="--", linewidth=0.7)
    axes.set_ylim(0, 1.03)
    _ratio_axis(axes, "Selection frequency")
    figure.legend(loc="outside right center", fontsize=8)
    return figure


def qq_figure(smallest: Array, histogram: Array) -> Figure:
    """Observed against expected p: the `smallest` one by one, and the rest from a histogram."""
    total, below = histogram.sum(), np.cumsum(histogram)
    ranks = np.unique(np.geomspace(1, max(len(smallest), 1), 3000).round().astype(int))
    ranks, rest = ranks[ranks <= len(smallest)], below > len(smallest)
    edges = np.arange(1, len(histogram) + 1) / len(histogram)
    expected = -np.log10((np.r_[ranks, below[rest]] - 0.5) / total)
    observed = -np.log10(np.r_[np.sort(smallest)[ranks - 1], edges[rest]])
    figure = new_figure(3.4, 4.2)
    axes = figure.subplots()
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    axes.scatter(expected, observed, s=8, color=BLUE, linewidths=0)
    axes.set(xlabel=f"Expected {EVIDENCE}", ylabel=f"Observed {EVIDENCE}")
    return figure


def _ratio_axis(axes: Axes, label: str) -> None:
    axes.set(xscale="log", xlabel=RATIO, ylabel=label)
    low, high = axes.get_xlim()
    ticks = [
        each for each in (1, 0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.01, 0.001) if low <= each <= high
    ]
    axes.set_xticks(ticks, [f"{each:g}" for each in ticks])
    axes.minorticks_off()
    axes.set_xlim(high, low)
