"""The demo, run as `make demo` runs it, finds what it planted."""

import re

import bed_reader
import nibabel as nib
import numpy as np
import pandas as pd
import pytest
import yaml
from studies import ROOT, assert_described, genvox, read_tsv, snakemake

from genvox.stats.confounding import suspects


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    snakemake(folder, None, "--cores", "2")
    return folder / "results" / "demo"


@pytest.fixture(scope="module")
def truth(demo):
    return read_tsv(demo / "data" / "truth.tsv").groupby("side")["name"].agg(set)


def test_auto_finds_the_planted_genes_and_regions(demo, truth):
    folder = demo / "analyses" / "sparse"
    assert set(read_tsv(folder / "weights.tsv")["gene"].dropna()) == truth["genetics"]
    assert set(read_tsv(folder / "loadings.tsv")["region"][:4]) == truth["imaging"]
    component = read_tsv(folder / "components.tsv").iloc[0]
    assert 0.2 < component["test_r"] < 0.45 and component["p"] <= 0.01


def test_the_scan_selects_the_planted_genes(demo, truth):
    leads = read_tsv(demo / "analyses" / "loci" / "loci.tsv").query("selected")["lead"]
    genes = set(leads.str.split("_").str[0])
    assert truth["genetics"] <= genes and len(genes) <= len(truth["genetics"]) + 1


def test_only_planted_genes_are_stable(demo, truth):
    """Half of the people and one trait show less than all do, so a gene may be missed."""
    selection = read_tsv(demo / "analyses" / "hippocampus" / "selection.tsv")
    assert set() < set(selection.query("stable")["gene"]) <= truth["genetics"]


def test_the_brain_map_peaks_in_a_planted_region(demo, truth):
    image = nib.load(demo / "analyses" / "sparse" / "figures" / "loadings_1.nii.gz")
    atlas = np.asarray(nib.load(demo / "data" / "atlas.nii.gz").dataobj)
    names = read_tsv(demo / "data" / "labels.tsv").set_index("index")["name"]
    assert names[atlas.flat[np.abs(image.get_fdata()).argmax()]] in truth["imaging"]


def test_every_column_is_described(demo):
    assert_described(demo)


def test_the_scans_have_a_global_factor_alike_hemispheres_sites_and_failures(demo):
    raw = read_tsv(demo / "imaging" / "features.tsv").set_index("sample")
    people = pd.read_csv(demo / "data" / "covariates.csv", index_col="sample").loc[raw.index]
    regressors = pd.get_dummies(people[["age", "sex", "population", "site"]]).to_numpy(float)
    left = raw - regressors @ np.linalg.lstsq(regressors, raw)[0]
    r = left.corr("spearman")["Occipital_L"]
    assert 0.2 < r["Frontal_Mid_R"] < 0.5 < 0.7 < r["Occipital_R"]
    assert (left["Cerebellum_L"] < -5 * left["Cerebellum_L"].std()).sum() == 5
    assert (raw.groupby(people["site"]).mean().std() / raw.std()).mean() > 0.1


def test_qc_meets_every_kind_of_fault_and_siblings_share_a_fold(demo):
    variants, samples = (
        read_tsv(demo / "genetics" / f"{name}.tsv") for name in ("variants", "samples")
    )
    assert variants["status"].nunique() == 5 and samples["status"].nunique() == 3
    folds = read_tsv(demo / "cohort" / "samples.tsv").set_index("sample")["fold"]
    families = pd.read_csv(demo / "data" / "covariates.csv", index_col="sample")["family"]
    assert folds.groupby(families).nunique().max() == 1


def test_population_confounds_until_ancestry_is_regressed_out(demo):
    tests = read_tsv(demo / "cohort" / "confounders.tsv")
    assert "population" in suspects(tests[~tests["adjusted"]])
    page = (demo / "report.html").read_text()
    assert not re.search(r"(Findings|Component \d+) may be confounded", page)


def test_the_saved_model_scores_a_recoded_cohort_as_it_scored_the_first(demo, tmp_path):
    """The same people, with every other variant's alleles swapped and strands flipped."""
    with bed_reader.open_bed(demo / "data" / "cohort.bed") as bed:
        counts, odd = bed.read(), np.arange(bed.sid_count) % 2 == 1
        counts[:, odd] = 2 - counts[:, odd]
        alleles = {"allele_1": np.where(odd, "C", "A"), "allele_2": np.where(odd, "T", "G")}
        bed_reader.to_bed(tmp_path / "new.bed", counts, bed.properties | alleles)
    config = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
    new = {
        "output": "new",
        "genetics": {"path": "new.bed", "qc": config["genetics"]["qc"]},
        "imaging": {"path": str(demo / "imaging" / "features.tsv"), "harmonise": {"site": "site"}},
        "covariates": config["covariates"] | {"path": str(demo / "data" / "covariates.csv")},
    }
    (tmp_path / "new.yaml").write_text(yaml.safe_dump(new))
    genvox("apply", demo / "analyses" / "sparse" / "model.json", "new.yaml", cwd=tmp_path)

    applied = tmp_path / "new" / "applied" / "sparse"
    assert set(read_tsv(applied / "variants.tsv")["match"]) == {"same", "flipped_swapped"}
    first, again = (
        read_tsv(demo / "analyses" / "sparse" / "scores.tsv"),
        read_tsv(applied / "scores.tsv"),
    )
    pd.testing.assert_frame_equal(again, first[again.columns], atol=0.02)
    assert read_tsv(applied / "replication.tsv")["p"][0] == 1e-4
