"""Figures of a scan: along the genome, against chance, and around one locus."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.analyses.scan.findings import GENOME_WIDE
from genvox.core.kinds import Array, Mask
from genvox.report.genome import EVIDENCE, plot_genome
from genvox.report.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALETTE,
    PURPLE,
    RED,
    SKY,
    new_figure,
    shorten,
)

_LD_COLOURS = np.array([GREY, SKY, GREEN, ORANGE, RED])
_GENE_ROWS = 4


def manhattan_figure(features: pd.DataFrame, heights: Array, leads: Mask) -> Figure:
    figure = new_figure(3.0)
    axes = figure.subplots()
    x = plot_genome(axes, features, heights, named=leads, stems=False)
    axes.scatter(x[leads], heights[leads], s=26, marker="D", color=RED, linewidths=0, zorder=3)
    line = -np.log10(GENOME_WIDE)
    axes.axhline(line, color="black", linestyle="--", linewidth=0.7)
    axes.set(ylabel=EVIDENCE, ylim=(0, 1.14 * max(np.nanmax(heights), line)))
    return figure


def qq_figure(tests: dict[str, Array], inflation: pd.Series) -> Figure:
    """Each test's heights, -log10 p, against those of chance."""
    figure = new_figure(3.4, 6)
    axes = figure.subplots()
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    for (name, heights), colour in zip(tests.items(), ["black", *PALETTE], strict=False):
        if len(ranked := -np.sort(-heights[~np.isnan(heights)])):
            ranks = np.unique(np.geomspace(1, len(ranked), 500).round().astype(int))
            label = f"{name}, \N{GREEK SMALL LETTER LAMDA} = {inflation[name]:.2f}"
            expected = -np.log10((ranks - 0.5) / len(ranked))
            axes.scatter(expected, ranked[ranks - 1], s=7, color=colour, linewidths=0, label=label)
    axes.set(xlabel=f"Expected {EVIDENCE}", ylabel=f"Observed {EVIDENCE}")
    figure.legend(loc="outside right center", markerscale=2)
    return figure


def ld_class(r2: pd.Series) -> Array:
    return np.minimum(r2.to_numpy() * len(_LD_COLOURS), len(_LD_COLOURS) - 1).astype(int)


def locus_figure(
    near: pd.DataFrame,
    genes: pd.DataFrame,
    traits: pd.DataFrame,
    title: str,
    limits: tuple[float, float],
) -> Figure:
    """A locus's variants and genes, beside its effects on the traits.

    `near` has `feature`, `x`, `height`, `r2`, `lead` and `credible`. Genes are on the scale of `x`.
    """
    figure = new_figure(3.4)
    left, right = np.ravel(figure.subfigures(1, 2, width_ratios=[1.1, 1]))  # type: ignore[arg-type]
    panels = (
        left.subplots(2, sharex=True, height_ratios=[3, 1]) if len(genes) else [left.subplots()]
    )
    panels[-1].set(xlabel=title, xlim=limits)
    _draw_region(panels[0], near.sort_values("r2"))
    if len(genes):
        _draw_genes(panels[1], genes)
    _draw_traits(right.subplots(), traits)
    return figure


def _draw_region(axes: Axes, near: pd.DataFrame) -> None:
    colours = _LD_COLOURS[ld_class(near["r2"])]
    edges = ["black" if each else "none" for each in near["credible"]]
    axes.scatter(
        near["x"],
        near["height"],
        16,
        colours,
        edgecolors=edges,
        linewidths=0.6,
        rasterized=len(near) > 2000,
    )
    lead = near[near["lead"]].iloc[0]
    axes.scatter(lead["x"], lead["height"], s=46, marker="D", color=PURPLE, edgecolors="black")
    for k, colour in enumerate(_LD_COLOURS):
        axes.scatter([], [], s=16, color=colour, label=f"{k / 5:g}")
    axes.legend(
        title=f"r\N{SUPERSCRIPT TWO} with {shorten(lead['feature'])}, from",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=5,
        alignment="left",
        handletextpad=0,
        columnspacing=0.8,
        borderaxespad=0,
    )
    axes.set(ylabel=EVIDENCE, ylim=(0, 1.08 * near["height"].max()))


def _draw_genes(axes: Axes, genes: pd.DataFrame) -> None:
    """Genes in their order, as long as their names have room."""
    low, high = axes.get_xlim()
    start, end = np.clip(genes[["start", "end"]].to_numpy(float).T, low, high)
    taken: list[list[tuple[float, float]]] = [[] for _ in range(_GENE_ROWS)]
    for k in range(min(len(genes), 200)):
        name = shorten(genes["gene"].iloc[k], 14)
        half = 0.0095 * (len(name) + 1) * (high - low)
        middle = np.clip((start[k] + end[k]) / 2, low + half, high - half)
        span = min(start[k], middle - half), max(end[k], middle + half)
        for row, spans in enumerate(taken):
            if all(span[1] < a or b < span[0] for a, b in spans):
                spans.append(span)
                axes.plot([start[k], end[k]], [row, row], color=BLUE, linewidth=2)
                axes.text(middle, row - 0.15, name, ha="center", fontsize=6.5, style="italic")
                break
    axes.set(yticks=[], ylim=(_GENE_ROWS - 0.6, -0.9))
    axes.spines["left"].set_visible(False)


def _draw_traits(axes: Axes, traits: pd.DataFrame) -> None:
    y = np.arange(len(traits))
    colours = np.where(traits["selected"], np.where(traits["beta"] > 0, RED, BLUE), GREY)
    reach = 1.96 * traits["se"]
    axes.hlines(
        y, traits["beta"] - reach, traits["beta"] + reach, colors=list(colours), linewidth=1
    )
    axes.scatter(traits["beta"], y, s=14, c=colours)
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(y, [shorten(name, 30) for name in traits["feature"]], fontsize=7.5)
    axes.set(xlabel="Effect of the lead variant", ylim=(max(len(y), 4) - 0.4, -0.6))
