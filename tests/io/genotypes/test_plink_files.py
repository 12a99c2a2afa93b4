"""PLINK's text exports, files split by chromosome, and a BGEN file's two lists of people."""

import numpy as np
import pandas as pd
import pytest

from genvox.core.errors import InputError
from genvox.study.check import check
from genvox.study.config import read_study
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

COUNTS = random_counts(60, 21)
COUNTS[np.random.default_rng(0).random(COUNTS.shape) < 0.05] = np.nan
COUNTS[5], COUNTS[6] = 0, np.nan
SAMPLES = [f"s{k:03}" for k in range(21)]


@pytest.mark.parametrize(
    ("ending", "flags", "allele"),
    [
        (".ped", ["ped"], "T"),
        (".ped", ["ped"], "ATT"),
        (".ped", ["compound-genotypes"], "T"),
        (".tped", ["tped"], "ATT"),
        (".traw", ["A-transpose"], "T"),
        (".raw", ["A"], "T"),
        (".raw", ["AD", "include-alt"], "ATT"),
    ],
)
def test_text_exports_give_the_counts_of_the_allele_they_name(
    tmp_path, plink2, ending, flags, allele
):
    alleles = np.resize(["A", allele], 60)
    save_bed(tmp_path / "a.bed", COUNTS, counted_allele=alleles)
    out = call_plink(plink2, tmp_path / "t", "--bfile", tmp_path / "a", "--export", *flags)
    side = run_genetics(tmp_path, out.with_suffix(ending), qc=False)
    assert list(side.values) == [f"rs{k}" for k in range(60)] and list(side.values.index) == SAMPLES
    counted = side.features["counted_allele"].to_numpy()
    assert set(counted) <= {"A", allele, "G", "."}
    np.testing.assert_array_equal(side.values, np.where(counted == "G", 2 - COUNTS.T, COUNTS.T))


def test_a_ped_file_follows_plinks_rules(tmp_path):
    (tmp_path / "a.map").write_text("1 rare 10\n1 gone -20\n1 three 30\n1 indel 40\n1 dash 50\n")
    lines = [
        "f a 0 0 1 -9 C C A A A C - - - -",
        "f b 0 0 2 -9 C T A A G G A - A G",
        "g c 0 0 2 -9 0 0 A A A A A A G G",
        "g d 0 0 2 -9 C C A A A A A A G G",
    ]
    (tmp_path / "a.ped").write_text("\n".join(lines))
    side = run_genetics(tmp_path, tmp_path / "a", qc=False)
    assert side.status()[["gone", "three"]].tolist() == ["excluded", "multiallelic"]
    assert side.features["counted_allele"].tolist() == ["T", "-", "A"]
    np.testing.assert_array_equal(
        side.values.T, [[0, 1, np.nan, 0], [2, 1, 0, 0], [np.nan, 1, 0, 0]]
    )
    for last, message in (
        (lines[3][:-2], "line 4: does not have two"),
        (lines[3][:-1] + "0", "one missing"),
    ):
        (tmp_path / "a.ped").write_text("\n".join([*lines[:3], last]))
        with pytest.raises(InputError, match=message):
            run_genetics(tmp_path, tmp_path / "a.ped", qc=False)


def test_a_raw_file_takes_positions_and_is_never_haploid(tmp_path):
    (tmp_path / "a.raw").write_text(
        "FID IID PAT MAT SEX PHENOTYPE a_b_G\nf p 0 0 1 -9 1\nf q 0 0 2 -9 0"
    )
    (tmp_path / "m").write_text("snp chr pos alt ref\na_b 3 70 T G\n")
    side = run_genetics(tmp_path, tmp_path / "a.raw", qc=False, markers=tmp_path / "m")
    assert side.features.iloc[0].tolist() == ["a_b", "3", 70, "G", "T"]
    assert side.values["a_b"].tolist() == [1, 0]


