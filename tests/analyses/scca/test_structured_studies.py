"""The structured methods at full size: on the yeast cross, and within their memory."""

import sys

import pandas as pd
import pytest
import yaml
from studies import ROOT, read_tsv

from benchmarks.common import measured
from genvox.io.tables.gene_sets import read_gmt

pytestmark = pytest.mark.slow


@pytest.fixture
def example(shared):
    text = (ROOT / "config" / "examples" / "yeast-structured.yaml").read_text()
    return yaml.safe_load(text.replace("../shared/data", str(shared)))


def pathways_and_selected(shared, analysis):
    folder = shared / "yeast-brem"
    measured_genes = set(read_tsv(folder / "genes.tsv")["gene_id"])
    sets = [
        set(genes) & measured_genes for genes in read_gmt(folder / "kegg_pathways.gmt").values()
    ]
    return sets, set(read_tsv(analysis / "weights.tsv").query("side == 'imaging'")["feature"])


def test_the_yeast_example(shared, example, run_study):
    analyses = run_study(example) / "analyses"
    for name in example["analyses"]:
        folds = read_tsv(analyses / name / "folds.tsv")
        assert folds["converged"].all() and folds["test_r"].mean() > 0.4
    sets, selected = pathways_and_selected(shared, analyses / "pathways")
    assert 0 < sum(bool(genes & selected) for genes in sets) < len(sets)

    clusters = pd.read_csv(analyses / "pursuit" / "clusters.tsv", sep="\t").groupby("cluster")
    assert clusters.size().max() > 1 and (clusters["weight"].std().dropna() < 1e-8).all()


def test_without_singletons_a_gene_is_selected_unless_a_pathway_of_it_is_zero(
    shared, example, run_study
):
    analysis = example["analyses"]["pathways"] | {"grid": {"genetics_bound": 0.1, "sparsity": 0.7}}
    output = run_study(example | {"analyses": {"whole": analysis}})
    sets, selected = pathways_and_selected(shared, output / "analyses" / "whole")
    silenced = set().union(*(genes for genes in sets if not genes & selected))
    assert silenced and set().union(*sets) - silenced <= selected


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
