"""Figure 5.1 of Wang et al. (2016), with its table."""

import pandas as pd

from genvox.papers.experiment import PUBLISHED, Experiment
from genvox.papers.reports.common import one_legend, over_seeds, panels, save_figure, save_table


def screening(experiment: Experiment, runs: pd.DataFrame) -> None:
    plain = runs[runs["rule"] == "none"].set_index(["snps", "seed"])["seconds"].rename("plain")
    runs = runs.assign(speed_up=runs.join(plain, on=["snps", "seed"])["plain"] / runs["seconds"])
    table = over_seeds(runs, ["snps", "rule"], ["seconds", "speed_up", "rejected"])
    checks = runs.groupby(["snps", "rule"], sort=False).agg(
        {"largest_gap": "max", "converged": "all"}
    )
    table = table.join(checks, on=["snps", "rule"])
    save_table(
        experiment, "figure5_1", table.assign(published_largest_speed_up=PUBLISHED["wang_speed_up"])
    )

    labels = {"seconds": "CPU seconds", "speed_up": "Speed-up over no screening"}
    figure, grid = panels(1, 2, 2.8)
    for ax, (measure, label) in zip(grid[0], labels.items(), strict=True):
        for rule, line in table.groupby("rule", sort=False):
            ax.plot(line["snps"] / 1000, line[measure], marker="o", label=f"screening: {rule}")
        ax.set(xlabel="Thousands of SNPs", ylabel=label, yscale="log")
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter("")
    grid[0, 1].axhline(
        PUBLISHED["wang_speed_up"], color="black", linestyle=":", label="published, at most"
    )
    figure.set_figwidth(9)
    one_legend(figure, grid[0, 1])
    caption = (
        "Figure 5.1 on simulated SNPs. `none` and `edpp` share one solver; `auto` is the default "
        "engine, which is another."
    )
    save_figure(experiment, "figure5_1", figure, caption)


def passes(experiment: Experiment, runs: pd.DataFrame) -> None:
    measures = ["rejected", "missed", "passes_unscreened", "passes", "speed_up"]
    table, published = over_seeds(runs, ["snps"], measures), PUBLISHED["wang_speed_up"]
    save_table(experiment, "passes", table.assign(published_largest_speed_up=published))
    figure, grid = panels(1, 1, 2.8)
    ax, spread = grid[0, 0], table["speed_up_sd"].fillna(0)
    ax.errorbar(table["snps"] / 1000, table["speed_up"], spread, marker="o", label="Algorithm 5.1")
    ax.axhline(published, color="black", linestyle=":", label="published, at most")
    ax.set(xlabel="Thousands of SNPs", ylabel="Work without EDPP over work with it", ylim=(0, None))
    one_legend(figure, ax)
    caption = (
        "Figure 5.1 on simulated SNPs, counted in passes over them. Bars are a standard deviation "
        "over seeds."
    )
    save_figure(experiment, "passes", figure, caption)
