"""Scoring files and summary statistics of awkward variants, read by the tools they are for."""

import gzip
import os
import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from sides import call_plink, save_bed, save_sexes, save_traits, save_vcf
from small_cohorts import MALES, TRAIT, N, draw, saved, study
from whole import Whole

from genvox.io.genotypes.scoring import write_scoring_file

NAMINGS = {
    "rsids": ["rs1", "rs2", "rs3", "rs4", "rs5"],
    "none": ["."] * 5,
    "some": ["rs1", ".", "rs3:9:G:A", ".", "rs5"],
    "shared": ["rs1", "rs1", "rs3", ".", "rs5"],
}
CHROM = ["1", "2", "X", "Y", "MT"]


def scoring_file(folder, naming, coding):
    """The file of a model on every kind of chromosome, and the males' scores."""
    x = draw([0.3] * 5, on_x=[False, False, True, True, True])[:, MALES].repeat(2, axis=1)
    bed = save_bed(folder / "g.bed", x, variant=NAMINGS[naming], chrom=CHROM, pos=9_000_000)
    first = study(save_sexes(bed, [True] * N), sex_chromosomes=coding, build="GRCh37")
    weights = pd.Series([1.0, -2, 3, 4, 5], first.values("genetics").columns)
    saved(first, weights)
    path = first.layout.analysis("m").results / "scoring" / "component_1.txt.gz"
    return path, first.values("genetics") @ weights


def plink_scores(plink2, path, folder):
    """By the command in the manual, with the flags that the header names."""
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    header = dict(line[1:].split("=") for line in lines if line.startswith("#") and "=" in line)
    (folder / "w").write_text("\n".join(line for line in lines if not line.startswith("#")))
    flags = ["--bfile", folder / "g", *shlex.split(header.get("plink2_flags", ""))]
    call_plink(
        plink2, folder / "o", *flags, "--score", folder / "w", 1, 4, 6, "header", "cols=+scoresums"
    )
    return pd.read_csv(folder / "o.sscore", sep="\t")["SCORE1_SUM"]


@pytest.mark.parametrize(
    ("naming", "coding"), list(zip(NAMINGS, ["males_0_1", "males_0_2"] * 2, strict=True))
)
def test_plink2_gives_the_scores_under_any_ids_and_coding(tmp_path, plink2, naming, coding):
    path, expected = scoring_file(tmp_path, naming, coding)
    np.testing.assert_allclose(plink_scores(plink2, path, tmp_path), expected, atol=1e-4)
    text = gzip.decompress(path.read_bytes()).decode()
    assert f"#sex_chromosomes={coding}\n" in text and "#pgs_id=m_1\n" in text


def unplaced_file(folder):
    terms = {
        "variant": ["rs0", "rs1"],
        "file_id": ["rs0", "rs1"],
        "chrom": ["1", "0"],
        "pos": [5, 0],
    }
    terms |= {"counted_allele": "A", "other_allele": "G", "coefficient": [1.0, 2.0]}
    write_scoring_file(pd.DataFrame(terms), "u_1", "a=b", "GRCh37", path := folder / "u.txt.gz")
    return path


def test_plink2_finds_its_columns_beside_an_unknown_place(tmp_path, plink2):
    save_bed(tmp_path / "g.bed", x := draw([0.3, 0.4]))
    np.testing.assert_allclose(plink_scores(plink2, unplaced_file(tmp_path), tmp_path), [1, 2] @ x)


