"""Values along the genome, with the peaks named."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from genvox.core.kinds import Array, Indices, Mask
from genvox.report.style import BLUE, SKY, shorten

EVIDENCE = "\N{MINUS SIGN}log10 p"
FEWEST_FOR_QQ = 20
"""Fewer p-values have no distribution to look at."""
_MOST_POINTS, _MOST_ON_PAGE = 50_000, 12_000


class _Axis(NamedTuple):
    """The chromosomes end to end on [0, 1], with each feature's place and chromosome number."""

    x: Array
    chromosome: Array
    title: str
    ticks: dict[float, str]


def plot_genome(
    axes: Axes,
    features: pd.DataFrame,
    values: Array,
    n_names: int = 6,
    named: Mask | None = None,
    stems: bool = True,
) -> Array:
    """Draw one value per row of a genetics feature table; zeros and NaN are left out.

    The largest values are named by gene, or by feature where there is no gene. Features without
    positions are drawn in table order. `named` limits which may be named. Gives each one's place.
    """
    x, chromosome, title, ticks = _lay_out(features)
    axes.set(xlim=(-0.01, 1.01), xlabel=title)
    axes.set_xticks(list(ticks), list(ticks.values()), fontsize=8)
    size = np.nan_to_num(np.abs(values))
    shown = thin(x, values, _MOST_POINTS)
    few = len(shown) < 2000
    for parity, colour in enumerate((BLUE, SKY)):
        some = shown[chromosome[shown] % 2 == parity]
        if few and stems:
            axes.vlines(x[some], 0, values[some], color=colour, linewidth=0.5, alpha=0.5)
        axes.scatter(
            x[some], values[some], s=14 if few else 4, c=colour, linewidths=0, rasterized=not few
        )
    axes.axhline(0, color="black", linewidth=0.6)
    axes.margins(y=0.14)
    peaks = shown if named is None else np.flatnonzero(named)
    _name_peaks(axes, features, x, values, peaks[np.argsort(-size[peaks], kind="stable")], n_names)
    return x


def genome_plot(
    features: pd.DataFrame, values: Array, label: str, line: float | None = None
) -> dict[str, Any]:
    """The same for the page to draw. Of very many points, those that others hide are left out."""
    return plot_of(features, values, shown_on_page(features, values), label, line)


def shown_on_page(features: pd.DataFrame, values: Array) -> Indices:
    return thin(_lay_out(features).x, values, _MOST_ON_PAGE)


def plot_of(
    features: pd.DataFrame, values: Array, shown: Indices, label: str, line: float | None
) -> dict[str, Any]:
    x, chromosome, title, ticks = _lay_out(features)
    points = points_of(features.iloc[shown], x[shown].round(5), values[shown])
    chart = {
        "points": points | {"colour": (chromosome[shown] % 2).tolist()},
        "axis": {"title": title, "ticks": [[round(at, 5), text] for at, text in ticks.items()]},
        "label": label,
        "evidence": label == EVIDENCE,
        "line": None if line is None else float(line),
    }
    return {"chart": chart, "loci": []}


def points_of(features: pd.DataFrame, x: Array, values: Array) -> dict[str, list[Any]]:
    """Where some features are drawn, and what the page tells of each."""
    own = features.reindex(columns=["feature", "gene", "chrom", "pos"])
    places = zip(own["chrom"], own["pos"].fillna(0), strict=True)
    return {
        "x": x.tolist(),
        "y": [float(f"{value:.5g}") for value in values],
        "name": [shorten(name, 60) for name in own["feature"]],
        "gene": [shorten(gene, 60) if isinstance(gene, str) else "" for gene in own["gene"]],
        "place": [f"{chrom}:{pos:.0f}" if pos > 0 else "" for chrom, pos in places],
    }


def _lay_out(features: pd.DataFrame) -> _Axis:
    if "pos" not in features or features["pos"].isna().any() or not features["pos"].any():
        x, title = np.linspace(0, 1, len(features)), "Genetic features, in table order"
        return _Axis(x, np.zeros(len(features), dtype=int), title, {})

    chromosome, names = pd.factorize(features["chrom"])
    position = features["pos"].to_numpy(dtype=float)
    extent = pd.Series(position).groupby(chromosome).agg(["min", "max"])
    first, span = extent["min"].to_numpy(), np.maximum(extent["max"] - extent["min"], 1).to_numpy()
    # A chromosome with one short region still needs room for its name.
    width = np.maximum(span, 0.5 * span.mean())
    gap = 0.008 * width.sum()
    start = np.cumsum(width + gap) - width - gap + (width - span) / 2
    total = width.sum() + gap * (len(names) - 1)
    x = (start[chromosome] + position - first[chromosome]) / total
    if len(names) == 1:
        digits = max(2, int(np.ceil(-np.log10(total / 5e6))))
        ticks = {k / 5: f"{(first[0] + k / 5 * total) / 1e6:.{digits}f}" for k in range(6)}
        return _Axis(x, chromosome, f"Chromosome {names[0]} (Mb)", ticks)
    middles = ((start + span / 2) / total).tolist()
    return _Axis(x, chromosome, "Chromosome", dict(zip(middles, map(str, names), strict=True)))


def thin(x: Array, values: Array, most: int) -> Indices:
    """Up to `most` points that are not zero: the largest, and one for each cell of a fine grid."""
    shown = np.flatnonzero(np.isfinite(values) & (values != 0))
    if len(shown) <= most:
        return shown
    shown = shown[np.argsort(-np.abs(values[shown]), kind="stable")]
    across, up = (x - x.min()) / (np.ptp(x) or 1), values / np.abs(values[shown[0]])
    largest, rest, cells = shown[: most // 5], shown[most // 5 :], 1000.0
    while len(largest) + len(rest) > most:
        cell = np.round(across[rest] * cells) * 1000 + np.round(up[rest] * 0.3 * cells)
        rest, cells = rest[np.sort(np.unique(cell, return_index=True)[1])], 0.8 * cells
    return np.sort(np.r_[largest, rest])


def _name_peaks(
    axes: Axes, features: pd.DataFrame, x: Array, values: Array, ranked: Array, n_names: int
) -> None:
    """Name the highest points, skipping names that would repeat or overlap."""
    named: dict[str, int] = {}
    height = 0.07 * np.ptp(axes.get_ylim())
    for index in ranked[:500]:
        row = features.iloc[index]
        gene = row.get("gene")
        name = shorten(gene if isinstance(gene, str) and gene else row["feature"], 16)
        crowded = any(
            abs(x[index] - x[other]) < 0.1 and abs(values[index] - values[other]) < height
            for other in named.values()
        )
        if name in named or crowded or len(named) == n_names:
            continue
        named[name] = index
        axes.annotate(
            name,
            (x[index], values[index]),
            xytext=(0, 4 if values[index] > 0 else -10),
            textcoords="offset points",
            ha="left" if x[index] < 0.05 else "right" if x[index] > 0.95 else "center",
            fontsize=8,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
        )
