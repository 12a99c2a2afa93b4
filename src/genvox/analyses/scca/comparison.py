"""The sparse CCA analyses of a study side by side, on the folds that they share."""

import pandas as pd

from genvox.analyses.common.tables import read
from genvox.analyses.scca.figures import comparison_figure
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.io.layout import Layout
from genvox.io.tables.table import write_tsv
from genvox.report.section import Section

_COLUMNS = ["test_r", "test_r_sd", "train_r", "p", "genetics_features", "imaging_features"]


def comparison_section(layout: Layout) -> None:
    part = layout.comparison
    analyses = {name: SparseAnalysis(layout, name) for name in part.settings()["analyses"]}

    def first_components(table: str) -> pd.DataFrame:
        tables = {name: read(analysis, table) for name, analysis in analyses.items()}
        return pd.concat(tables, names=["analysis"]).reset_index("analysis").query("component == 1")

    folds = first_components("folds")
    table = first_components("components").set_index("analysis")[_COLUMNS]
    table = table.sort_values("test_r", ascending=False, kind="stable")
    table.insert(0, "method", [analyses[name].spec.method for name in table.index])
    by_fold = folds.pivot(index="fold", columns="analysis", values="test_r")
    shortfall = by_fold.rsub(by_fold[table.index[0]], axis=0)
    table["behind_best"], table["behind_best_sd"] = shortfall.mean(), shortfall.std()
    table["converged"] = folds.groupby("analysis")["converged"].all()
    write_tsv(table.reset_index(), part.results / "methods.tsv")

    best, second = table.iloc[0], table.iloc[1]
    clear = second["behind_best"] > second["behind_best_sd"]
    section = Section("Methods compared", tables={"methods.tsv": "First components, best first"})
    section.findings.append(
        f"On held-out people '{best.name}' does best, with a correlation of {best['test_r']:.2f}. "
        f"'{second.name}' follows at {second['test_r']:.2f}, a gap "
        f"{'larger' if clear else 'no larger'} than its spread over folds."
    )
    caption = "Held-out correlation of each analysis. A line joins the results of one fold."
    section.add_figure(part, "methods", comparison_figure(folds), caption)
    section.save(part)
