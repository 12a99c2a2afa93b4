"""How often AGN-SCCA's grouping bound and its descent fail."""

import pandas as pd

from genvox.papers.experiment import Experiment
from genvox.papers.reports.common import one_legend, panels, save_figure, save_table


def grouping(experiment: Experiment, runs: pd.DataFrame) -> None:
    sums = dict.fromkeys(["pairs", "violations", "opposed_pairs"], "sum")
    table = runs.groupby(["bound", "lambda"], sort=False).agg(
        {**sums, "largest_ratio": "max", "converged": "mean"}
    )
    save_table(experiment, "theorem1", table.sort_index(ascending=[False, True]).reset_index())


def descent(experiment: Experiment, runs: pd.DataFrame) -> None:
    rose = runs.assign(rose=runs["rises"] > 0).groupby(["step", "lambda"])["rose"]
    table = rose.agg(runs="size", runs_with_a_rise="sum").sort_index(ascending=[False, True])
    save_table(experiment, "theorem3", table.reset_index())

    first = runs.iloc[0]
    shown = runs[(runs[["data", "seed", "beta"]] == first[["data", "seed", "beta"]]).all(axis=1)]
    cases = shown.groupby("lambda")
    figure, grid = panels(1, len(cases), 2.2)
    for ax, (lam, case) in zip(grid[0], cases, strict=True):
        for step, trace in zip(case["step"], case["trace"], strict=True):
            ax.plot(trace, "-" if step == "published" else "--", label=f"{step} step")
        ax.set(title=f"lambda = {lam:g}", xlabel="Iteration")
        if max(abs(trace).max() for trace in case["trace"]) > 10:
            ax.set_yscale("symlog")
            ax.yaxis.set_major_formatter("{x:g}")
    grid[0, 0].set_ylabel("Objective")
    one_legend(figure, grid[0, 0])
    caption = f"Algorithm 1's inner loop on {first['data']}, beta = {first['beta']:g}."
    save_figure(experiment, "theorem3", figure, caption)
