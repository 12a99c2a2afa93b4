"""The Du papers' tables, their Figure 1, and the sensitivity to tau."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from genvox.papers.du import draw
from genvox.papers.experiment import PUBLISHED, Experiment
from genvox.papers.reports.common import one_legend, over_seeds, panels, save_figure, save_table
from genvox.report.style import DIVERGING

_KEYS = ["generator", "data", "method"]
_PROPOSED = {
    "TLP-SCCA": ["L1-SCCA", "L1-NSCCA", "L1-S2CCA"],
    "TGL-SCCA": ["GL-S2CCA"],
    "AGN-SCCA": ["L1-SCCA", "FL-SCCA", "NS-SCCA"],
}
"""The rivals that each proposed method is said to match or beat."""


def synthetic(experiment: Experiment, runs: pd.DataFrame) -> None:
    own = experiment.spec
    table = over_seeds(runs, _KEYS, ["train_r", "test_r"])
    table.insert(3, "true_r", [own.sets[data].correlation for data in table["data"]])
    for measure, methods in PUBLISHED["du_synthetic"].get(own.paper, {}).items():
        printed = {
            (d, m): r
            for m in methods
            for d, r in zip(PUBLISHED["du_sets"], methods[m], strict=True)
        }
        values = [
            printed.get(key, np.nan) for key in zip(table["data"], table["method"], strict=True)
        ]
        table.insert(table.columns.get_loc(measure), f"published_{measure}", values)
    table["converged"] = runs.groupby(_KEYS, sort=False)["converged"].mean().to_numpy()
    save_table(experiment, "table1", table)
    save_table(experiment, "table2", over_seeds(runs, _KEYS, ["auc_u", "auc_v", "selected"]))
    save_table(experiment, "differences", _differences(runs))
    for generator, first in runs[runs["seed"] == own.seed].groupby("generator"):
        caption = (
            f"Figure 1, from the {generator.replace('_', '-')} generator. True weights, and each "
            "method's with one row for each fold, scaled to their largest. Red is positive."
        )
        save_figure(experiment, f"figure1_{generator}", _weights(experiment, first), caption)


def _differences(runs: pd.DataFrame) -> pd.DataFrame:
    """Each proposed method less each rival on the same data, averaged over the sets."""
    scored = runs.assign(auc=(runs["auc_u"] + runs["auc_v"]) / 2)
    means = scored.groupby(["method", "generator", "seed"], sort=False)[["test_r", "auc"]].mean()
    present = set(runs["method"])
    pairs = [(a, b) for a in _PROPOSED for b in _PROPOSED[a] if {a, b} <= present]
    if not pairs:
        return pd.DataFrame(columns=["generator", "method", "rival"])
    gains = pd.concat(
        {(a, b): means.loc[a] - means.loc[b] for a, b in pairs}, names=["method", "rival"]
    )
    return over_seeds(gains.reset_index(), ["generator", "method", "rival"], ["test_r", "auc"])


def _weights(experiment: Experiment, runs: pd.DataFrame) -> Figure:
    own, methods = experiment.spec, list(runs["method"].unique())
    columns = list(product(own.sets, "uv"))
    figure, grid = panels(1 + len(methods), len(columns), 0.6, sharex="col")
    for axes, (data, side) in zip(grid.T, columns, strict=True):
        planted = draw(own, data, "published", own.seed)
        truth = getattr(planted, side)
        rows = [truth[None]]
        for method in methods:
            folds = runs[(runs["data"] == data) & (runs["method"] == method)]
            signs = np.where(np.stack(folds["u"]) @ planted.u < 0, -1, 1)
            rows.append(np.stack(folds[side]) * signs[:, None])
        for ax, weights in zip(axes, rows, strict=True):
            scaled = weights / np.abs(weights).max(axis=1, keepdims=True).clip(min=1e-300)
            ax.imshow(scaled, DIVERGING, vmin=-1, vmax=1, aspect="auto", interpolation="nearest")
            ax.set_yticks([])
        axes[0].set_title(f"{data}: {side}")
    for ax, name in zip(grid[:, 0], ["Truth", *methods], strict=True):
        ax.set_ylabel(name, rotation=0, ha="right", va="center")
    return figure


def tau(experiment: Experiment, runs: pd.DataFrame) -> None:
    labels = {"test_r": "Held-out r", "auc": "AUC of the weights", "selected": "Features selected"}
    table = over_seeds(runs, ["generator", "data", "gamma", "tau"], [*labels, "converged"])
    save_table(experiment, "sensitivity", table.drop(columns="converged_sd"))
    cases = table.groupby(["generator", "gamma"], sort=False)
    figure, grid = panels(len(labels), len(cases), 1.9, sharex=True, sharey="row")
    for axes, ((generator, gamma), case) in zip(grid.T, cases, strict=True):
        for ax, (data, line) in product(axes, case.groupby("data", sort=False)):
            measure = list(labels)[list(axes).index(ax)]
            ax.errorbar(line["tau"], line[measure], line[f"{measure}_sd"], marker=".", label=data)
        axes[0].set_title(f"{generator.replace('_', ' ')}, gamma = {gamma:g}")
        axes[-1].set(xscale="log", xlabel="tau")
        axes[-1].xaxis.set_major_formatter("{x:g}")
    for ax, label in zip(grid[:, 0], labels.values(), strict=True):
        ax.set_ylabel(label)
    one_legend(figure, grid[0, 0])
    caption = "TLP-SCCA along tau at lambda = 1: means and standard deviations over seeds."
    save_figure(experiment, "sensitivity", figure, caption)
