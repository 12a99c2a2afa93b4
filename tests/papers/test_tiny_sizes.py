"""The tiny size of every paper's config, through the workflow."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from studies import ROOT, read_tsv, snakemake

from genvox.io.layout import Layout
from genvox.papers.config import overlay
from genvox.papers.experiment import open_experiment

pytestmark = pytest.mark.papers
DATA = Path(os.environ.get("GENVOX_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()


def run_paper(folder, paper, **changes):
    config = yaml.safe_load((ROOT / "config" / "papers" / f"{paper}.yaml").read_text())
    snakemake(folder, overlay(config, {"size": "tiny", "output": str(folder / "out"), **changes}))
    return folder / "out" / "tiny"


def figures(out):
    return {path.stem for path in out.glob("*/figures/*.png")}


def assert_arrays_repeat_the_study(out):
    """The further seeds run on arrays, so on the study's own seed the two must agree."""
    on_arrays = open_experiment(Layout(out), "synthetic")
    on_arrays.spec = replace(on_arrays.spec, studies=())
    again = pd.DataFrame(on_arrays.run(**on_arrays.tasks()[0]))
    study = read_tsv(out / "synthetic" / "runs.tsv").query("from_study")
    assert len(study) == len(again) > 0 and not again["from_study"].any()
    for column in ("train_r", "test_r", "auc_u", "auc_v"):
        np.testing.assert_allclose(study[column], again[column], atol=1e-3)


def test_du_tlp(tmp_path):
    out = run_paper(tmp_path, "du-tlp")
    table = read_tsv(out / "synthetic" / "table1.tsv").set_index("method")
    assert len(table) == 6 and table.loc["TLP-SCCA", "published_test_r"] == 0.644
    assert table.loc["L1-SCCA", "test_r"] > 0.2
    assert figures(out) == {"figure1_full_rank", "sensitivity"}
    assert_arrays_repeat_the_study(out)


def test_du_agn(tmp_path):
    out = run_paper(tmp_path, "du-agn")
    assert len(read_tsv(out / "synthetic" / "table2.tsv")) == 4
    assert set(read_tsv(out / "grouping" / "theorem1.tsv")["bound"]) == {"published", "corrected"}
    assert figures(out) == {"figure1_published", "theorem3"}
    assert_arrays_repeat_the_study(out)


def test_chen(tmp_path):
    """The yeast analysis runs from local copies of its sources, or not at all."""
    sources = DATA / "yeast-brem" / "original"
    only = ["prox", "recovery", *["yeast"] * sources.is_dir()]
    out = run_paper(tmp_path, "chen", only=only, experiments={"yeast": {"sources": str(sources)}})
    table = read_tsv(out / "prox" / "table1.tsv")
    assert table["same_printed_digits"].tolist() == (table["layout"] == "corrected").tolist()
    recovery = read_tsv(out / "recovery" / "recovery.tsv").set_index(["design", "latent", "method"])
    assert recovery.loc[("groups", "corrected", "groups"), "cosine_v"] > 0.7
    assert figures(out) == {"figure1", "figure2", *["figure3"] * sources.is_dir()}
    if sources.is_dir():
        selection = read_tsv(out / "yeast" / "selection.tsv")
        assert len(selection) == 5 and selection[["markers", "genes"]].min(axis=None) > 0


def test_gossmann(tmp_path):
    counts = np.random.default_rng(0).binomial(2, 0.3, (150, 120))
    pd.DataFrame(counts).add_prefix("snp").add_prefix("s", axis=0).to_csv(
        tmp_path / "x.tsv", sep="\t", index_label="sample"
    )
    out = run_paper(tmp_path, "gossmann", experiments={"hybrid": {"genetics": {"path": "x.tsv"}}})
    table = read_tsv(out / "gaussian" / "figure2.tsv").query("true_y == 10").set_index("method")
    assert table.index.nunique() == 6
    assert (table.loc["bound 0.01", "tpr"] <= 0.1).all()  # that bound admits one feature
    hybrid = read_tsv(out / "hybrid" / "figure4.tsv").query("rho == 0.9 and method == 'default'")
    assert hybrid["tpr"].min() > 0.9
    assert figures(out) == {"figure2", "figure3", "figure4"}


def test_wang(tmp_path):
    out = run_paper(tmp_path, "wang")
    runs = read_tsv(out / "screening" / "runs.tsv")
    norms = runs.pivot(index="snps", columns="rule", values="last_l1_norm")
    np.testing.assert_allclose(norms["edpp"], norms["none"], rtol=0.02)
    assert runs["converged"].all() and (runs.query("rule == 'edpp'")["rejected"] > 0).all()
    passes = read_tsv(out / "passes" / "passes.tsv")
    assert (passes["speed_up"] > 1).all() and not passes["missed"].any()
    top = read_tsv(out / "cohorts" / "simulated-adni-wgs.tsv")
    assert len(top) == 40 and set(top["cohort"]) == {"simulated"}
    assert top.groupby("trait")["planted_gene"].any().all()


def test_simulated_cohorts(tmp_path):
    out = run_paper(tmp_path, "simulated-cohorts") / "cohorts"
    names = ("adni-vbm", "adni-amyloid", "pnc-connectome")
    tables = [read_tsv(out / f"simulated-{name}.tsv") for name in names]
    assert [set(table["cohort"]) for table in tables] == [{"simulated"}] * 3
    assert tables[0]["train_r"].min() > 0 and tables[1]["train_r"].min() > 0
    assert tables[2]["tested"].min() > 0