@pytest.fixture
def split(tmp_path):
    for k, chrom in enumerate([1, 2, 10]):
        names = [f"rs{j}" for j in range(20 * k, 20 * k + 20)]
        save_bed(tmp_path / f"chr{chrom}.bed", COUNTS[20 * k :][:20], chrom=chrom, variant=names)
    return tmp_path


@pytest.mark.parametrize("pattern", ["chr{chrom}.bed", "chr*.bed", "chr{chrom}", "chr*"])
def test_a_pattern_stands_for_its_files(split, pattern):
    np.testing.assert_array_equal(run_genetics(split, split / pattern, qc=False).values.T, COUNTS)
    assert len(read_study({"genetics": {"path": split / pattern}}).files) == 9


def test_a_pattern_that_fits_nothing_or_too_much_is_named(split):
    (problem,) = check(read_study({"genetics": {"path": split / "x{chrom}.bed"}})).problems
    assert "no file fits" in problem
    save_bed(split / "chr1_copy.bed", COUNTS[:20])
    assert not run_genetics(split, split / "chr{chrom}.bed", qc=False).warnings
    assert (
        "20 variants stand in two files" in run_genetics(split, split / "*.bed", qc=False).warnings
    )


@pytest.mark.parametrize("dosages", [False, True])
def test_x_may_lack_people_and_have_others(split, dosages):
    values = np.nan_to_num(COUNTS[10:14, :16]) * (0.9 if dosages else 1)
    table = pd.DataFrame(values.T, [*SAMPLES[:5:-1], "extra"], [f"x{k}" for k in range(4)])
    table.rename_axis("IID").to_csv(split / "x.csv")
    (split / "m").write_text("snp chr pos\n" + "".join(f"x{k} X {k + 1}\n" for k in range(4)))
    settings = {
        "markers": split / "m",
        "sex_chromosomes": "males_0_2",
        "qc": only(variant_missing=0.2),
    }
    for paths in [split / "x.csv", split / "chr*.bed"], [split / "chr*.bed", split / "x.csv"]:
        side = run_genetics(split, paths, **settings)
        np.testing.assert_allclose(side.values[table.columns], table.reindex(SAMPLES))
        np.testing.assert_array_equal(side.values["rs40"], COUNTS[40])
        assert side.status("samples")["extra"] == "absent" and "lacks 6 people" in side.remarks


def test_files_of_different_people_are_refused(split):
    save_bed(split / "chr3.bed", COUNTS[:3, :2], ["a", "b"], chrom=3)
    with pytest.raises(InputError, match="holds none of the people"):
        run_genetics(split, split / "chr*.bed", qc=False)


@pytest.mark.parametrize("paste", ["iid", "fid,iid"])
def test_a_sample_file_in_another_order_than_the_bgen_file(tmp_path, plink2, paste):
    bed = save_bed(tmp_path / "a.bed", COUNTS[7:])
    bed.with_suffix(".fam").write_text("".join(f"F {each} 0 0 0 -9\n" for each in SAMPLES))
    flags = ["--bfile", tmp_path / "a", "--export", "bgen-1.2", f"id-paste={paste}"]
    bgen = call_plink(plink2, tmp_path / "c1", *flags).with_suffix(".bgen")
    assert not run_genetics(tmp_path, bgen, qc=False).warnings
    lines = (sample := bgen.with_suffix(".sample")).read_text().splitlines(keepends=True)
    sample.write_text("".join(lines[:2] + lines[:1:-1]))
    side = run_genetics(tmp_path, bgen, qc=False)
    np.testing.assert_array_equal(side.values.T, COUNTS[7:])
    named = run_genetics(
        tmp_path, tmp_path / "c{chrom}.bgen", qc=False, sample_file=tmp_path / "c{chrom}.s*"
    )
    np.testing.assert_array_equal(named.values.T, COUNTS[7:, ::-1])
    assert "another order" in side.warnings and "another order" in named.warnings
    sample.write_text("".join(lines).replace(" s0", " new0"))
    assert not run_genetics(tmp_path, bgen, qc=False).warnings
