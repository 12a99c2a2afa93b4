"""Values along the genome, with the peaks named."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from genvox.core.kinds import Array, Mask
from genvox.report.style import BLUE, SKY, shorten

_MOST_POINTS = 50_000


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
    x, chromosome = _draw_axis(axes, features)
    size = np.nan_to_num(np.abs(values))
    shown = _thin(x, values, np.flatnonzero(size))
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


def _draw_axis(axes: Axes, features: pd.DataFrame) -> tuple[Array, Array]:
    """Lay the chromosomes end to end on [0, 1]; give each feature's place and chromosome number."""
    axes.set_xlim(-0.01, 1.01)
    if "pos" not in features or features["pos"].isna().any() or not features["pos"].any():
        axes.set(xticks=[], xlabel="Genetic features, in table order")
        return np.linspace(0, 1, len(features)), np.zeros(len(features), dtype=int)

    chromosome, names = pd.factorize(features["chrom"])
    position = features["pos"].to_numpy(dtype=float)
    extent = pd.Series(position).groupby(chromosome).agg(["min", "max"])
    first, span = extent["min"].to_numpy(), np.maximum(extent["max"] - extent["min"], 1).to_numpy()
    # A chromosome with one short region still needs room for its name.
    width = np.maximum(span, 0.5 * span.mean())
    gap = 0.008 * width.sum()
    start = np.cumsum(width + gap) - width - gap + (width - span) / 2
    total = width.sum() + gap * (len(names) - 1)
    if len(names) == 1:
        ticks = np.linspace(0, 1, 6)
        axes.set_xticks(ticks, [f"{(first[0] + tick * total) / 1e6:.2f}" for tick in ticks])
        axes.set_xlabel(f"Chromosome {names[0]} (Mb)")
    else:
        axes.set_xticks((start + span / 2) / total, [str(name) for name in names], fontsize=8)
        axes.set_xlabel("Chromosome")
    return (start[chromosome] + position - first[chromosome]) / total, chromosome


def _thin(x: Array, values: Array, shown: Array) -> Array:
    """Of very many points, keep one for each cell of a grid finer than the eye can see."""
    if len(shown) <= _MOST_POINTS:
        return shown
    shown = shown[np.argsort(-np.abs(values[shown]), kind="stable")]
    height = np.round(values[shown] / np.abs(values[shown[0]]) * 300)
    return shown[np.unique(np.round(x[shown] * 1000) * 1000 + height, return_index=True)[1]]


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
