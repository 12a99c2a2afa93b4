"""Quality control against plink2, and against its definitions."""

from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genvox.core import matrix
from genvox.core.errors import InputError
from genvox.genetics import bits, kinship
from genvox.genetics.hwe import hwe_p_values
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

BASIC = only(sample_missing=0.05, variant_missing=0.1, hwe=1e-5, maf=0.05)
BASIC_FLAGS = ["--mind", 0.05, "--geno", 0.1, "--hwe", 1e-5, "--maf", 0.05]
EUR, APOE = "1kg-eur-regions/eur_regions.bed", "1kg-apoe/apoe_1mb.bed"


@pytest.fixture(scope="module")
def counts():
    """Missing calls at uneven rates, variants out of HWE, a duplicate and two children."""
    rng = np.random.default_rng(1)
    counts = random_counts(4000, 203)
    counts[::50] = np.where(rng.random((80, 203)) < 0.6, 2 * (counts[::50] > 0), counts[::50])
    counts[:, 10] = counts[:, 11]
    for child in 20, 21:
        counts[:, child] = rng.binomial(1, counts[:, 22:24] / 2).sum(axis=1)
    rates = rng.exponential(0.02, (4000, 1)) + rng.exponential(0.01, 203)
    counts[rng.random(counts.shape) < rates] = np.nan
    return counts


@pytest.fixture(scope="module")
def bed(counts, tmp_path_factory):
    path = tmp_path_factory.mktemp("bed") / "cohort.bed"
    return save_bed(path, counts, chrom=np.repeat([1, 2], 2000))


def assert_as_plink(side, plink2, bed, folder, flags=BASIC_FLAGS):
    flags = [*flags, "--write-snplist", "--write-samples"]
    out = call_plink(plink2, folder / "p", "--bfile", bed.with_suffix(""), *flags)
    assert side.kept() == set(out.with_suffix(".snplist").read_text().split())
    assert side.kept("samples") == set(pd.read_csv(out.with_suffix(".id"), sep="\t")["IID"])


@pytest.mark.parametrize(
    ("ours", "theirs"), [(EUR, EUR), (APOE, APOE), ("1kg-apoe/apoe_1mb.vcf.gz", APOE)]
)
def test_real_genotypes_keep_what_plink_keeps(tmp_path, shared, plink2, ours, theirs):
    side = run_genetics(tmp_path, shared / ours, qc=BASIC)
    assert_as_plink(side, plink2, shared / theirs, tmp_path)


def test_missing_calls_keep_what_plink_keeps(tmp_path, plink2, bed):
    side = run_genetics(tmp_path, bed, qc=BASIC)
    assert set(side.status()) == {"kept", "variant_missing", "hwe", "maf"}
    assert set(side.status("samples")) == {"kept", "sample_missing"}
    assert_as_plink(side, plink2, bed, tmp_path)


def test_only_founders_count_for_frequencies_as_in_plink(tmp_path, plink2, counts):
    bed = save_bed(tmp_path / "f.bed", counts)
    lines = bed.with_suffix(".fam").read_text().splitlines(keepends=True)
    lines[:80] = [line.replace("\t0\t0\t", "\ts100\ts101\t") for line in lines[:80]]
    bed.with_suffix(".fam").write_text("".join(lines))
    assert_as_plink(run_genetics(tmp_path, bed, qc=BASIC), plink2, bed, tmp_path)


def test_a_rate_equal_to_its_threshold_passes(tmp_path, plink2):
    counts = np.tile([0.0, 1, 1, 2], (20, 5))
    counts[0, :2], counts[1, 2:5], counts[2, 2], counts[3], counts[4] = np.nan, np.nan, np.nan, 0, 0
    counts[3, :2], counts[4, 0] = 1, 1
    bed = save_bed(tmp_path / "edge.bed", counts)
    assert_as_plink(run_genetics(tmp_path, bed, qc=BASIC), plink2, bed, tmp_path)


