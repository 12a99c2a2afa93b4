"""Table 1 and Figures 1 and 2 of Chen, Liu and Carbonell (2012)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from genvox.papers.experiment import PUBLISHED, Experiment
from genvox.papers.reports.common import over_seeds, panels, save_figure, save_table

_FIGURES = {"groups": "figure1", "pursuit": "figure2"}
_LATENTS = {"published": "z of unit length", "corrected": "z standard normal"}


def prox(experiment: Experiment, runs: pd.DataFrame) -> None:
    columns = [f"published_{name}" for name in ("objective", "gap", "seconds")]
    keys = zip(runs["groups"], runs["gamma"], strict=True)
    printed = {(groups, gamma): rest for groups, gamma, *rest in PUBLISHED["chen_table_1"]}
    table = runs.join(pd.DataFrame([printed[key] for key in keys], columns=columns))
    ours, theirs = (table[name].map("{:.4E}".format) for name in ("objective", columns[0]))
    save_table(experiment, "table1", table.assign(same_printed_digits=ours == theirs))


def recovery(experiment: Experiment, runs: pd.DataFrame) -> None:
    measures = ["cosine_u", "cosine_v", "tpp", "fdp", "pair_agreement", "converged"]
    table = over_seeds(runs, ["design", "latent", "method"], measures)
    save_table(experiment, "recovery", table.drop(columns="converged_sd"))
    for design, first in runs[runs["seed"] == experiment.spec.seed].groupby("design"):
        caption = (
            "True and estimated weights for the first seed, with the latent variable as published "
            "(left) and left standard normal (right). Estimates are for z-scored columns."
        )
        save_figure(experiment, _FIGURES[design], _weights(first), caption)


def _weights(runs: pd.DataFrame) -> Figure:
    figure, grid = panels(3, 2 * len(_LATENTS), 1.4, sharex="col")
    columns = [(latent, side) for latent in _LATENTS for side in "uv"]
    for axes, (latent, side) in zip(grid.T, columns, strict=True):
        fits = runs[runs["latent"] == latent]
        rows = {"Truth": fits[f"true_{side}"].iloc[0]}
        for _, fit in fits.iterrows():
            rows[fit["method"]] = fit[side] * (-1 if fit["u"] @ fit["true_u"] < 0 else 1)
        for ax, (name, weights) in zip(axes, rows.items(), strict=True):
            ax.bar(1 + np.arange(len(weights)), weights, width=1)
            ax.set_ylabel(name if ax in grid[:, 0] else "")
        axes[0].set_title(f"{side}, {_LATENTS[latent]}")
    return figure
