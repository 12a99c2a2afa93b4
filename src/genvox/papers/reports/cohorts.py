"""The papers' ADNI and PNC tables in form. Every number of ours is from a simulated cohort."""

import numpy as np
import pandas as pd

from genvox.papers.experiment import PUBLISHED, Experiment
from genvox.papers.reports.common import save_table


def cohorts(experiment: Experiment, runs: pd.DataFrame) -> None:
    tables = {"fold": _correlations, "selected": _discoveries, "rank": _top_ten}
    for study, rows in runs.groupby("study", sort=False):
        summarise = next(tables[key] for key in tables if key in rows and rows[key].notna().any())
        table = summarise(rows)
        table.insert(0, "cohort", "simulated")
        save_table(experiment, f"simulated-{study}", table)


def _correlations(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.groupby(["study", "method"], sort=False).agg(
        train_r=("train_r", "mean"),
        test_r=("test_r", "mean"),
        test_r_sd=("test_r", "std"),
        snps=("snps", "first"),
        planted_first=("planted_first", "first"),
        converged=("converged", "all"),
    )
    printed = [
        PUBLISHED["du_adni"].get(study, {}).get(name, (np.nan, np.nan))
        for study, name in table.index
    ]
    table[["published_adni_train_r", "published_adni_test_r"]] = printed
    return table.reset_index().drop(columns="study")


def _discoveries(rows: pd.DataFrame) -> pd.DataFrame:
    selected = rows["selected"].astype(bool)
    flags = rows.assign(selected=selected, planted=selected & rows["planted_gene"].astype(bool))
    table = flags.groupby(["method", "side"], sort=False).agg(
        tested=("selected", "size"),
        selected=("selected", "sum"),
        in_planted_genes=("planted", "sum"),
    )
    table = table.reset_index()
    return table.assign(published_pnc_selected=table["side"].map(PUBLISHED["gossmann_pnc"]))


def _top_ten(rows: pd.DataFrame) -> pd.DataFrame:
    columns = ["trait", "rank", "chrom", "pos", "feature", "gene", "frequency", "planted_gene"]
    table = rows[columns].astype({"rank": int, "pos": int})
    printed = {
        (t, k): snp
        for t, snps in PUBLISHED["wang_top_ten"].items()
        for k, snp in enumerate(snps, 1)
    }
    keys = zip(table["trait"], table["rank"], strict=True)
    return table.assign(published_adni_snp=[printed.get(key) for key in keys])