@given(st.tuples(*[st.integers(0, 120)] * 3))
def test_hwe_is_the_exact_sum(table):
    n, rare = sum(table), table[1] + 2 * min(table[0], table[2])
    ways = {
        het: comb(n, het) * comb(n - het, (rare - het) // 2) * 2**het
        for het in range(rare % 2, rare + 1, 2)
    }
    exact = sum(w for w in ways.values() if w <= ways[table[1]]) / sum(ways.values())
    assert hwe_p_values(np.array([table], np.int32))[0] == pytest.approx(exact, rel=1e-9, abs=0)


def test_hwe_within_groups_spares_what_pooling_removes(tmp_path, shared, plink2):
    bed, table = shared / APOE, shared / "1kg-apoe/samples.tsv"
    pooled = run_genetics(tmp_path, bed, qc=only(hwe=1e-5))
    assert (pooled.status() == "hwe").sum() == 985
    assert "hwe_within" in pooled.warnings
    passing = {}
    for name, group in pd.read_csv(table, sep="\t").groupby("superpopulation"):
        group[["sample_id"] * 2].to_csv(tmp_path / "keep", sep=" ", header=False, index=False)
        flags = ["--keep", tmp_path / "keep", "--hwe", 1e-5, "--write-snplist"]
        out = call_plink(plink2, tmp_path / "p", "--bfile", bed.with_suffix(""), *flags)
        passing[name] = set(out.with_suffix(".snplist").read_text().split())
    for groups, expected in ([], set.intersection(*passing.values())), ("EUR", passing["EUR"]):
        within = {"path": table, "column": "superpopulation", "groups": groups}
        assert run_genetics(tmp_path, bed, qc=only(hwe=1e-5, hwe_within=within)).kept() == expected


@pytest.mark.parametrize("data", ["simulated", EUR])
def test_kinship_is_plinks(tmp_path, plink2, bed, request, data, monkeypatch):
    monkeypatch.setattr(kinship, "_PAIRS", 20_000)
    bed = bed if data == "simulated" else request.getfixturevalue("shared") / data
    flags = ["--maf", 0.05, "--make-king-table", "--king-table-filter", 0.0442]
    out = call_plink(plink2, tmp_path / "p", "--bfile", bed.with_suffix(""), *flags)
    theirs = pd.read_csv(out.with_suffix(".kin0"), sep="\t").set_index(["IID2", "IID1"])
    ours = run_genetics(tmp_path, bed, qc=only(maf=0.05, kinship=0.2)).table("related")
    ours = ours.set_index(["sample_a", "sample_b"])["kinship"]
    assert len(ours) > 5
    assert set(ours.index) == set(theirs.index)
    np.testing.assert_allclose(ours, theirs["KINSHIP"].loc[ours.index], atol=1e-6)


def test_planted_relatives_are_removed(tmp_path, bed):
    removed = run_genetics(tmp_path, bed, qc=only(kinship=0.0884)).status("samples") == "kinship"
    assert removed.sum() == 3
    assert removed[["s020", "s021"]].all() and removed[["s010", "s011"]].any()


@given(st.sets(st.sampled_from(list(combinations(range(9), 2))), min_size=1))
def test_no_pair_of_relatives_survives(pairs):
    removed = kinship.relatives_to_remove(*np.array(sorted(pairs)).T, np.zeros(9))
    assert len(removed) == len(set(removed)) < len(set(np.ravel(list(pairs))))
    assert all(a in removed or b in removed for a, b in pairs)


@pytest.mark.parametrize("data", ["simulated", EUR, APOE])
@pytest.mark.parametrize(("r2", "window"), [(0.9, "50"), (0.2, "50"), (0.5, "20kb")])
def test_pruning_keeps_as_many_as_plink(tmp_path, plink2, bed, request, data, r2, window):
    bed = bed if data == "simulated" else request.getfixturevalue("shared") / data
    flags = ["--maf", 0.05, "--indep-pairwise", window, 1, r2]
    call_plink(plink2, tmp_path / "p", "--bfile", bed.with_suffix(""), *flags)
    kb = 20 if "kb" in window else None
    side = run_genetics(tmp_path, bed, qc=only(maf=0.05, ld_r2=r2, ld_window_kb=kb))
    theirs = (tmp_path / "p.prune.in").read_text().split()
    assert len(side.kept()) == pytest.approx(len(theirs), rel=0.02)


@pytest.mark.parametrize("r2", [0.1, 0.5])
def test_pruning_is_the_stated_rule(tmp_path, counts, r2):
    counts = counts[:500][np.nanstd(counts[:500], axis=1) > 0]
    squared = pd.DataFrame(counts.T).corr().to_numpy() ** 2
    major, kept = np.abs(np.nanmean(counts - 1, axis=1)), []
    for j in range(len(counts)):
        kept.append(j)
        for i in [i for i in kept if j - 20 < i < j and squared[i, j] > r2]:
            kept.remove(i if major[i] > major[j] else j)
            if j not in kept:
                break
    side = run_genetics(
        tmp_path, save_bed(tmp_path / "a.bed", counts), qc=only(ld_r2=r2, ld_window=20)
    )
    assert side.kept() == {f"rs{k}" for k in kept}
    assert not any(squared[i, j] > r2 for i, j in combinations(kept, 2) if j - i < 20)


def test_results_ignore_order_threads_and_block_size(tmp_path, counts, bed, monkeypatch):
    first = run_genetics(tmp_path, bed)
    monkeypatch.setattr(matrix, "BLOCK_VALUES", 3000)
    rng = np.random.default_rng(0)
    variants, people = rng.permutation(4000), rng.permutation(203)
    columns = {"variant": [f"rs{k}" for k in variants], "pos": 100 * (variants + 1)}
    samples = [f"s{k:03}" for k in people]
    shuffled = counts[variants][:, people]
    path = save_bed(tmp_path / "b.bed", shuffled, samples, chrom=1 + variants // 2000, **columns)
    second = run_genetics(tmp_path, path, threads=3)
    for name in "variants", "samples", "related":
        pd.testing.assert_frame_equal(first.table(name), second.table(name))
    pd.testing.assert_frame_equal(first.values, second.values)
    rows = [int(name[1:]) for name in first.values.index]
    kept = [int(name[2:]) for name in first.values]
    np.testing.assert_array_equal(first.values, counts[kept][:, rows].T)


@given(st.integers(1, 150), st.integers(0, 2**16))
def test_bit_kernels_agree_with_unpacked_counts(n, seed):
    rng = np.random.default_rng(seed)
    counts = rng.choice([0, 1, 2, np.nan], (300, n))
    counts[:, 0] = np.nan
    words, chosen = bits.as_words(matrix.pack(counts), n), rng.random(n) < 0.7
    expected = [(counts[:, chosen] == copies).sum(axis=1) for copies in range(3)]
    np.testing.assert_array_equal(bits.count_calls(words, bits.people_bits(chosen)).T, expected)
    np.testing.assert_array_equal(bits.count_missing(words)[:n], np.isnan(counts).sum(axis=0))
    for rows in rng.permutation(n), np.flatnonzero(chosen):
        selected = bits.as_bytes(bits.select_people(words, rows), len(rows))
        np.testing.assert_array_equal(selected, matrix.pack(counts[:, rows]))


@pytest.mark.parametrize("name", ["bxd-brain/bxd.bed", "yeast-brem/genotypes.tsv.gz"])
def test_inbred_and_haploid_lines_are_told_which_key_to_turn_off(tmp_path, shared, name):
    with pytest.raises(InputError, match=r"Inbred or haploid.*genetics.qc.hwe: null"):
        run_genetics(tmp_path, shared / name)
    assert len(run_genetics(tmp_path, shared / name, qc={"hwe": None}).values) > 100


def test_kinship_that_would_remove_nearly_everyone_says_why(tmp_path):
    clones = save_bed(tmp_path / "a.bed", np.repeat(random_counts(200, 2), 15, axis=1))
    with pytest.raises(InputError, match=r"whole genome.*genetics.qc.kinship` out"):
        run_genetics(tmp_path, clones, qc={"hwe": None, "kinship": 0.0884})
    kept = run_genetics(tmp_path, clones, qc={"hwe": None})
    assert len(kept.values) == 30 and "identical twins or duplicates" in kept.warnings


def test_kinship_from_a_few_regions_earns_a_warning(tmp_path, shared):
    assert "whole genome" in run_genetics(tmp_path, shared / EUR, qc={"kinship": 0.0884}).warnings


def test_kinship_that_is_mostly_noise_is_not_listed(tmp_path, monkeypatch):
    monkeypatch.setattr("genvox.genetics.qc._MOST_PAIRS", 1000)
    side = run_genetics(tmp_path, save_bed(tmp_path / "a.bed", random_counts(20, 300)))
    assert side.table("related").empty and "too many pairs" in side.remarks


def test_unplaced_variants_earn_a_warning(tmp_path):
    bed = save_bed(tmp_path / "a.bed", random_counts(30, 60), chrom=["0"] * 5 + ["1"] * 25)
    assert "5 variants on chromosome 0" in run_genetics(tmp_path, bed).warnings


def test_a_filter_that_leaves_nothing_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nothing is left.*qc.maf"):
        run_genetics(tmp_path, save_bed(tmp_path / "a.bed", np.zeros((5, 8))))


@pytest.mark.parametrize(
    "text",
    [
        "s003\ns001\nx\n",
        "f s003\nf s001\n",
        "IID,age\ns001,3\ns003,4\n",
        "s001 s001 0 0 1 -9\ns003 s003 0 0 2 -9\n",
        "#FID IID\n0 s001\n0 s003\n",
    ],
)
def test_keep_lists_come_in_any_usual_form(tmp_path, bed, text):
    (tmp_path / "keep").write_text(text)
    side = run_genetics(tmp_path, bed, qc=False, keep=tmp_path / "keep")
    assert list(side.values.index) == ["s001", "s003"]
