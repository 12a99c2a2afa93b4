"""Dosages and imputation quality, as each imputation program writes them."""

import numpy as np
import pandas as pd
import pysam
import pytest

from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

nan = np.nan
HAPLOTYPES = np.random.default_rng(0).random((6, 4, 2)).round(2)


def save_vcf(folder, records, n=4):
    formats = ["DS,Number=1", *(f"{key},Number=." for key in ("HDS", "AP", "AP1", "AP2", "GP"))]
    lines = [
        "##fileformat=VCFv4.3",
        *(f"##contig=<ID={name}>" for name in ("1", "X")),
        *(
            f'##FILTER=<ID={name},Description="">'
            for name in ("GENOTYPED", "GENOTYPED_ONLY", "Low")
        ),
        *(
            f'##INFO=<ID={k},Number=1,Type=Float,Description="">'
            for k in ("R2", "ER2", "DR2", "INFO")
        ),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
        *(f'##FORMAT=<ID={each},Type=Float,Description="">' for each in formats),
        "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT " + " ".join(f"p{k:02}" for k in range(n)),
        *records,
    ]
    (folder / "a.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
    return folder / "a.vcf"


def as_bcf(vcf):
    bcf = vcf.with_suffix(".bcf")
    with pysam.VariantFile(vcf) as old, pysam.VariantFile(bcf, "wb", header=old.header) as new:
        for record in old:
            new.write(record)
    return bcf


def cell(a, b, layout, haploid):
    fields = {"GT": f"{a:.0f}|{b:.0f}", "DS": f"{a + b:.2f}", "HDS": f"{a},{b}", "AP1": a, "AP2": b}
    fields["GP"] = f"{(1 - a) * (1 - b):.4f},{a + b - 2 * a * b:.4f},{a * b:.4f}"
    if haploid:
        fields = {
            "GT": f"{a:.0f}",
            "DS": a,
            "HDS": a,
            "AP1": a,
            "AP2": ".",
            "GP": f"{1 - a:.2f},{a}",
        }
    return ":".join(str(fields["HDS" if key == "AP" else key]) for key in layout.split(":"))


@pytest.mark.parametrize(
    "layout",
    ["GT:DS:HDS:GP", "GT:HDS", "HDS", "DS:HDS", "GT:AP", "GT:AP1:AP2", "GT:GP", "GP", "DS:GP"],
)
def test_every_field_gives_the_same_dosages(tmp_path, layout):
    records = [
        f"{'1X'[k > 2]} {k + 1} v{k} A C . . . {layout} "
        + " ".join(cell(*pair, layout, k > 2 and i < 2) for i, pair in enumerate(row))
        for k, row in enumerate(HAPLOTYPES)
    ]
    expected = HAPLOTYPES.sum(axis=2)
    expected[3:, :2] = 2 * HAPLOTYPES[3:, :2, 0]
    vcf = save_vcf(tmp_path, records)
    for path in vcf, as_bcf(vcf):
        side = run_genetics(tmp_path, path, qc=False, sex_chromosomes="males_0_2")
        np.testing.assert_allclose(side.values.T, expected, atol=1e-5)
        assert not side.warnings


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("X GT:DS .:0.35 1:1 ./.:0.5 0/1:1", [0.7, 2, 0.5, 1]),
        ("X GT:DS .:0.35 .:0.5 ./.:0.5 0/1:1", [0.7, 1, 0.5, 1]),
        ("X GT:DS .:0.35 .:1.5 0:0.1 0/1:1", [0.35, 1.5, 0.2, 1]),
        ("1 GT:DS .:0.35 0/0:0 ./.:0.5 0/1:1", [0.35, 0, 0.5, 1]),
        ("X GT:DS 1:1.9 0:0.4 0/0:0.1 0/1:1", [1.9, 0.4, 0.1, 1]),
        ("X GT:GP 1:0.1,0.9,0 0:0.8,0.2,0 0/0:1,0,0 0/1:0,1,0", [1.8, 0.4, 0, 1]),
        ("1 GT:GP 0/1:40,0,90 0/0:0,30,300 ./.:0,0,0 1/1:.", [1, 0, nan, 2]),
        ("1 GP 0,0,0 10,0.46,99 0.33,0.33,0.33 .", [nan, 0.9, 1, nan]),
    ],
)
def test_scales_are_told_apart(tmp_path, record, expected):
    chrom, rest = record.split(" ", 1)
    vcf = save_vcf(tmp_path, [f"{chrom} 1 v A C . . . {rest}"])
    side = run_genetics(tmp_path, vcf, qc=False, sex_chromosomes="males_0_2")
    np.testing.assert_allclose(side.values["v"], expected, atol=1e-3)


