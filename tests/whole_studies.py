"""Run a study of tables in the test's own process, job after job."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.analyses.fdr import jobs as fdr_jobs
from genvox.analyses.fdr import tables as fdr_tables
from genvox.analyses.scca import jobs, resampling, tables
from genvox.cohort.stage import build_cohort
from genvox.io.atomic import write_json, write_text
from genvox.io.layout import Layout
from genvox.study.config import read_study


def build(folder, x, y, people=None, ancestry=None, imaging=None, **config):
    """The cohort of two arrays, people by features, and of a frame of covariates."""
    folder = Path(folder)
    folder.mkdir(exist_ok=True)
    layout, samples = Layout(folder / "out"), [f"s{k:04}" for k in range(len(x))]
    config |= {"genetics": {"path": "x.tsv"}, "imaging": {"path": "y.tsv", **(imaging or {})}}
    if people is not None:
        people.set_axis(pd.Index(samples, name="sample")).to_csv(folder / "people.csv")
        config["covariates"] = {"path": str(folder / "people.csv"), **config.get("covariates", {})}
    study = read_study({"folds": {"outer": 3, "inner": 3}, **config})
    for part in study.parts:
        write_json(study.part_settings(part), layout.part(part).settings_file)
    for part, values, prefix in ((layout.genetics, x, "snp"), (layout.imaging, y, "t")):
        names = [f"{prefix}{k}" for k in range(values.shape[1])]
        part.store.write_matrix([values.T], np.float64)
        part.store.write_labels(samples, pd.DataFrame({"feature": names}))
    for store in (layout.markers, layout.genome):  # without markers, the features stand in
        store.write_matrix([], np.uint8)
        store.write_labels(samples, pd.DataFrame({"variant": []}))
    write_text("sample_a\tsample_b\n", layout.related)
    pcs = pd.DataFrame(ancestry, None if ancestry is None else samples).add_prefix("PC")
    write_text(pcs.rename_axis("sample").to_csv(sep="\t"), layout.ancestry)
    build_cohort(layout)
    return layout


def run_scca(layout, name):
    analysis = jobs.SparseAnalysis(layout, name)
    work, folds = analysis.spec.work, range(len(analysis.people.inner))
    if work["shortlists"]:
        jobs.screen_once(analysis)
    for fold in folds:
        for chunk in range(work["tuning"]):
            jobs.tune(analysis, fold, chunk)
    for fold in folds:
        jobs.refit(analysis, fold)
    for kind, job in (("permutations", jobs.permute), ("resamples", resampling.resample)):
        for chunk in range(work[kind]):
            job(analysis, chunk)
    tables.summarise(analysis)
    return analysis


def run_fdr(layout, name):
    analysis = fdr_jobs.FdrAnalysis(layout, name)
    for chunk in range(analysis.spec.work["splits"]):
        fdr_jobs.split_and_test(analysis, chunk)
    fdr_tables.summarise(analysis)
    return analysis


def table(analysis, name):
    return pd.read_csv(analysis.part.results / f"{name}.tsv", sep="\t")


def said(part, kind="warnings"):
    return " ".join(json.loads(part.notes.read_text())[kind])


def unkind(seed, n=400, p=400, q=40):
    """SNPs with one large LD block, and traits with a global factor and two failed scans."""
    rng = np.random.default_rng(seed)
    x = rng.binomial(2, 0.3, (n, p)).astype(float)
    x[:, -100:] = np.where(rng.random((n, 100)) < 0.9, x[:, [-1]], x[:, -100:])
    y = 0.8 * rng.standard_normal((n, 1)) + 0.6 * rng.standard_normal((n, q))
    y[:2, q // 2 :] -= 15
    return x, y


def plant(x, y, snps, pattern):
    """Add each SNP's effect, in standard deviations of the SNP, to the first traits."""
    z = (x[:, snps] - x[:, snps].mean(axis=0)) / x[:, snps].std(axis=0)
    return y + z.sum(axis=1)[:, None] * np.pad(pattern, (0, y.shape[1] - len(pattern)))
