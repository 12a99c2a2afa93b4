"""Every genotype format against plink2's export, and the rules for unusual records."""

import gzip
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.core.matrix import DenseMatrix, PackedMatrix
from genvox.io.genotypes.vcf import open_vcf
from genvox.study.config import read_study
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

HEADER = "##fileformat=VCFv4.3\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c d\n"
EXPORTS = {
    "c.pgen": ["--make-pgen"],
    "z.pgen": ["--make-pgen", "vzs"],
    "c.bgen": ["--export", "bgen-1.2"],
    "old.bgen": ["--export", "bgen-1.1"],
    "new.bgen": ["--export", "bgen-1.3", "bits=8"],
    "c.vcf": ["--export", "vcf"],
    "c.vcf.gz": ["--export", "vcf", "bgz"],
    "c.bcf": ["--export", "bcf"],
}
DEFAULTS = read_study({"genetics": {"path": "a.vcf"}}).genetics
nan = np.nan


@pytest.fixture
def counts():
    counts = random_counts(300, 23)
    counts[np.random.default_rng(0).random(counts.shape) < 0.03] = nan
    return counts


@pytest.fixture
def bed(tmp_path, counts):
    return save_bed(tmp_path / "a.bed", counts, chrom=np.repeat([2, 10], 150))


@pytest.fixture
def export(tmp_path, plink2, bed):
    def export(name):
        call_plink(plink2, tmp_path / name.split(".")[0], "--bfile", tmp_path / "a", *EXPORTS[name])
        return tmp_path / name

    return export


def save_vcf(folder, *records, header=HEADER):
    (folder / "a.vcf").write_text((header + "\n".join(records) + "\n").replace(" ", "\t"))
    return folder / "a.vcf"


def assert_as_exported(side, plink2, folder, *source, atol=0):
    call_plink(plink2, folder / "x", *source, "--max-alleles", 2, "--export", "A-transpose")
    theirs = pd.read_csv(folder / "x.traw", sep="\t").set_index("SNP")
    assert set(theirs.index) == set(side.values)
    theirs = theirs.loc[side.values.columns].rename(columns=lambda name: name.split("_")[-1])
    assert theirs["ALT"].tolist() == side.features["counted_allele"].tolist()
    assert theirs["POS"].tolist() == side.features["pos"].tolist()
    np.testing.assert_allclose(side.values, 2 - theirs[side.values.index].T, rtol=0, atol=atol)


@pytest.mark.parametrize("name", EXPORTS)
def test_the_same_cohort_gives_the_same_store_in_every_format(tmp_path, counts, bed, export, name):
    first, other = (run_genetics(tmp_path, path, qc=False) for path in (bed, export(name)))
    np.testing.assert_array_equal(first.values.T, counts)
    pd.testing.assert_frame_equal(other.values, first.values)
    pd.testing.assert_frame_equal(other.features, first.features)
    assert isinstance(other.part.store.matrix(), PackedMatrix)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("1kg_phase3_chr21_start.vcf.gz", "--vcf {0} --set-missing-var-ids @:#:$r:$a"),
        ("chr21_phase3_start.pgen", "--pfile {1} vzs"),
        ("example_3chr.bed", "--bfile {1}"),
        ("example_3chr.bgen", "--bgen {0} ref-last --sample {1}.sample"),
    ],
)
def test_format_samples_agree_with_plink(tmp_path, shared, plink2, name, source):
    path = shared / "format-samples" / name
    arguments = [word.format(path, path.with_suffix("")) for word in source.split()]
    assert_as_exported(run_genetics(tmp_path, path, qc=False), plink2, tmp_path, *arguments)