def test_the_pgs_catalogs_tool_accepts_scoring_files(tmp_path):
    program = os.environ.get("GENVOX_PGSCATALOG_FORMAT") or shutil.which("pgscatalog-format")
    if not program:
        pytest.skip("pgscatalog-core is not installed: set GENVOX_PGSCATALOG_FORMAT")
    files = [scoring_file(tmp_path, "some", "males_0_1")[0], unplaced_file(tmp_path)]
    (out := tmp_path / "formatted").mkdir()
    done = subprocess.run(
        [program, "-s", *files, "-t", "GRCh37", "-o", out], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    tables = [pd.read_csv(each, sep="\t") for each in out.glob("*.txt.gz")]
    weights = pd.concat(tables).groupby("accession")["effect_weight"].agg(list)
    assert weights.to_dict() == {"m_1": [1, -2, 3, 4, 10], "u_1": [1, 2]}


def export(path, traits=None, **genetics):
    traits = traits or {"t": TRAIT}
    return Whole(
        {
            "output": path.with_name(f"out_{path.name}"),
            "genetics": {"path": path, "qc": False, "build": "GRCh37", **genetics},
            "imaging": {"path": save_traits(path.with_name("y.csv"), **traits)},
            "export": {"traits": list(traits)},
        }
    )


@pytest.mark.parametrize("coding", ["males_0_1", "males_0_2"])
def test_exported_frequencies_count_a_males_x_once_as_plink2_does(tmp_path, plink2, coding):
    x = draw([0.4] * 4, on_x=[False, True, True, False])
    x[2, ~MALES] = np.nan
    bed = save_bed(tmp_path / "g.bed", x, chrom=["1", "X", "Y", "XY"], pos=9_000_000)
    done = export(save_sexes(bed, MALES), sex_chromosomes=coding)
    call_plink(plink2, tmp_path / "o", "--bfile", tmp_path / "g", "--freq")
    theirs = pd.read_csv(tmp_path / "o.afreq", sep="\t").set_index("ID")["ALT_FREQS"]
    ours = done.table("export/t.tsv.gz").set_index("rsid")["effect_allele_frequency"]
    np.testing.assert_allclose(ours[theirs.index], theirs, atol=1e-5)
    metadata = yaml.safe_load((done.layout.root / "export/t.tsv.gz-meta.yaml").read_text())
    assert coding in metadata["author_notes"]


def test_rsids_are_found_within_ids_and_their_lack_earns_a_warning(tmp_path):
    names = ["rs1:100:G:A", "GSA-rs2", "rs3;rs33", "rs4", "rs4", "markers5", "."]
    done = export(save_bed(tmp_path / "g.bed", draw([0.4] * 7), variant=names))
    table = done.table("export/t.tsv.gz")
    assert table["rsid"].fillna("").tolist() == ["rs1", "rs2", "rs3", "rs4", "rs4", "", ""]
    assert table["variant"].tolist()[::5] == ["rs1:100:G:A", "markers5"]
    assert "2 of 7 exported variants have no rsID" in done.warnings


@pytest.mark.parametrize(
    ("source", "name", "known"),
    [
        ("vcf", "g.vcf", True),
        ("vcf", "o.pgen", True),
        ("vcf", "o.traw", False),
        ("bed", "o.pgen", False),
    ],
)
def test_a_variant_id_names_the_reference_first_or_is_left_out(
    tmp_path, plink2, source, name, known
):
    vcf = save_vcf(tmp_path / "g.vcf", x := draw([0.3, 0.8]), ["1 100 rs0 G A", "1 200 rs1 G A"])
    save_bed(tmp_path / "g.bed", x)
    flags = ["--vcf", vcf] if source == "vcf" else ["--bfile", tmp_path / "g"]
    call_plink(plink2, tmp_path / "o", *flags, "--make-pgen", "--export", "A-transpose")
    ids = export(tmp_path / name).table("export/t.tsv.gz")["variant_id"].dropna()
    assert ids.tolist() == ["1_100_G_A", "1_200_G_A"] * known


def test_a_trait_without_tests_gets_no_file_and_the_users_files_stay(tmp_path):
    (own := tmp_path / "out_g.bed/export/notes.txt").parent.mkdir(parents=True)
    own.write_text("mine")
    x, few = draw([0.3, 0.4]), np.where(np.arange(N) < 100, TRAIT, np.nan)
    x[:, :100] = 0
    done = export(save_bed(tmp_path / "g.bed", x), {"t": TRAIT, "few": few})
    assert done.table("export/files.tsv")["trait"].tolist() == ["t"]
    assert not list(own.parent.glob("*few*")) and own.read_text() == "mine"
    assert "No variant could be tested for" in done.warnings
