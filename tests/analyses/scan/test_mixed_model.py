"""The scan's mixed models against GEMMA, generalised least squares and planted truths."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from families import columns, heritable, stock, twins, z_scores
from report_studies import build_study, save_traits, scan_study
from sides import save_bed
from studies import read_tsv

import genvox
from benchmarks.calibration.scan import places, strangers
from genvox.analyses.common.arrays import as_variants
from genvox.analyses.scan import mixed, model
from genvox.analyses.scan.spec import ScanSpec
from genvox.core.matrix import DenseMatrix
from genvox.population.model import Population
from genvox.study.export import export_statistics

pytestmark = pytest.mark.filterwarnings("ignore:The tests are inflated")
X, LITTER = stock(0)
PLACES = places(X.shape[1])
ODD, CAUSE = PLACES["chromosomes"] % 2 == 1, 70
NULL = ~ODD & (PLACES["chromosomes"] != PLACES["chromosomes"][CAUSE])


def traits(seed, q, share=0.0, x=X):
    """Heritable through the odd chromosomes. The cause acts on the first."""
    y = heritable(np.random.default_rng(seed), x[:, ODD], q, 0.6)
    y[:, 0] += share**0.5 * z_scores(x[:, CAUSE])
    return y


@pytest.mark.skipif(not shutil.which("gemma"), reason="GEMMA is not installed")
def test_single_traits_agree_with_gemma_without_the_tested_chromosome(tmp_path):
    """GEMMA fits the heritability again with each SNP, which matters a little at this large one."""
    rng, y = np.random.default_rng(1), traits(1, 1, 0.25)[:, 0]
    age = rng.standard_normal(len(y))
    y = np.where(rng.random(len(y)) < 0.2, np.nan, y + age)
    own = PLACES["chromosomes"] == PLACES["chromosomes"][CAUSE]
    save_bed(tmp_path / "own.bed", X[:, own].T)
    z = z_scores(X[:, ~own])
    for name, values in {"k": z @ z.T / z.shape[1], "c": np.c_[np.ones(len(y)), age]}.items():
        np.savetxt(tmp_path / name, values)
    pd.Series(y).to_csv(tmp_path / "y", header=False, index=False, na_rep="NA")
    command = "gemma -bfile own -p y -k k -c c -lmm 1 -o o"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    theirs = read_tsv(tmp_path / "output" / "o.assoc.txt")

    found = genvox.scan(X, y, covariates=age, transform="none", mixed_model=True, **PLACES)
    ours = np.log10(found.variants["p_focal"][own])
    assert np.corrcoef(ours, np.log10(theirs["p_wald"]))[0, 1] > 0.99
    locus = found.loci.set_index("locus").loc[found.variants["locus"][CAUSE]]
    effect = found.traits.set_index("locus").loc[locus.name]
    row = theirs.iloc[locus["lead"] - own.argmax()]
    assert (effect["beta"], effect["se"]) == pytest.approx((row["beta"], row["se"]), rel=0.08)

    variants, spec = (
        as_variants(X, **PLACES),
        ScanSpec(method="scan", mixed_model=True, transform="none"),
    )
    population, matrix = Population.of_strangers(age[:, None]), DenseMatrix(y[None])
    null = model.prepare(spec, variants, matrix, population, variants).model_of(CAUSE)
    ours = np.log10(null.effects(matrix)(X[:, own].T)["p"][:, 0])
    np.testing.assert_allclose(ours, np.log10(theirs["p_wald"]), rtol=0.08, atol=0.03)


@pytest.mark.parametrize("h2", [0, 0.4])
def test_what_littermates_share_inflates_no_test(h2):
    y = heritable(np.random.default_rng(2), X[:, ODD], 20, h2, 0.25, LITTER)
    found = genvox.scan(X, y, **PLACES).variants[~ODD]
    assert np.mean(found["p_spread"] < 0.1) < 0.2 and np.mean(found["p_focal"] < 0.1) < 0.2


def test_it_is_used_where_it_helps_and_gains_evidence_there():
    gains = []
    for seed in range(3):
        y = traits(seed, 6, 0.15)
        auto, plain = (genvox.scan(X, y, mixed_model=own, **PLACES) for own in (None, False))
        assert auto.mixed_model and not plain.mixed_model
        gains.append(np.log(auto.p[CAUSE]) / np.log(plain.p[CAUSE]))
    assert np.mean(gains) > 1.1 and "any pedigree" in " ".join(auto.notes)
    rng = np.random.default_rng(0)
    y = rng.standard_normal((len(X), 6))
    assert genvox.scan(X, y, **PLACES).mixed_model
    noise = genvox.scan(strangers(rng, len(X), rng.uniform(0.2, 0.8, 1000)), y, **PLACES)
    assert not noise.mixed_model and "not clearly heritable" in " ".join(noise.notes)


@pytest.mark.parametrize("design", ["complete", "missing", "voxels"])
def test_null_p_values_hold_their_level_in_twins(design):
    x, rng = twins(2, 150, 1000)[0], np.random.default_rng(3)
    y = traits(4, 400 if design == "voxels" else 12, 0.5, x)
    if design == "missing":
        y[rng.random(y.shape) < 0.1] = np.nan
    found = genvox.scan(x, y, mixed_model=True, **PLACES)
    assert found.loci["lead"][0] in (CAUSE, CAUSE + 1) and found.traits["feature"][0] == 0
    for test in model.TESTS:  # of 450 variants, half of them in pairs
        assert 0.04 < np.mean(found.variants.loc[NULL, f"p_{test}"] < 0.1) < 0.16, test


def scanned(x, y):
    variants, spec = as_variants(x, **PLACES), ScanSpec(method="scan", mixed_model=True)
    population = Population.of_strangers(np.empty((len(x), 0)))
    ready = model.prepare(spec, variants, DenseMatrix(y.T), population, variants)
    return ready, model.scan_pieces(variants, ready, ready.loci.pieces(len(x)))


@pytest.mark.parametrize("most_exact", [0, 5000])
def test_a_chromosome_has_no_say_in_its_null_model_or_in_others_candidates(monkeypatch, most_exact):
    monkeypatch.setattr(mixed, "_MOST_EXACT", most_exact)
    rng = np.random.default_rng(5)
    x = strangers(rng, 200, rng.uniform(0.2, 0.8, 1000))
    y, other = traits(6, 5, x=x), x.copy()
    other[:, 1:46] = np.digitize(y[:, np.arange(45) % 5] + rng.normal(0, 3, (200, 45)), [-2, 2])
    (first, a), (second, b) = scanned(x, y), scanned(other, y)
    np.testing.assert_allclose(a["evidence"][0, 0], b["evidence"][0, 0], rtol=1e-3)
    assert not np.allclose(a["evidence"][500:], b["evidence"][500:], rtol=1e-2)
    np.testing.assert_allclose(
        a["z"][a["chosen"] >= 50].sum(0), b["z"][b["chosen"] >= 50].sum(0), atol=1e-2
    )
    assert first.null.kind == second.null.kind == (mixed.EXACT if most_exact else mixed.POLYGENIC)


def test_a_large_cohort_gains_from_polygenic_predictions(monkeypatch):
    monkeypatch.setattr(mixed, "_MOST_EXACT", 0)
    rng = np.random.default_rng(7)
    x = strangers(rng, 1500, rng.uniform(0.2, 0.8, 1000))
    y = traits(8, 8, 0.1, x)
    y[rng.random(y.shape) < 0.03] = np.nan
    auto, plain = (
        genvox.scan(x, y, mixed_model=own, transform="none", **PLACES) for own in (None, False)
    )
    assert auto.mixed_model and np.log(auto.p[CAUSE]) < 1.15 * np.log(plain.p[CAUSE])
    assert 0.05 < np.mean(auto.p[NULL] < 0.1) < 0.15
    ours, theirs = (each.traits.iloc[0] for each in (auto, plain))
    assert ours["se"] < 0.93 * theirs["se"]
    assert ours["beta"] == pytest.approx(0.1**0.5 / x[:, CAUSE].std(), abs=3 * ours["se"])


def test_it_needs_two_chromosomes():
    with pytest.warns(UserWarning, match="at least two chromosomes"):
        assert not genvox.scan(X, traits(9, 2), mixed_model=True, ancestry=0).mixed_model


def test_a_study_agrees_with_python_however_it_is_cut(tmp_path):
    y = traits(10, 4, 0.2)
    imaging, genes = save_traits(tmp_path, y, list("abcd")), "1 1 2000000 BIG\n"
    analysis = scan_study(tmp_path, X, imaging, columns(X), genes, jobs=3)
    ours = read_tsv(analysis.part.results / "variants.tsv.gz")["p_focal"]
    expected = genvox.scan(X, y, **PLACES).variants["p_focal"]
    assert analysis.ready.null.kind == mixed.EXACT
    np.testing.assert_allclose(np.log(ours), np.log(expected), rtol=1e-2, atol=1e-3)


def test_an_export_has_the_effects_of_the_scans_mixed_model(tmp_path):
    genetics = {"path": save_bed(tmp_path / "g.bed", X.T, **columns(X)), "qc": False}
    y = traits(11, 2, 0.3)
    y[::9, 1] = np.nan
    imaging = save_traits(tmp_path, y, ["a", "b"])
    export_statistics(
        layout := build_study(
            tmp_path, genetics, imaging, {"method": "scan"}, export={"traits": "*"}
        )
    )
    found = genvox.scan(X, y, **PLACES)
    leads = found.traits.merge(found.loci[["locus", "lead"]])
    for number, name in enumerate("ab"):
        own = leads[leads["feature"] == number]
        table = read_tsv(layout.root / "export" / f"{name}.tsv.gz").iloc[own["lead"]]
        np.testing.assert_allclose(
            table[["beta", "standard_error"]], own[["beta", "se"]], atol=2e-3
        )
    assert len(leads) and "Linear mixed model" in layout.part("export").section.read_text()
