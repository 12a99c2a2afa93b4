"""What each method selects in the yeast cross, and Figure 3 of Chen, Liu and Carbonell (2012)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from genvox.io.tables.gene_sets import read_gmt
from genvox.papers.experiment import PUBLISHED, Row
from genvox.papers.reports.common import over_seeds, save_figure, save_table
from genvox.papers.yeast import Yeast
from genvox.report.style import BLUE, GREY, new_figure, shorten
from genvox.stats.enrichment import enrich

_COUNTS = ["markers", "genes", "pathways"]
_SHOWN = 8


def yeast(experiment: Yeast, runs: pd.DataFrame) -> None:
    pathways = read_gmt(experiment.folder / "pathways.gmt")
    measured = pd.read_csv(experiment.folder / "expression.tsv", sep="\t", nrows=0).columns[1:]
    tests, rows = {}, []
    for (method, seed), fit in runs.groupby(["method", "seed"], sort=False):
        tests[method, seed] = enrich(fit.query("side == 'gene'")["feature"], measured, pathways)
        rows.append({"method": method, "seed": seed, **_describe(fit, tests[method, seed])})
    each = pd.DataFrame(rows)
    save_table(experiment, "seeds", each)
    table = over_seeds(each, ["method"], list(each.columns[2:]))
    models = table["method"].str.removesuffix("-rescaled")
    printed = np.array([PUBLISHED["chen_yeast"].get(model, [np.nan] * 3) for model in models])
    for name, values in zip(_COUNTS, printed.T, strict=True):
        table.insert(table.columns.get_loc(name), f"published_{name}", values)
    save_table(experiment, "selection", table)

    enrichment = pd.concat(tests, names=["method", "seed"]).reset_index(["method", "seed"])
    save_table(experiment, "enrichment", enrichment[enrichment["selected"] > 0])
    seed = experiment.spec.seed
    figure = _figure(enrichment[enrichment["seed"] == seed], runs[runs["seed"] == seed])
    caption = (
        "Figure 3 for the first seed. The KEGG pathways most enriched among each method's genes, "
        "in blue where q is at most 0.05, and the clusters of equal weights that pursuit finds."
    )
    save_figure(experiment, "figure3", figure, caption)


def _describe(fit: pd.DataFrame, tests: pd.DataFrame) -> Row:
    markers, genes = (fit[fit["side"] == side] for side in ("marker", "gene"))
    at = np.flatnonzero(tests["pathway"] == PUBLISHED["chen_pathway"])[0]
    return {
        "markers": len(markers),
        "genes": len(genes),
        "pathways": np.sum(tests["selected"] > 0),
        "markers_on_12_and_13": markers["chrom"].isin(["12", "13"]).mean(),
        "terpenoid_genes": tests["selected"][at],
        "terpenoid_q": tests["q"][at],
        "smallest_log10_q": np.log10(tests["q"].min()),
        "clusters": np.sum(genes.query("cluster > 0")["cluster"].value_counts() > 1),
        "converged": float(fit["converged"].all()),
        **fit.filter(["r", "c1", "c2", "theta", "theta2"]).max(),
    }


def _figure(enrichment: pd.DataFrame, runs: pd.DataFrame) -> Figure:
    methods = enrichment.groupby("method", sort=False)
    clustered = runs.query("side == 'gene' and cluster > 0")
    count = len(methods) + bool(len(clustered))
    rows = -(-count // 2)
    figure = new_figure(2.3 * rows, 11)
    axes = (figure.add_subplot(rows, 2, k + 1) for k in range(count))
    for (method, tests), ax in zip(methods, axes, strict=False):
        best = tests.head(_SHOWN)[::-1]
        colours = np.where(best["q"] <= 0.05, BLUE, GREY)
        names = [f"{shorten(p, 36)} ({k})" for p, k in best[["pathway", "selected"]].to_numpy()]
        ax.barh(range(len(best)), -np.log10(best["p"]), color=colours, tick_label=names)
        ax.set(title=method, xlabel="-log10 p")
    for ax in axes:
        clusters = clustered.groupby(["method", "cluster"])["weight"].agg(["size", "mean"])
        ax.stem(clusters["mean"], clusters["size"], basefmt=" ")
        ax.set(title="Clusters", xlabel="Weight", ylabel="Genes")
    return figure
