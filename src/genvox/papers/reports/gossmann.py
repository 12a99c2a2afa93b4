"""Figures 2, 3 and 4 of Gossmann et al. (2018), each with its table."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from genvox.papers.experiment import Experiment
from genvox.papers.gossmann import PROCEDURES
from genvox.papers.reports.common import one_legend, panels, save_figure, save_table
from genvox.report.style import BLUE, GREEN, GREY, ORANGE, PALETTE, PURPLE, RED

_RATES = ("fdr", "tpr")
_COLOURS = dict(zip(PROCEDURES, (ORANGE, BLUE), strict=True))
_COLOURS |= {"permutation": GREEN, "cross-validation": RED}
_BARS = "Bars are two standard errors."


def rates(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """FDR and TPR with their standard errors. The paper's claim is that FDR is at most q.

    `fdr_as_scripted` divides each run's false discoveries by the most discoveries of any run in
    its setting, as the authors' scripts for Figure 2 do. It is never above the FDR.
    """
    runs = runs.assign(false=runs["fdp"] * runs["selected"])
    grouped = runs.groupby([*keys, "method", "q", "side"], sort=False, dropna=False)
    table = grouped.agg(
        seeds=("fdp", "size"),
        fdr=("fdp", "mean"),
        fdr_se=("fdp", "sem"),
        tpr=("tpp", "mean"),
        tpr_se=("tpp", "sem"),
    ).reset_index()
    return table.assign(
        above_q_by_2_se=table["fdr"] - 2 * table["fdr_se"] > table["q"],
        fdr_as_scripted=(grouped["false"].mean() / grouped["selected"].max().clip(1)).to_numpy(),
    )


def _line(ax: Axes, rows: pd.DataFrame, x: str, rate: str, **style: object) -> None:
    errors = 2 * rows[f"{rate}_se"].fillna(0)
    ax.errorbar(rows[x], rows[rate], errors, marker=".", elinewidth=0.6, **style)  # type: ignore[arg-type]


def gaussian(experiment: Experiment, runs: pd.DataFrame) -> None:
    own, table = experiment.spec, rates(runs, ["true_x", "true_y"])
    save_table(experiment, "figure2", table)
    shown = table[table["true_y"].isin(own.true_y) & (table["side"] == "v")]
    dashes = dict(zip(own.q, np.resize([":", "-", "--"], len(own.q)), strict=True))
    colours = {f"bound {b:g}": (GREY, PURPLE)[k % 2] for k, b in enumerate(own.bounds)} | _COLOURS
    figure, grid = panels(2, len(own.true_x), 2.6, sharex=True, sharey="row")
    for axes, true_x in zip(grid.T, own.true_x, strict=True):
        lines = shown[shown["true_x"] == true_x].sort_values("true_y", kind="stable")
        for (method, q), line in lines.groupby(["method", "q"], dropna=False):
            label = method if np.isnan(q) else f"{method}, q = {q:g}"
            style = {"color": colours[method], "linestyle": dashes.get(q, "-"), "label": label}
            for ax, rate in zip(axes, _RATES, strict=True):
                _line(ax, line, "true_y", rate, **style)
        for q in own.q:
            axes[0].axhline(q, color="black", linewidth=0.4)
        axes[0].set_title(f"{true_x} true in X")
        axes[1].set(xlabel="True features in Y", ylim=(-0.03, 1.03))
    grid[0, 0].set_yscale("function", functions=(lambda y: np.sqrt(y.clip(0)), np.square))
    grid[0, 0].set(ylabel="FDR of v", ylim=(0, 1), yticks=[0, 0.05, 0.1, 0.2, 0.5, 1])
    grid[1, 0].set_ylabel("TPR of v")
    figure.set_figwidth(max(figure.get_figwidth(), 9))
    one_legend(figure, grid[0, 0])
    save_figure(
        experiment, "figure2", figure, f"Figure 2, with FDR on a square-root scale. {_BARS}"
    )


def blocks(experiment: Experiment, runs: pd.DataFrame) -> None:
    steps = runs["tpp"] * runs["blocks"]
    runs = runs.assign(near=(steps - steps.round()).abs() <= 0.1)
    table = rates(runs, ["blocks"])
    near = runs.groupby(["blocks", "method", "q", "side"], sort=False)["near"].mean()
    save_table(experiment, "figure3", table.assign(whole_blocks=near.to_numpy()))
    level = experiment.spec.q[0]
    cases = runs[(runs["side"] == "v") & (runs["q"] == level)].groupby("blocks")
    figure, grid = panels(len(PROCEDURES), len(cases), 1.7, sharex=True, sharey=True)
    for axes, (count, case) in zip(grid.T, cases, strict=True):
        for ax, method in zip(axes, PROCEDURES, strict=True):
            tpp = case.loc[case["method"] == method, "tpp"]
            ax.hist(tpp, np.linspace(-0.02, 1.02, 27), color=_COLOURS[method])
            ax.set_title(f"{method}, k = {count}")
        axes[-1].set_xlabel("TPP of v")
    figure.supylabel("Runs", fontsize="medium")
    caption = (
        f"Figure 3: the share of true features found at q = {level:g}, when they form k blocks."
    )
    save_figure(experiment, "figure3", figure, caption)


def hybrid(experiment: Experiment, runs: pd.DataFrame) -> None:
    table = rates(runs, ["samples", "features", "rho", "true"])
    save_table(experiment, "figure4", table)
    level = experiment.spec.q[0]
    sides = table[table["q"] == level].groupby("side")
    figure, grid = panels(2, len(sides), 2.2, sharex=True, sharey="row")
    for axes, (side, rows) in zip(grid.T, sides, strict=True):
        for k, ((method, rho), line) in enumerate(rows.groupby(["method", "rho"])):
            style = {"color": PALETTE[k % len(PALETTE)], "label": f"{method}, rho = {rho:g}"}
            for ax, rate in zip(axes, _RATES, strict=True):
                _line(ax, line, "true", rate, **style)
                ax.set_ylabel(f"{rate.upper()} of {side}")
        axes[0].axhline(level, color="black", linewidth=0.6)
        axes[1].set_xlabel("True features a side")
    figure.set_figwidth(9)
    one_legend(figure, grid[0, 0])
    n, p = table.loc[0, ["samples", "features"]]
    caption = f"Figure 4: {p:,} genetic features of {n:,} people against Gaussian traits. {_BARS}"
    save_figure(experiment, "figure4", figure, caption)
