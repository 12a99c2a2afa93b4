"""Figures of one component's weights: on the genome, on the brain, and ranked."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from nibabel import Nifti1Image

from genvox.io.layout import SIDES, Part
from genvox.report.genome import genome_plot, plot_genome
from genvox.report.section import Section
from genvox.report.style import BLUE, DIVERGING, GREY, RED, new_figure, shorten

_MOST_ROWS = 20


def label_features(table: pd.DataFrame) -> list[str]:
    """Feature names, each with its gene unless the name already tells."""
    genes = table["gene"].fillna("") if "gene" in table else [""] * len(table)
    return [
        shorten(name if gene in name else f"{name} ({gene})")
        for name, gene in zip(table["feature"], genes, strict=True)
    ]


def add_genome(
    section: Section,
    part: Part,
    name: str,
    features: pd.DataFrame,
    values: pd.Series,
    label: str,
    caption: str,
    line: float | None = None,
) -> None:
    """Show values along the genome, perhaps against a dashed line, unless there are none.

    `values` is indexed by feature name, and may leave features out.
    """
    heights = values.reindex(features["feature"]).to_numpy(dtype=float)
    if not np.nan_to_num(heights).any():
        return
    figure = new_figure(2.8)
    plot_genome(axes := figure.subplots(), features, heights)
    axes.set_ylabel(label)
    if line is not None:
        axes.axhline(line, color="black", linestyle="--", linewidth=0.7)
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * line))
    section.add_figure(part, name, figure, caption, genome_plot(features, heights, label, line))


def brain_figure(image: Nifti1Image) -> Figure:
    """Three projections of a map, inside the outline of the MNI brain."""
    from nilearn.plotting import plot_glass_brain

    figure = new_figure(2.7)
    figure.set_layout_engine("none")
    largest = float(np.abs(image.get_fdata()).max())
    plot_glass_brain(
        image,
        figure=figure,
        axes=(0.01, 0.02, 0.95, 0.96),
        cmap=DIVERGING,
        plot_abs=False,
        symmetric_cbar=True,
        vmax=largest,
        threshold=largest * 1e-6,
        resampling_interpolation="nearest",
        cbar_tick_format="%.1f" if largest > 2 else "%.2f",
    )
    return figure


def ranked_figure(weights: pd.DataFrame) -> Figure:
    """The largest weights of each side, with their intervals where there are any."""
    tops = [weights[weights["side"] == side].head(_MOST_ROWS) for side in SIDES]
    figure = new_figure(1.1 + 0.17 * max(6, *map(len, tops)))
    for axes, side, top in zip(figure.subplots(1, 2), SIDES, tops, strict=True):
        y = np.arange(len(top))
        axes.barh(y, top["weight"], color=np.where(top["weight"] > 0, RED, BLUE), height=0.6)
        labels = label_features(top)
        if "lower" in top:
            axes.hlines(y, top["lower"], top["upper"], color="black", linewidth=0.8)
            labels = [f"{name}  {f:.0%}" for name, f in zip(labels, top["frequency"], strict=True)]
        axes.axvline(0, color=GREY, linewidth=0.6)
        axes.set_yticks(y, labels, fontsize=8)
        axes.set(title=side.capitalize(), xlabel="Weight", ylim=(max(len(top), 6) - 0.4, -0.6))
    return figure


def fold_figure(weights: pd.DataFrame) -> Figure:
    """Heat maps of features by folds, for the features with the most weight over all folds."""
    folds = range(weights["fold"].max() + 1)
    tables = []
    for side in SIDES:
        own = weights[weights["side"] == side]
        top = (
            own["weight"].abs().groupby(own["feature"], sort=False).sum().nlargest(_MOST_ROWS).index
        )
        table = own.pivot(index="feature", columns="fold", values="weight").reindex(
            top, columns=folds
        )
        described = own.drop_duplicates("feature").set_index("feature").loc[top].reset_index()
        tables.append(table.set_axis(label_features(described)))

    figure = new_figure(1.1 + 0.17 * max(6, *map(len, tables)))
    for axes, side, table in zip(figure.subplots(1, 2), SIDES, tables, strict=True):
        axes.set_title(side.capitalize())
        if table.empty:
            axes.set_axis_off()
            continue
        limit = table.abs().max(axis=None)
        image = axes.imshow(table, cmap=DIVERGING, vmin=-limit, vmax=limit, aspect="auto")
        ticks = folds[:: 1 + len(folds) // 12]
        axes.set_xticks(ticks, [str(fold or "All") for fold in ticks])
        axes.set_yticks(range(len(table)), table.index, fontsize=8)
        axes.axvline(0.5, color="black", linewidth=0.8)
        axes.set(xlabel="Fold", ylim=(max(len(table), 6) - 0.5, -0.5))
        figure.colorbar(image, ax=axes, label="Weight")
    return figure