@pytest.mark.parametrize("phased", [False, True])
def test_dosages_survive_every_format(tmp_path, plink2, phased):
    rng = np.random.default_rng(0)
    haplotypes = rng.random((30, 4, 2)).round(3)
    haplotypes[:5] = haplotypes[:5].round()
    dosages = haplotypes.sum(axis=2)
    cells = [[f"{a:.0f}|{b:.0f}:{a + b:.3f}:{a},{b}" for a, b in row] for row in haplotypes]
    records = [f"1 {k + 1} v{k} A C . . . GT:DS:HDS {' '.join(row)}" for k, row in enumerate(cells)]
    keys = "".join(f"##FORMAT=<ID={key},Number=.,Type=Float>\n" for key in ("DS", "HDS"))
    vcf = save_vcf(tmp_path, *records, header=HEADER.replace("#CHROM", keys + "#CHROM"))
    flags = ["--vcf", vcf, "dosage=HDS" if phased else "dosage=DS", "--make-pgen"]
    call_plink(plink2, tmp_path / "d", *flags, "--export", "bgen-1.2")
    for path in vcf, tmp_path / "d.pgen", tmp_path / "d.bgen":
        side = run_genetics(tmp_path, path, qc=only(variant_missing=0))
        assert isinstance(side.part.store.matrix(), DenseMatrix)
        np.testing.assert_allclose(side.values.T, dosages, atol=2e-4)
        maf = 0.5 - np.abs(dosages.mean(axis=1) / 2 - 0.5)
        np.testing.assert_allclose(side.table("variants")["maf"], maf, atol=1e-4)
    flipped = run_genetics(tmp_path, tmp_path / "d.bgen", qc=False, bgen_counted="second")
    np.testing.assert_allclose(flipped.values.T, 2 - dosages, atol=2e-4)
    assert set(flipped.features["counted_allele"]) == {"A"}
    calls = run_genetics(tmp_path, vcf, qc=False, dosages=False)
    np.testing.assert_array_equal(calls.values.T, haplotypes.round().sum(axis=2))


def test_files_split_by_chromosome_may_differ_in_order_and_format(tmp_path, counts, bed, plink2):
    whole = run_genetics(tmp_path, bed, qc=False)
    call_plink(plink2, tmp_path / "ten", "--bfile", tmp_path / "a", "--chr", 10, "--make-pgen")
    samples = list(whole.values.index[::-1])
    two = save_bed(tmp_path / "two.bed", counts[:150, ::-1], samples, chrom="chr2")
    split = run_genetics(tmp_path, [tmp_path / "ten", two], qc=False)
    pd.testing.assert_frame_equal(split.values, whole.values)
    save_bed(two, counts[:150, -2::-1], samples[1:], chrom=2)
    fewer = run_genetics(tmp_path, [tmp_path / "ten.pgen", two], qc=False)
    pd.testing.assert_frame_equal(fewer.values, whole.values.drop("s022"))
    assert "two.bed: lacks 1 people ('s022'), who are left out" in fewer.warnings


def test_calls_and_dosages_follow_the_stated_rules(tmp_path):
    vcf = save_vcf(
        tmp_path,
        "1 1 missing A C . PASS . GT ./. 0/. . 1|0",
        "1 2 ploidy A C . . . GT 0 1 0/1/1 |1|1",
        "1 3 mixed A C . . . GT:DP:DS 0/0:3:0.25 0/1:3:. 1/1 ./.:1:1.5e-1",
        "1 4 haploid A C . . . GT:DS 1:0.75 0:0.25 0/1:1 1/1:2.001",
        "1 5 indel AT A . . . DS 0 1 2 .",
    )
    side = run_genetics(tmp_path, vcf, qc=False)
    expected = [
        [nan, nan, nan, 1],
        [0, 2, nan, 2],
        [0.25, 1, 2, 0.15],
        [1.5, 0.5, 1, 2],
        [0, 1, 2, nan],
    ]
    np.testing.assert_allclose(side.values.T, expected)
    for count in (
        "9 values are dosages (DS); 6 have none",
        "4 haploid",
        "1 calls with more",
        "1 half",
    ):
        assert count in side.remarks


def test_absent_and_repeated_ids_become_unique_labels(tmp_path):
    sites = ["1 . A C", "2 rs1 A C", "2 rs1 A T", "3 rs2 A C", "4 . A C", "4 . A C"]
    vcf = save_vcf(tmp_path, *(f"chr1 {site} . . . GT 0/0 0/1 1/1 0/1" for site in sites))
    side = run_genetics(tmp_path, vcf, qc=False)
    assert list(side.values) == ["1:1:A:C", "1:2:A:C", "1:2:A:T", "rs2", "1:4:A:C", "1:4:A:C#2"]
    assert "5 variants have no ID or share one" in side.remarks


