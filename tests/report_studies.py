"""Scans of planted effects, from files to the page, in the test's own process."""

from functools import partial

import numpy as np
import pandas as pd
from sides import save_bed

from genvox.analyses.scan import jobs
from genvox.analyses.scan.section import scan_section
from genvox.analyses.scan.tables import summarise
from genvox.cohort.section import cohort_section
from genvox.cohort.stage import build_cohort
from genvox.genetics.ancestry import build_ancestry
from genvox.genetics.section import genetics_section
from genvox.genetics.stage import build_genetics
from genvox.imaging.section import imaging_section
from genvox.imaging.stage import build_imaging, build_plan, extract_batch
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.report.page import write_report
from genvox.study.columns import meaning_in
from genvox.study.config import read_study
from genvox.study.spec import StudySpec


def scan_study(folder, x, imaging, variants, genes, qc=False, **settings):
    """`x` is people by variants, and `variants` has their columns of the .bim file."""
    save_bed(folder / "g.bed", x.T, **variants)
    (folder / "genes.txt").write_text(genes)
    genetics = {"path": folder / "g.bed", "genes": folder / "genes.txt", "qc": qc}
    return scan_files(folder, genetics, imaging, **settings)


def build_study(folder, genetics, imaging, analysis, **more):
    """All stages before the one analysis, whose name is `a`."""
    config = {"genetics": genetics, "imaging": imaging, "seed": 0}
    study = read_study(config | {"analyses": {"a": analysis}} | more)
    layout = Layout(folder / "out")
    for part in [*study.parts, "report"]:
        write_json(study.part_settings(part), layout.part(part).settings_file)
    if study.imaging.features != "table":
        build_plan(layout)
        for number in range(study.imaging.batches):
            extract_batch(layout, number)
    for stage in (build_genetics, build_ancestry, build_imaging, build_cohort):
        stage(layout)
    return layout


def scan_files(folder, genetics, imaging, **settings):
    layout = build_study(folder, genetics, imaging, {"method": "scan", **settings})
    jobs.prepare(jobs.ScanAnalysis(layout, "a"))
    for chunk in range(jobs.ScanAnalysis(layout, "a").spec.jobs):
        jobs.scan_share(jobs.ScanAnalysis(layout, "a"), chunk)
    summarise(analysis := jobs.ScanAnalysis(layout, "a"))
    return analysis


def save_traits(folder, y, names):
    ids = pd.Index([f"s{k:03}" for k in range(len(y))], name="sample")
    pd.DataFrame(np.asarray(y), ids, names).to_csv(folder / "y.tsv", sep="\t")
    return {"path": folder / "y.tsv"}


def report_of(analysis, title=None):
    layout = analysis.layout
    for section in (genetics_section, imaging_section, cohort_section):
        section(layout)
    scan_section(analysis)
    study = layout.part("report").spec(StudySpec)
    write_report(layout, study.parts, 0, False, title, partial(meaning_in, study))
    return layout.report
