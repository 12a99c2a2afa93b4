"""Run a study of tables up to its result tables, in the test's own process."""

import numpy as np
import pandas as pd
from whole_studies import run_fdr, run_scca

from genvox.analyses.families import family_of
from genvox.analyses.regression.jobs import Regression, fit_fold, scan_features
from genvox.analyses.regression.tables import write_fit_tables, write_test_tables
from genvox.analyses.regression.traits import store_traits
from genvox.analyses.scan import jobs as scan_jobs
from genvox.analyses.scan.tables import summarise
from genvox.cohort.cohort import Cohort
from genvox.cohort.stage import build_cohort
from genvox.core.notes import collect
from genvox.core.problems import refuse
from genvox.genetics.ancestry import build_ancestry
from genvox.genetics.stage import build_genetics
from genvox.imaging.stage import build_imaging, build_plan, extract_batch
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.study.check import check
from genvox.study.config import read_study
from genvox.study.export import export_statistics


def run_regression(layout, name):
    store_traits(analysis := Regression(layout, name))
    if analysis.spec.method == "univariate":
        scan_features(analysis, 0, 1)
        write_test_tables(analysis)
        return
    for fold in range(len(analysis.people.inner)):
        fit_fold(analysis, fold, 0, 1)
    write_fit_tables(analysis)


def run_scan(layout, name):
    scan_jobs.prepare(analysis := scan_jobs.ScanAnalysis(layout, name))
    for chunk in range(analysis.spec.jobs):
        scan_jobs.scan_share(analysis, chunk)
    summarise(analysis)


RUN = {"regression": run_regression, "scan": run_scan, "scca": run_scca, "fdr": run_fdr}


class Whole:
    """Paths are relative to the current folder."""

    def __init__(self, config):
        self.study = study = read_study({"output": "out", **config})
        layout = Layout(study.output)
        self.layout, self.checked = layout, check(study)
        refuse(self.checked.problems)
        for part in study.parts:
            write_json(study.part_settings(part), layout.part(part).settings_file)
        with collect() as notes:
            if study.genetics:
                build_genetics(layout)
            if study.imaging:
                if study.imaging.features != "table":
                    build_plan(layout)
                    for number in range(study.imaging.batches):
                        extract_batch(layout, number)
                build_imaging(layout)
            if "cohort" in study.parts:
                build_ancestry(layout)
                build_cohort(layout)
                self.cohort = Cohort.open(layout)
                self.people = self.cohort.people
            for name in study.analyses:
                RUN[family_of(study.analyses[name].method)](layout, name)
            if study.export:
                export_statistics(layout)
        self.remarks, self.warnings = " ".join(notes.remarks), " ".join(notes.warnings)

    def table(self, name):
        text = dict.fromkeys(["sample", "imaging_id"], str)
        return pd.read_csv(self.layout.root / name, sep="\t", dtype=text)

    def values(self, side):
        """A side's raw features, for the people of the cohort."""
        names = self.layout.part(side).store.features()["feature"].tolist()
        return pd.DataFrame(np.array(self.cohort.matrix(side).read().T), self.people.samples, names)
