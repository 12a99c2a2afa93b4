"""Weighted edges between brain regions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from genvox.report.style import BLUE, DIVERGING, GREY, RED, new_figure, shorten

_MOST_EDGES = 100
_MOST_NODES = 48


def connectome_figure(weights: pd.DataFrame, label: str = "Weight") -> Figure:
    """The strongest edges as chords of a circle, beside all edges as a matrix.

    `weights` has `region_a`, `region_b` and `weight`. Zero weights may be left out.
    """
    edges = weights[weights["weight"] != 0]
    nodes = pd.Index(pd.concat([weights["region_a"], weights["region_b"]]).unique())
    figure = new_figure(height=4.8)
    circle, square = figure.subplots(1, 2, width_ratios=[1.15, 1])
    circle.set_axis_off()
    if edges.empty:
        square.set_axis_off()
        circle.set_title("No edge has a weight.")
        return figure
    _draw_chords(circle, edges, nodes)
    matrix = np.zeros((len(nodes), len(nodes)))
    a, b = nodes.get_indexer(edges["region_a"]), nodes.get_indexer(edges["region_b"])
    matrix[a, b] = matrix[b, a] = edges["weight"]
    limit = np.abs(matrix).max()
    heat = square.imshow(matrix, cmap=DIVERGING, vmin=-limit, vmax=limit, interpolation="nearest")
    ticks = np.arange(0, len(nodes), -(-len(nodes) // 24))
    labels = [shorten(nodes[k], 18) for k in ticks]
    square.set_xticks(ticks, labels, fontsize=6, rotation=90)
    square.set_yticks(ticks, labels, fontsize=6)
    square.set_title(f"All {len(edges):,} edges, as a matrix")
    figure.colorbar(heat, ax=square, label=label, shrink=0.55)
    return figure


def _draw_chords(axes: Axes, edges: pd.DataFrame, nodes: pd.Index) -> None:
    top = edges.iloc[np.argsort(-edges["weight"].abs().to_numpy(), kind="stable")[:_MOST_EDGES]]
    while (
        len(nodes := nodes[nodes.isin(top["region_a"]) | nodes.isin(top["region_b"])]) > _MOST_NODES
    ):
        top = top.iloc[:-1]
    angles = np.pi / 2 - 2 * np.pi * (np.arange(len(nodes)) + 0.5) / len(nodes)
    points = pd.Series(np.exp(1j * angles), nodes)
    t, largest = np.linspace(0, 1, 40), top["weight"].abs().max()
    for a, b, weight in top[["region_a", "region_b", "weight"]].to_numpy()[::-1]:
        curve = (1 - t) ** 2 * points[a] + t**2 * points[b]  # a Bezier curve bent to the centre
        size = abs(weight) / largest
        style = {"linewidth": 0.4 + 2.6 * size, "alpha": 0.35 + 0.55 * size}
        axes.plot(curve.real, curve.imag, color=RED if weight > 0 else BLUE, **style)
    axes.scatter(np.cos(angles), np.sin(angles), s=16, color=GREY, zorder=3)
    for name, angle in zip(nodes, angles, strict=True):
        on_left = np.cos(angle) < 0
        axes.text(
            1.06 * np.cos(angle),
            1.06 * np.sin(angle),
            shorten(name, 22),
            rotation=np.degrees(angle) + 180 * on_left,
            rotation_mode="anchor",
            ha="right" if on_left else "left",
            va="center",
            fontsize=6.5,
        )
    keys = [
        Line2D([], [], color=RED, label="positive"),
        Line2D([], [], color=BLUE, label="negative"),
    ]
    axes.legend(handles=keys, loc="lower left", fontsize=7, borderaxespad=0)
    axes.set(xlim=(-2, 2), ylim=(-2, 2), aspect=1, title=f"The {len(top)} strongest edges")
