"""Founders, sex chromosomes and the checks of people, against plink2 and planted faults."""

import numpy as np
import pandas as pd
import pytest

from genvox.core.errors import InputError
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

N = 120
MALES = np.arange(N) % 2 == 0
IDS = np.array([f"s{k:03}" for k in range(N)])


def save(folder, counts, sex=2 - MALES, parents=0, **columns):
    bed = save_bed(folder / "a.bed", counts, **columns)
    fam = {"f": IDS, "i": IDS, "pat": parents, "mat": parents, "sex": sex, "phenotype": -9}
    pd.DataFrame(fam).to_csv(bed.with_suffix(".fam"), sep=" ", header=False, index=False)
    return bed


def independent(p, haploid=False, seed=0):
    rng = np.random.default_rng(seed)
    alleles = rng.random((2, p, N)) < rng.uniform(0.2, 0.8, (p, 1))
    return np.where(haploid & MALES, 2.0 * alleles[0], alleles.sum(axis=0))


def plink_table(plink2, folder, ending, *flags):
    out = call_plink(plink2, folder / "p", "--bfile", folder / "a", *flags)
    return pd.read_csv(out.with_suffix(ending), sep="\t")


def plink_maf(plink2, folder, *flags):
    share = plink_table(plink2, folder, ".afreq", "--freq", *flags).set_index("ID")["ALT_FREQS"]
    return np.minimum(share, 1 - share)


def maf_of(side):
    return side.table("variants").set_index("variant")["maf"]


def test_frequencies_on_sex_chromosomes_are_plinks(tmp_path, plink2):
    counts = np.vstack(
        [independent(5), independent(10, True), independent(5), independent(5, True)]
    )
    counts[10:15, ~MALES], counts[5, :9], counts[6, 0] = np.nan, np.nan, 1
    save(tmp_path, counts, chrom=np.repeat(["1", "X", "Y", "XY", "MT"], 5))
    side = run_genetics(tmp_path, tmp_path / "a", qc=only(), sex_chromosomes="males_0_2")
    theirs = plink_maf(plink2, tmp_path)
    np.testing.assert_allclose(maf_of(side)[theirs.index], theirs, atol=1e-5)


@pytest.mark.parametrize(("build", "second"), [("b37", 2_750_000), ("b38", 155_000_000)])
def test_pseudoautosomal_variants_left_on_x_stay_diploid(tmp_path, plink2, build, second):
    """`second` is pseudo-autosomal only in the other build."""
    starts = [100_000, 2_750_000, 50_000_000, 155_000_000, 155_800_000]
    haploid = [start in (second, starts[2]) for start in starts]
    counts = np.vstack([independent(4, each, seed) for seed, each in enumerate(haploid)])
    save(tmp_path, counts, chrom="X", pos=np.repeat(starts, 4) + np.arange(20))
    side = run_genetics(tmp_path, tmp_path / "a", qc=False, sex_chromosomes="males_0_1")
    halved = np.outer(np.repeat(haploid, 4), MALES)
    np.testing.assert_array_equal(side.values.T, counts / (1 + halved))
    theirs = plink_maf(plink2, tmp_path, "--split-par", build)
    np.testing.assert_allclose(maf_of(side), theirs, atol=1e-5)


def test_few_founders_give_way_to_everyone(tmp_path, plink2):
    bed = save(tmp_path, independent(30), parents=np.where(np.arange(N) < 4, "0", "gone"))
    for founders, flags in (None, ["--nonfounders"]), (False, ["--nonfounders"]), (True, []):
        side = run_genetics(tmp_path, bed, qc=only(founders=founders))
        np.testing.assert_allclose(maf_of(side), plink_maf(plink2, tmp_path, *flags), atol=1e-5)
        assert ("founders" in side.warnings) == (founders is None)


def test_ld_is_measured_in_founders_and_not_on_chromosome_0(tmp_path, plink2):
    counts = independent(8)
    counts[1, :60], counts[3, 60:], counts[7] = counts[0, :60], counts[2, 60:], counts[6]
    parents = np.where(np.arange(N) < 60, "0", "s000")
    bed = save(tmp_path, counts[::-1], parents=parents, chrom=[0, 0, 1, 1, 1, 1, 1, 1])
    out = call_plink(
        plink2, tmp_path / "p", "--bfile", tmp_path / "a", "--indep-pairwise", 50, 1, 0.9
    )
    status = run_genetics(tmp_path, bed, qc=only(ld_r2=0.9)).status()
    assert list(status.index[status != "kept"]) == out.with_suffix(".prune.out").read_text().split()
    assert (status != "kept").sum() == 1