@pytest.mark.parametrize(
    ("name", "statuses", "last"),
    [
        ("passed_body_alt", {"kept": 3, "multiallelic": 5, "symbolic": 18}, [0.05, 1]),
        ("passed_body_chrom", {"kept": 5}, [0.05, 1]),
        ("passed_body_filter", {"kept": 2, "failed_filter": 4}, [0.05, 1]),
        ("passed_body_id", {"kept": 4}, [0.05, 1]),
        ("passed_body_pos", {"kept": 3}, [0.05, 1]),
        ("passed_body_samples", {"kept": 2, "multiallelic": 2, "no_calls": 2}, [1, 1]),
        ("passed_ploidy_000", {"kept": 2}, [0, 1]),
        ("passed_ploidy_001", {"kept": 1, "multiallelic": 2, "chromosome": 1}, [0, 2]),
    ],
)
def test_corner_cases_of_the_specification(tmp_path, shared, name, statuses, last):
    side = run_genetics(tmp_path, shared / f"format-samples/vcf43-valid/{name}.vcf", qc=False)
    assert side.status().value_counts().to_dict() == statuses
    np.testing.assert_allclose(side.values.iloc[:, -1], last)


def test_the_specifications_complex_file_gives_its_dosages(tmp_path, shared):
    path = shared / "format-samples/vcf43-valid/complexfile_passed_000.vcf"
    side = run_genetics(tmp_path, path, qc=False)
    rows = [line.split("\t") for line in path.read_text().splitlines() if line[:2] != "##"]
    usable = [r for r in rows[1:] if r[6] in ("PASS", ".") and set(r[4]) <= set("ACGT.")]
    expected = [[float(cell.split(":")[1]) for cell in row[9:]] for row in usable]
    np.testing.assert_allclose(side.values.loc[rows[0][9:]].T, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("1 2 . A C . . . GT 0/0 0/1", "line 4: does not have one column for each sample"),
        ("1 2 . A C . . . GT 0/0 0/1 0/0 0/0 0/0", "line 4: does not have one column"),
        ("1 2 . A C . . . GT 0/0 0/1 0/0 0/", "line 4: has a genotype that is malformed"),
        ("1 2 . A C . . . GT 0/0 0/2 0/0 0/0", "names an allele the record lacks"),
        ("1 2 . A C . . . DS 0 1 2 3", "not a number from 0 to 2"),
        ("1 2 . A", "line 4: is not a record"),
    ],
)
def test_a_broken_record_is_named(tmp_path, record, message):
    with pytest.raises(InputError, match=message):
        run_genetics(tmp_path, save_vcf(tmp_path, "1 1 . A C . . . GT 0 0 0 0", record), qc=False)


@pytest.mark.parametrize("name", ["a.bed", *EXPORTS])
@pytest.mark.parametrize("cut", [28, 900])
def test_a_truncated_file_is_an_error(tmp_path, bed, export, name, cut):
    path = bed if name == "a.bed" else export(name)
    path.write_bytes(path.read_bytes()[:-cut])
    with pytest.raises(InputError, match=r"truncated|damaged"):
        run_genetics(tmp_path, path, qc=False)


@pytest.mark.parametrize(
    ("name", "ending", "lines"),
    [
        *[("a.bed", ".bim", 1), ("a.bed", ".fam", 1), ("a.bed", ".fam", 4)],
        *[("c.pgen", ".pvar", 1), ("c.pgen", ".psam", 1), ("c.bgen", ".sample", 1)],
    ],
)
def test_a_companion_that_does_not_match_is_an_error(tmp_path, bed, export, name, ending, lines):
    path = bed if name == "a.bed" else export(name)
    other = path.with_suffix(ending)
    other.write_text("".join(other.read_text().splitlines(keepends=True)[:-lines]))
    with pytest.raises(InputError, match=other.name):
        run_genetics(tmp_path, path, qc=False)


