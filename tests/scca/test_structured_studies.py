"""The structured methods at full size: on the yeast cross, and within their memory."""

import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from benchmarks.common import measured
from genvox.io.gene_sets import read_gmt

pytestmark = pytest.mark.slow
ROOT = Path(__file__).resolve().parents[2]


def test_the_yeast_example(shared, run_study):
    text = (ROOT / "config" / "examples" / "yeast-structured.yaml").read_text()
    config = yaml.safe_load(text.replace("../shared/data", str(shared)))
    config["analyses"]["pathways"]["grid"]["singletons"] = 0
    kegg = read_gmt(shared / "yeast-brem" / "kegg_pathways.gmt")
    analyses = run_study(config) / "analyses"
    for name in config["analyses"]:
        folds = pd.read_csv(analyses / name / "folds.tsv", sep="\t")
        assert folds["converged"].all() and folds["test_r"].mean() > 0.4

    # A gene is selected exactly when none of its pathways is wholly zero.
    weights = pd.read_csv(analyses / "pathways" / "weights.tsv", sep="\t")
    measured_genes = set(pd.read_csv(shared / "yeast-brem" / "genes.tsv", sep="\t")["gene_id"])
    selected = set(weights.query("side == 'imaging'")["feature"])
    sets = [set(genes) & measured_genes for genes in kegg.values()]
    silenced = set().union(*(genes for genes in sets if not genes & selected))
    assert silenced and set().union(*sets) - silenced <= selected

    clusters = pd.read_csv(analyses / "pursuit" / "clusters.tsv", sep="\t").groupby("cluster")
    assert clusters.size().max() > 1 and (clusters["weight"].std().dropna() < 1e-8).all()


@pytest.mark.parametrize(
    "arguments",
    [
        "benchmarks.l1_cca --wide 811 60000 4950",
        "benchmarks.structured_cca --fit tgl 800 20000 5000",
        "benchmarks.structured_cca --fit agn 800 20000 5000",
    ],
)
def test_large_fits_stay_within_two_gigabytes(arguments, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert measured([sys.executable, "-m", *arguments.split()])[1] < 2