def test_a_negative_position_excludes_and_an_unknown_one_is_in_no_gene(tmp_path):
    (tmp_path / "genes").write_text("1 50 500 A\nX 50 500 B\n")
    bed = save(tmp_path, independent(4), chrom=[1, 1, 1, "XY"], pos=[-100, 0, 100, 100])
    settings = {"genes": tmp_path / "genes", "gene_flank_kb": 1, "sex_chromosomes": "males_0_2"}
    table = run_genetics(tmp_path, bed, qc=False, **settings).table("variants")
    assert table["status"].tolist() == ["excluded", "kept", "kept", "kept"]
    assert table["gene"].fillna("").tolist() == ["", "", "A", "B"]


def test_heterozygosity_is_plinks_and_outliers_go_on_request(tmp_path, plink2):
    counts, rng = random_counts(3000, N), np.random.default_rng(1)
    counts[rng.random(counts.shape) < rng.uniform(0, 0.04, N)] = np.nan
    assert not run_genetics(tmp_path, save(tmp_path, counts), qc=only(maf=0.05)).warnings
    counts[:, 3] = np.where(counts[:, 3] == counts[:, 4], counts[:, 3], 1)
    counts[:1200, 7] = 2 * (counts[:1200, 7] > 1)
    side = run_genetics(tmp_path, save(tmp_path, counts), qc=only(maf=0.05))
    theirs = plink_table(plink2, tmp_path, ".het", "--maf", 0.05, "--het")["F"]
    np.testing.assert_allclose(side.table("samples")["inbreeding"], theirs, atol=1e-5)
    assert len(side.values) == N and "('s003', 's007')" in side.warnings
    strict = run_genetics(tmp_path, tmp_path / "a", qc=only(maf=0.05, heterozygosity=3))
    assert set(IDS) - set(strict.values.index) == {"s003", "s007"} and not strict.warnings


@pytest.fixture
def with_x():
    counts = np.vstack([independent(100), independent(150, True, 1)])
    return {"counts": counts, "chrom": ["1"] * 100 + ["X"] * 150}


def test_swapped_samples_are_reported_and_go_on_request(tmp_path, with_x):
    assert not run_genetics(tmp_path, save(tmp_path, **with_x), qc=only()).warnings
    sex = 2 - MALES
    sex[:3] = 2, 1, 0
    side = run_genetics(tmp_path, save(tmp_path, sex=sex, **with_x), qc=only())
    assert "sex of 2 people contradicts their X chromosome ('s000', 's001')" in side.warnings
    assert (side.table("samples")["genetic_sex"] == "male").tolist() == MALES.tolist()
    strict = run_genetics(tmp_path, tmp_path / "a", qc=only(sex=True))
    assert len(side.values) == N and list(strict.values.index) == list(IDS[2:])


def test_x_alone_is_checked_too(tmp_path):
    bed = save(tmp_path, independent(150, True), chrom="X")
    side = run_genetics(
        tmp_path, bed, qc={"kinship": None, "sex": True}, sex_chromosomes="males_0_1"
    )
    assert f"agree in {N} of {N} people" in side.remarks and not side.warnings


def test_recorded_sex_may_come_from_a_table(tmp_path, with_x):
    bed, table = save(tmp_path, sex=0, **with_x), {"path": tmp_path / "sex.csv", "column": "31-0.0"}
    pd.DataFrame({"eid": IDS, "31-0.0": MALES ^ (IDS == "s009")}).astype({"31-0.0": int}).to_csv(
        table["path"]
    )
    with pytest.raises(InputError, match="recorded sex"):
        run_genetics(tmp_path, bed, qc=only(sex=True))
    with pytest.raises(InputError, match="Say which is which"):
        run_genetics(tmp_path, bed, qc=only(sex=True), sex=table)
    side = run_genetics(tmp_path, bed, qc=only(sex=True), sex=table | {"male": 1, "female": 0})
    assert set(IDS) - set(side.values.index) == {"s009"}
