"""Genotypes and tables of relatives as biobanks, variant callers and KING hand them over."""

import logging

import numpy as np
import pandas as pd
import pytest

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.genetics.relatives import listed_pairs
from genvox.io.genotypes.formats import companions, open_all
from genvox.study.config import read_study
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed, save_sexes

nan = np.nan


def spec_of(path):
    return read_study({"genetics": {"path": str(path)}}).genetics


def save_records(folder, records, n):
    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT " + " ".join(
        f"s{k:03}" for k in range(n)
    )
    keys = "##fileformat=VCFv4.2\n##FORMAT=<ID=DS,Number=A,Type=Float>\n"
    (folder / "a.vcf").write_text(keys + "\n".join([header, *records, ""]).replace(" ", "\t"))
    return folder / "a.vcf"


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("GT:AD:DP:GQ 0/0:0,0:0:0 0/0:9,0:9:27 0/1:5,5:10:99", [nan, 0, 1]),
        ("GT:DP 0/0:0 0/0:10 1/1:.", [nan, 0, 2]),
        ("GT:AD:DP 0/0:0,0:. 0/0:0,0:3 0/1", [nan, 0, 1]),
        ("GT:GQ 0/0:0 0/0:20 0/1:0.5", [nan, 0, 1]),
        ("GT:DP:GQ 0/0:0:30 0/0:4:0 0/0:0:0", [0, 0, nan]),
        ("GT:DP 0/0:0 0/0:0 0/0:0", [nan, nan, nan]),
        ("GT:DP 0/0:0 0/1:0 1/1:0", [0, 1, 2]),
        ("GT:DP:DS 0/0:0:0.25 0/1:0:. 1/1:8:2", [0.25, 1, 2]),
    ],
)
def test_a_call_without_reads_is_missing_unless_it_was_imputed(tmp_path, record, expected):
    with collect() as notes:
        (block,) = open_all(spec_of(save_records(tmp_path, [f"1 1 . A C . . . {record}"], 3)))[
            0
        ].blocks()
    np.testing.assert_array_equal(block.values[0], expected)
    assert any("depth" in each for each in notes.remarks) == np.isnan(expected).any()


def test_a_split_record_has_each_alts_calls_and_dosages(tmp_path):
    records = [
        "1 1 . A C,T . . . GT 0/1 0/0 1/1",
        "1 2 . A C,T . . . GT:DS 1/2:0.75,1 2/2:. ./.:.,.",
    ]
    (block,) = open_all(spec_of(save_records(tmp_path, records, 3)))[0].split_blocks()
    np.testing.assert_array_equal(block.values, [[1, 0, 2], [0, 0, 0], [0.75, 0, nan], [1, 2, nan]])
    assert block.variants["counted_allele"].tolist() == ["C", "T", "C", "T"]


@pytest.fixture
def imputed_x(tmp_path):
    """Each haplotype's dosage is the true chance of its allele, so R2 is its variance over pq."""
    chances = np.random.default_rng(0).beta(0.3, 0.3, (6, 400, 2)).round(3)
    males = np.arange(400) % 2 == 0
    records = [
        f"X {9_000_000 + k} v{k} A C . . . GT:DS "
        + " ".join(
            f"{a:.0f}:{a}" if male else f"{a:.0f}/{b:.0f}:{a + b:.3f}"
            for (a, b), male in zip(own, males, strict=True)
        )
        for k, own in enumerate(chances)
    ]
    (tmp_path / "sex").write_text(
        "#IID SEX\n" + "".join(f"s{k:03} {1 + k % 2}\n" for k in range(400))
    )
    return save_records(tmp_path, records, 400), 1 / (0.3 + 0.3 + 1)


@pytest.mark.parametrize("name", ["a.vcf", "o.bgen", "o.pgen"])
def test_males_do_not_raise_the_imputation_quality_on_x(tmp_path, plink2, imputed_x, name):
    vcf, true_r2 = imputed_x
    flags = ["--vcf", vcf, "dosage=DS", "--psam", tmp_path / "sex", "--make-pgen"]
    call_plink(plink2, tmp_path / "o", *flags, "--export", "bgen-1.2")
    (tmp_path / "o.sample").unlink()
    side = run_genetics(tmp_path, tmp_path / name, qc=only(), sex_chromosomes="males_0_2")
    np.testing.assert_allclose(side.table("variants")["info"], true_r2, atol=0.07)
    assert "quality on X" not in side.warnings


def test_without_sex_or_ploidy_the_quality_on_x_earns_a_warning(tmp_path):
    vcf = save_records(tmp_path, ["X 9000000 v A C . . . GT:DS 0/0:0.2 1/1:1.8 0/1:1"], 3)
    side = run_genetics(tmp_path, vcf, qc=only(), sex_chromosomes="males_0_2")
    assert "quality on X is not to be trusted" in side.warnings


def test_males_whom_a_file_counts_as_0_or_1_are_not_halved_again(tmp_path):
    males, rng = np.arange(100) < 50, np.random.default_rng(0)
    x = rng.binomial(2 - males, 0.5, (6, 100)).astype(float)
    bed = save_sexes(
        save_bed(tmp_path / "g.bed", x, chrom="X", pos=9_000_000 + np.arange(6)), males
    )
    for coding, scale in ("males_0_1", 1), ("males_0_2", 1 + males):
        side = run_genetics(tmp_path, bed, qc=False, sex_chromosomes=coding)
        np.testing.assert_array_equal(side.values.T, x * scale)