def test_dosages_on_x_without_a_ploidy_earn_a_warning(tmp_path):
    vcf = save_vcf(tmp_path, ["1 1 u A C . . . DS 0 1 2 1", "X 1 v A C . . . DS 0.9 0.1 1.8 2"])
    assert (
        "not doubled" in run_genetics(tmp_path, vcf, qc=False, sex_chromosomes="males_0_2").warnings
    )
    assert not run_genetics(tmp_path, vcf, qc=False).warnings


SITES = {
    "PASS ER2=0.1;R2=0.8": "kept",
    "GENOTYPED ER2=0.99;R2=0.79": "info",
    "PASS;GENOTYPED DR2=0.9": "kept",
    "PASS DR2=0.1": "info",
    ". INFO=1e-2": "info",
    "GENOTYPED_ONLY .": "kept",
    "GENOTYPED;Low R2=1": "failed_filter",
}


def test_the_reported_quality_is_used_in_every_format(tmp_path, plink2):
    records = [f"1 {k + 1} v{k} A C . {site} GT 0/0 0/1 1/1 0/1" for k, site in enumerate(SITES)]
    vcf = save_vcf(tmp_path, records)
    pgen = call_plink(plink2, tmp_path / "p", "--vcf", vcf, "--make-pgen")
    for path in vcf, as_bcf(vcf), pgen:
        side = run_genetics(tmp_path, path, qc=only(info=0.8))
        assert side.status().tolist() == list(SITES.values()) and not side.warnings
        np.testing.assert_allclose(
            side.table("variants")["info"], [0.8, 0.79, 0.9, 0.1, 0.01, nan, 1]
        )
    assert "2 kept variants are poorly imputed" in run_genetics(tmp_path, vcf, qc=only()).warnings
    assert not run_genetics(tmp_path, vcf, qc=only(info=0)).warnings


def test_without_a_reported_quality_it_is_plinks_mach_r2(tmp_path, plink2):
    counts = random_counts(20, 50)
    mean, shrunk = counts.mean(axis=1, keepdims=True), np.linspace(0.3, 0.9, 20)[:, None]
    rows = (" ".join(f"{x:.3f}" for x in row) for row in mean + shrunk * (counts - mean))
    vcf = save_vcf(tmp_path, [f"1 {k + 1} v{k} A C . . . DS {x}" for k, x in enumerate(rows)], 50)
    flags = ["--vcf", vcf, "dosage=DS", "--export", "bgen-1.2", "--freq", "cols=+machr2"]
    out = call_plink(plink2, tmp_path / "p", *flags)
    theirs = pd.read_csv(out.with_suffix(".afreq"), sep="\t")["MACH_R2"]
    side = run_genetics(tmp_path, out.with_suffix(".bgen"), qc=only(info=0.4))
    np.testing.assert_allclose(side.table("variants")["info"], theirs, atol=1e-3)
    assert (side.status() == "info").tolist() == (theirs < 0.4).tolist()


def test_a_threshold_with_nothing_to_act_on_earns_a_warning(tmp_path):
    bed = save_bed(tmp_path / "a.bed", random_counts(5, 9))
    assert "removes nothing" in run_genetics(tmp_path, bed, qc=only(info=0.8)).warnings
