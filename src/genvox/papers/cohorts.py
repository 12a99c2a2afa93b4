"""The ready configs for ADNI and PNC, each run on a simulated cohort of the same shape."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from genvox.analyses.families import family_of
from genvox.core.home import HOME
from genvox.core.kinds import Settings
from genvox.papers.config import overlay
from genvox.papers.experiment import Experiment, Row, Study
from genvox.papers.spec import CohortsSpec
from genvox.simulate.cohorts import cohort_files, write_cohort
from genvox.study.config_file import read_config

TABLES = {"scca": "folds.tsv", "fdr": "discoveries.tsv", "regression": "selection.tsv"}
"""The table that holds what the papers report, for each family of methods."""

_PREFIX = "simulated-"


class Cohorts(Experiment[CohortsSpec]):
    """Each study is the ready config with its `changes`, and with its data paths redirected."""

    kind = CohortsSpec

    def ready(self, name: str) -> Settings:
        config = read_config(HOME / "config" / "papers" / f"{name}.yaml")
        changed = overlay(config, self.spec.studies[name].changes)
        return dict(_redirected(changed, self.data_folder(_PREFIX + name)))

    def studies(self) -> dict[str, Study]:
        studies = {}
        for name, shape in self.spec.studies.items():
            study, config = _PREFIX + name, self.ready(name)
            tables = [self.table(name, analysis) for analysis in config["analyses"]]
            data = cohort_files(shape, self.data_folder(study))
            studies[study] = Study(self.study_config(study, config), tables, data)
        return studies

    def table(self, name: str, analysis: str) -> Path:
        family = family_of(self.ready(name)["analyses"][analysis]["method"])
        return self.layout(_PREFIX + name).analysis(analysis).results / TABLES[family]

    def write_data(self, study: str) -> None:
        shape = self.spec.studies[study.removeprefix(_PREFIX)]
        write_cohort(shape, self.data_folder(study), self.spec.seed)

    def tasks(self) -> list[Row]:
        return [
            {"study": name, "method": analysis}
            for name in self.spec.studies
            for analysis in self.ready(name)["analyses"]
        ]

    def run(self, study: str, method: str) -> Iterator[Row]:
        """Every fold, every discovery, or each trait's ten best SNPs, marked as simulated."""
        path = self.table(study, method)
        table = pd.read_csv(path, sep="\t", dtype={"chrom": str})
        truth = pd.read_csv(self.data_folder(_PREFIX + study) / "truth.tsv", sep="\t")
        if path.name == TABLES["scca"]:
            weights = pd.read_csv(path.with_name("weights.tsv"), sep="\t")
            snps = weights.query("side == 'genetics'")["feature"]
            table = table[["fold", "train_r", "test_r", "converged"]].assign(
                snps=len(snps), planted_first=snps[:1].isin(truth["variant"]).any()
            )
        elif path.name == TABLES["fdr"]:
            table = table[["side", "feature", "gene", "q", "selected"]]
            table = table.assign(planted_gene=table["gene"].isin(truth["gene"]))
        else:
            table = table.groupby("trait", sort=False).head(10)
            table = table[["trait", "feature", "chrom", "pos", "gene", "frequency"]].assign(
                rank=table.groupby("trait").cumcount() + 1,
                planted_gene=table["gene"].isin(truth["gene"]),
            )
        yield from table.assign(cohort="simulated").to_dict("records")


def _redirected(node: Any, folder: Path) -> Any:
    """A config in which each path under data/ names the file of that name in `folder`."""
    if isinstance(node, dict):
        return {key: _redirected(value, folder) for key, value in node.items()}
    is_path = isinstance(node, str) and node.startswith("data/")
    return str(folder / Path(node).name) if is_path else node