def test_opening_a_bgen_file_leaves_logging_as_it_was(tmp_path, plink2, monkeypatch):
    save_bed(tmp_path / "g.bed", random_counts(3, 8))
    call_plink(plink2, tmp_path / "o", "--bfile", tmp_path / "g", "--export", "bgen-1.2")
    monkeypatch.setattr(logging.root, "handlers", [])
    assert len(list(open_all(spec_of(tmp_path / "o.bgen"))[0].blocks())) == 1
    assert logging.root.handlers == []


def download(folder, bed, fams):
    counts = random_counts(8, 12)
    for chrom in 1, 2:
        path = save_bed(folder / bed.format(chrom), counts[4 * chrom - 4 : 4 * chrom], chrom=chrom)
        path.with_suffix(".bim").rename(folder / f"ukb_snp_chr{chrom}_v2.bim")
        for name in fams:
            (folder / name).write_text(path.with_suffix(".fam").read_text())
        path.with_suffix(".fam").unlink()
    return counts


@pytest.mark.parametrize(
    ("bed", "fams"),
    [
        ("ukb22418_c{}_b0_v2.bed", [f"ukb22418_c{k}_b0_v2_s488175.fam" for k in (1, 2)]),
        ("ukb22418_c{}_b0_v2.bed", ["ukb22418_c1_b0_v2_s488175.fam", "ukb23158_c2_b0_v1_s1.fam"]),
        ("ukb_cal_chr{}_v2.bed", ["ukb12345_cal_chr1_v2_s488377.fam"]),
    ],
)
def test_uk_biobanks_calls_are_read_under_their_downloaded_names(tmp_path, bed, fams):
    counts = download(tmp_path, bed, fams)
    side = run_genetics(tmp_path, tmp_path / bed.format("{chrom}"), qc=False)
    np.testing.assert_array_equal(side.values.T, counts)


def test_two_downloads_of_the_people_are_not_chosen_between(tmp_path):
    fams = ["ukb22418_c1_b0_v2_s488175.fam", "ukb22418_c1_b0_v2_s488250.fam"]
    download(tmp_path, "ukb22418_c{}_b0_v2.bed", fams)
    with pytest.raises(InputError, match=r"The folder holds .*s488175.fam.*s488250.fam"):
        open_all(spec_of(tmp_path / "ukb22418_c1_b0_v2.bed"))


def test_the_imputed_autosomes_share_a_sample_file_and_x_does_not(tmp_path):
    (sample := tmp_path / "ukb22828_c1_b0_v3_s487160.sample").touch()
    for chrom, expected in ("1", [sample]), ("2", [sample]), ("X", []):
        path = tmp_path / f"ukb22828_c{chrom}_b0_v3.bgen"
        assert companions(path, spec_of(path)) == expected


KIN0 = "FID1 ID1 FID2 ID2 N_SNP HetHet IBS0 Kinship\nf b g c 9 0.3 0.03 0.25\n"
KIN = "FID ID1 ID2 N_SNP Z0 Phi HetHet IBS0 Kinship Error\nf b a 9 1 0 0.3 0.03 0.26 1\n"
PLINK = "#FID1 IID1 FID2 IID2 NSNP HETHET IBS0 KINSHIP\n"


@pytest.mark.parametrize(
    ("files", "families", "pairs", "warning"),
    [
        ({"k.kin0": KIN0, "k.kin": KIN}, "ffg", [(0, 1), (1, 2)], ""),
        ({"k.kin": KIN, "k.kin0": KIN0}, "ffg", [(0, 1), (1, 2)], ""),
        ({"k.kin0": KIN0.partition("\n")[0], "k.kin": KIN}, "ffg", [(0, 1)], ""),
        ({"k.kin0": KIN0}, "ffg", [(1, 2)], "no pairs within families"),
        ({"k.kin0": KIN0}, "efg", [(1, 2)], ""),
        ({"k.kin": KIN}, "ffg", [(0, 1)], "no pairs between families"),
        ({"k.kin0": PLINK, "k.kin": KIN}, "ffg", [], ""),
    ],
)
def test_both_of_kings_tables_are_read_and_a_table_may_be_empty(
    tmp_path, files, families, pairs, warning
):
    for name, text in files.items():
        (tmp_path / name).write_text(text.replace(" ", "\t"))
    people = pd.DataFrame({"sample": list("abc"), "family": list(families)})
    with collect() as notes:
        a, b, _ = listed_pairs(
            str(tmp_path / next(iter(files))), spec_of("g").ids, people, np.arange(3), 0
        )
    assert list(zip(a, b, strict=True)) == pairs
    assert [warning in each for each in notes.warnings] == [True] * bool(warning)


def test_a_study_runs_with_plink2s_table_of_no_relatives(tmp_path):
    (table := tmp_path / "p.kin0").write_text(PLINK.replace(" ", "\t"))
    bed = save_bed(tmp_path / "g.bed", random_counts(30, 40))
    side = run_genetics(tmp_path, bed, qc=only(relatives=table, kinship=0.0884))
    assert len(side.values) == 40 and len(pd.read_csv(side.layout.related, sep="\t")) == 0
