"""A scan's jobs, from files to its section of the report."""

import json

import numpy as np
import pytest
from report_studies import save_traits, scan_study
from studies import read_tsv

import genvox
from benchmarks.calibration.scan import places, strangers
from genvox.analyses.scan.section import scan_section

N, P, CAUSAL = 300, 1200, 130
RNG = np.random.default_rng(0)
X, Y = strangers(RNG, N, RNG.uniform(0.2, 0.8, P)), RNG.standard_normal((N, 8))
PLACES = places(P)


def run(folder, y, **settings):
    variants = {"chrom": PLACES["chromosomes"].astype(str), "pos": PLACES["positions"]}
    genes = "3 410000 430000 NEAR\n3 900000 950000 FAR\n1 1 2000000 BIG\n"
    imaging = save_traits(folder, y, [f"t{k}" for k in range(y.shape[1])])
    return scan_study(folder, X, imaging, variants, genes, **settings)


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
    assert f"rs{CAUSAL} near NEAR on chromosome 3" in section["findings"][0]
    assert (analysis.part.figures / f"locus_{loci['locus'][0]}.pdf").is_file()


def test_results_do_not_depend_on_the_cut(tmp_path_factory, planted, monkeypatch):
    monkeypatch.setattr("genvox.core.matrix.BLOCK_VALUES", 100 * N)
    one, many = (run(tmp_path_factory.mktemp("cut"), planted, jobs=count) for count in (1, 30))
    assert len(one.ready.loci.pieces(N)) > 5
    for name in ("variants.tsv.gz", "loci.tsv", "traits.tsv", "credible_sets.tsv"):
        assert (one.part.results / name).read_bytes() == (many.part.results / name).read_bytes()


def test_a_scan_that_finds_nothing_says_what_it_could_have_found(tmp_path):
    analysis = run(tmp_path, Y, q=1e-6)
    assert read_tsv(analysis.part.results / "traits.tsv").empty
    section = section_of(analysis)
    assert "none is selected" in section["findings"][0] and "80% chance" in section["certainty"][0]
    assert section["headline"].startswith("No locus") and not section["found"]