def test_text_files_edited_on_windows_are_read(tmp_path, counts, bed, export):
    vcf = export("c.vcf")
    for path in vcf, bed.with_suffix(".bim"), bed.with_suffix(".fam"):
        text = path.read_text().replace("\t", "\t" if path == vcf else "  ") + "\n"
        path.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    for path in bed, vcf:
        np.testing.assert_array_equal(run_genetics(tmp_path, path, qc=False).values.T, counts)


def test_a_genotype_table_gives_the_store_of_its_bed_file(tmp_path, shared):
    folder = shared / "bxd-brain"
    table = run_genetics(
        tmp_path, folder / "genotypes.tsv.gz", qc=False, markers=folder / "markers.tsv"
    )
    pd.testing.assert_frame_equal(
        table.values, run_genetics(tmp_path, folder / "bxd.bed", qc=False).values
    )


def test_a_table_of_other_numbers_needs_qc_off_and_keeps_its_precision(tmp_path):
    path = tmp_path / "x.csv.gz"
    path.write_bytes(gzip.compress(b"id,z,y\nb,-0.123456789012,1\na,7,0\n"))
    assert run_genetics(tmp_path, path, qc=False).values.to_dict("list") == {
        "z": [7, -0.123456789012],
        "y": [0, 1],
    }
    with pytest.raises(InputError, match=r"sample b, column 'z'.*qc: false"):
        run_genetics(tmp_path, path)
    for code in -9, -1, 9:
        path.write_text(f"id,z\na,2\nb,{code}\n")
        with pytest.raises(InputError, match="missing_codes"):
            run_genetics(tmp_path, path, qc=False)


def literal_values(cells):
    calls = [cell.partition(":")[0].replace("|", "/").split("/") for cell in cells]
    given = [cell.partition(":")[2] for cell in cells]
    dosages = [nan if each in ("", ".") else float(each) for each in given]
    pairs = list(zip(calls, dosages, strict=True))
    haploid = [call for call in calls if call in (["0"], ["1"])]
    high = [call for call, dosage in pairs if len(call) == 1 and dosage > 1.005]
    doubled = (
        [] if ["0"] in high or ["1"] in high else haploid + [["."]] * bool(haploid and not high)
    )
    for call, dosage in pairs:
        if len(call) > 2 or (np.isnan(dosage) and "." in call):
            yield nan
        elif np.isnan(dosage):
            yield 2 * call.count("1") / len(call)
        else:
            yield min(2, dosage * (1 + (call in doubled)))


CALLS = st.builds(
    str.join, st.sampled_from("/|"), st.lists(st.sampled_from("01."), min_size=1, max_size=3)
)
DOSAGES = st.just(".") | st.builds(format, st.floats(0, 2), st.sampled_from([".3f", "g", ".2E"]))


@settings(max_examples=150)
@given(st.lists(CALLS | st.builds("{}:{}".format, CALLS, DOSAGES), min_size=4, max_size=4))
def test_any_valid_cells_are_read_as_the_rules_say(tmp_path_factory, cells):
    keys = "GT:DS" if ":" in "".join(cells) else "GT"
    vcf = save_vcf(tmp_path_factory.getbasetemp(), f"1 1 . A C . . . {keys} {' '.join(cells)}")
    (block,) = open_vcf(vcf, DEFAULTS).blocks()
    np.testing.assert_allclose(block.values[0], list(literal_values(cells)), atol=1e-6)


@settings(max_examples=300)
@given(
    st.text("012./|:, e-\r", max_size=24),
    st.sampled_from(["GT", "DS", "GT:DS", "DP:GT", "GP", "GT:HDS"]),
)
def test_any_cells_give_counts_or_an_input_error(tmp_path_factory, cells, keys):
    vcf = save_vcf(tmp_path_factory.getbasetemp(), f"1 1 . A C . . . {keys} 0 0 {cells}")
    with suppress(InputError):
        (block,) = open_vcf(vcf, DEFAULTS).blocks()
        assert not ((block.values < 0) | (block.values > 2)).any()
