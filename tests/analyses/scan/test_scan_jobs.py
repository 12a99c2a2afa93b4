"""A scan's jobs, from files to its section of the report."""

import json

import numpy as np
import pandas as pd
import pytest
from sides import save_bed
from studies import read_tsv
from whole import Whole

import genvox
from benchmarks.calibration.scan import places, strangers
from genvox.analyses.scan import jobs
from genvox.analyses.scan.section import scan_section

N, P, CAUSAL = 300, 1200, 130
RNG = np.random.default_rng(0)
X, Y = strangers(RNG, N, RNG.uniform(0.2, 0.8, P)), RNG.standard_normal((N, 8))
PLACES = places(P)


def run(folder, y, **settings):
    ids = pd.Index([f"s{k:03}" for k in range(N)], name="sample")
    save_bed(
        folder / "g.bed", X.T, chrom=PLACES["chromosomes"].astype(str), pos=PLACES["positions"]
    )
    pd.DataFrame(y, ids).add_prefix("t").to_csv(folder / "y.tsv", sep="\t")
    (folder / "genes.txt").write_text(
        "3 410000 430000 NEAR\n3 900000 950000 FAR\n1 1 2000000 BIG\n"
    )
    genetics = {"path": folder / "g.bed", "genes": folder / "genes.txt", "qc": False}
    sides = {"genetics": genetics, "imaging": {"path": folder / "y.tsv"}}
    analyses = {"a": {"method": "scan", **settings}}
    layout = Whole(sides | {"output": folder / "out", "seed": 0, "analyses": analyses}).layout
    return jobs.ScanAnalysis(layout, "a")


@pytest.fixture
def planted():
    return Y + 0.8 * np.outer(X[:, CAUSAL], np.arange(8) == 2)


def section_of(analysis):
    scan_section(analysis)
    return json.loads(analysis.part.section.read_text())


def test_a_study_names_the_locus_and_agrees_with_python(tmp_path, planted):
    analysis = run(tmp_path, planted)
    loci, traits = (read_tsv(analysis.part.results / f"{name}.tsv") for name in ("loci", "traits"))
    top = loci.loc[0, ["chrom", "lead", "nearest_gene", "selected", "genome_wide"]]
    assert top.tolist() == [3, f"rs{CAUSAL}", "NEAR", True, True]
    assert traits.loc[0, ["feature", "selected"]].tolist() == ["t2", True] and traits["beta"][0] > 0
    variants = read_tsv(analysis.part.results / "variants.tsv.gz")
    expected = genvox.scan(X, planted, **PLACES)
    np.testing.assert_allclose(variants["p"], expected.p, rtol=1e-4)
    assert variants["pos"].tolist() == PLACES["positions"].tolist()
    section = section_of(analysis)
    assert f"rs{CAUSAL} near NEAR on chromosome 3" in section["findings"][1]
    assert f"figures/locus_{loci['locus'][0]}.png" in section["figures"]


def test_results_do_not_depend_on_the_cut(tmp_path_factory, planted, monkeypatch):
    monkeypatch.setattr("genvox.core.matrix.BLOCK_VALUES", 100 * N)
    one, many = (run(tmp_path_factory.mktemp("cut"), planted, jobs=count) for count in (1, 30))
    assert len(one.ready.loci.pieces(N)) > 5
    for name in ("variants.tsv.gz", "loci.tsv", "traits.tsv", "credible_sets.tsv"):
        assert (one.part.results / name).read_bytes() == (many.part.results / name).read_bytes()


def test_a_scan_that_finds_nothing_says_what_it_could_have_found(tmp_path):
    analysis = run(tmp_path, Y, q=1e-6)
    assert read_tsv(analysis.part.results / "traits.tsv").empty
    nothing, power = section_of(analysis)["findings"]
    assert "none of the" in nothing and "80% chance" in power
