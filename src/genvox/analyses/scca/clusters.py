"""The clusters of equal weights that group pursuit finds."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.report.style import BLUE, GREY, RED, new_figure, shorten

_MOST_CLUSTERS, _MOST_COMPONENTS, _NAMES = 10, 3, 3


def cluster_figure(clusters: pd.DataFrame) -> Figure:
    """A panel for each side and component, and in it a bar for each of the largest clusters.

    `clusters` has the columns side, feature, component, cluster and weight.
    """
    selected = clusters[clusters["cluster"] > 0]
    first = sorted(selected["component"].unique())[:_MOST_COMPONENTS]
    panels = list(selected[selected["component"].isin(first)].groupby(["component", "side"]))
    if not panels:
        figure = new_figure(height=0.8)
        figure.text(0.5, 0.5, "No feature was selected.", ha="center", va="center", color=GREY)
        return figure
    heights = [2.5 + min(len(_joined(rows)), _MOST_CLUSTERS) for _, rows in panels]
    figure = new_figure(height=0.3 * len(panels) + 0.23 * sum(heights))
    grid = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
    for axes, ((component, side), rows) in zip(grid[:, 0], panels, strict=True):
        _draw(axes, rows, f"{str(side).capitalize()}, component {component}")
    grid[-1, 0].set_xlabel("Weight of each feature in the cluster")
    return figure


def _joined(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """The clusters of two or more features, those that carry most of the squared weight first."""
    found = [members for _, members in rows.groupby("cluster") if len(members) > 1]
    return sorted(found, key=lambda members: -(members["weight"] ** 2).sum())


def _draw(axes: Axes, rows: pd.DataFrame, title: str) -> None:
    joined = _joined(rows)
    shown, alone = joined[:_MOST_CLUSTERS], len(rows) - sum(map(len, joined))
    count = f"{len(joined):,} cluster{'s' * (len(joined) != 1)}"
    which = f"; the {len(shown)} heaviest are shown" if len(shown) < len(joined) else ""
    axes.set_title(f"{title}: {count} and {alone:,} lone feature{'s' * (alone != 1)}{which}")
    if not shown:
        axes.set_axis_off()
        return
    weights = np.array([members["weight"].mean() for members in shown])
    colours = [RED if weight > 0 else BLUE for weight in weights]
    axes.barh(range(len(shown)), weights, height=0.7, color=colours)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(range(len(shown)), [_label(members) for members in shown])
    axes.set_ylim(len(shown) - 0.4, -0.6)


def _label(members: pd.DataFrame) -> str:
    names = ", ".join(shorten(name, 14) for name in members["feature"].iloc[:_NAMES])
    more = f" and {len(members) - _NAMES:,} more" if len(members) > _NAMES else ""
    return f"{members['cluster'].iloc[0]}: {names}{more}"
