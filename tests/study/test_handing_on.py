"""Results on their way to other tools and other cohorts."""

import gzip
import hashlib
import json
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from sides import call_plink, run_genetics, save_bed
from sklearn.metrics import roc_auc_score
from studies import assert_described
from whole import Whole

from benchmarks import trial_design
from benchmarks.calibration.scan import strangers
from genvox import InputError
from genvox.core.home import resource
from genvox.core.notes import collect
from genvox.genetics.build import build_of
from genvox.io.atomic import write_json
from genvox.io.saved_model import SavedModel
from genvox.study.config import read_study
from genvox.study.provenance import write_provenance
from genvox.study.replication import apply_model

N, P = 300, 440
CHROM, POS = (1 + np.arange(P) // 20).astype(str), 1 + np.arange(P) % 20 * 30_000
CCA = {"method": "l1", "grid": {"sparsity": 0.7}, "permutations": 0, "resamples": 0}
LASSO = {"method": "lasso", "traits": ["t0", "t5"], "n_lambdas": 15, "min_ratio": 0.2}
CHANGE = {"name": "gain", "before": "t5", "after": "t0"}
FOLDS = {"outer": 2, "inner": 2}


def cohort(folder, seed, swapped=False, **genetics):
    """SNP 10 raises t0 and t1, and SNP 110 lowers t2. SNP 11 is a copy of 10."""
    rng, ids = np.random.default_rng(seed), pd.Index([f"s{k:03}" for k in range(N)], name="IID")
    x = strangers(rng, N, np.full(P, 0.4)).astype(float)
    x[:, 11] = x[:, 10]
    age, y = rng.uniform(20, 80, N), rng.standard_normal((N, 6))
    y += (
        0.02 * age[:, None]
        + np.outer(x[:, 10], [1, 1, 0, 0, 0, 0])
        - np.outer(x[:, 110], np.arange(6) == 2)
    )
    x[rng.random(x.shape) < 0.01] = np.nan
    other = {"variant": [f"v{k}" for k in range(P)], "counted_allele": "G", "other_allele": "A"}
    save_bed(
        folder / "g.bed",
        2 - x.T if swapped else x.T,
        chrom=CHROM,
        pos=POS,
        **other if swapped else {},
    )
    tables = {"y": pd.DataFrame(y).add_prefix("t"), "z": pd.DataFrame({"age": age})}
    for name, table in (tables | {"dx": pd.DataFrame({"dx": 1 * (y[:, 0] > 1.8)})}).items():
        table.set_axis(ids).reset_index().assign(FID=ids).iloc[
            :, np.r_[-1, : table.shape[1] + 1]
        ].to_csv(folder / f"{name}.tsv", sep="\t", index=False)
    return {
        "output": folder / "out",
        "genetics": {"path": folder / "g.bed", "qc": {"kinship": None}, **genetics},
        "imaging": {"path": folder / "y.tsv"},
        "covariates": {"path": folder / "z.tsv"},
        "folds": FOLDS,
    }


def logistic(folder):
    return LASSO | {"method": "logistic", "traits": "dx", "phenotypes": str(folder / "dx.tsv")}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    analyses = {"cca": CCA, "lasso": LASSO | {"traits": ["t0", "t2", CHANGE]}}
    analyses |= {"dx": logistic(folder), "loci": {"method": "scan"}}
    export = {"traits": ["t0", "t2"], "scores": "cca", "transform": "none"}
    return Whole(cohort(folder, 0, build="hg19") | {"analyses": analyses, "export": export})


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    folder = tmp_path_factory.mktemp("second")
    tests = {"method": "univariate", "traits": "dx", "phenotypes": str(folder / "dx.tsv")}
    return Whole(cohort(folder, 1, swapped=True) | {"analyses": {"any": tests}})


def applied(first, name, other):
    with collect() as notes:
        apply_model(
            SavedModel.load(first.layout.analysis(name).results / "model.json"), other.study
        )
    return other.table(f"applied/{name}/replication.tsv"), " ".join(notes.remarks + notes.warnings)


def test_every_column_of_every_kind_of_analysis_is_described(first):
    write_json(first.study.part_settings("report"), first.layout.part("report").settings_file)
    write_provenance(first.layout)
    assert_described(first.layout.root)
    assert json.loads(first.layout.provenance.read_text())["genome_build"] == "GRCh37"


def test_summary_statistics_are_plink2s_and_hold_pruned_variants(first, plink2, tmp_path):
    folder, ours = first.layout.root.parent, first.table("export/t0.tsv.gz")
    files = ["--bfile", folder / "g", "--pheno", folder / "y.tsv", "--covar", folder / "z.tsv"]
    call_plink(plink2, tmp_path / "o", *files, "--glm", "hide-covar", "omit-ref", "cols=+a1freq")
    theirs = pd.read_csv(tmp_path / "o.t0.glm.linear", sep="\t").set_index("ID").loc[ours["rsid"]]
    assert ours["effect_allele"].tolist() == theirs["A1"].tolist()
    tested = theirs["BETA"].notna().to_numpy()  # some builds of plink2 refuse a few sound variants
    assert tested.mean() > 0.9
    ours, theirs = ours[tested], theirs[tested]
    columns = ["beta", "standard_error", "p_value", "n", "effect_allele_frequency"]
    np.testing.assert_allclose(
        ours[columns], theirs[["BETA", "SE", "P", "OBS_CT", "A1_FREQ"]], rtol=1e-3
    )
    pruned = first.table("genetics/variants.tsv").query("status == 'ld_r2'")["variant"]
    assert len(pruned) and set(pruned) <= set(ours["rsid"])


def test_the_metadata_name_the_build_and_say_which_p_values_are_optimistic(first):
    files = first.table("export/files.tsv")
    assert files["trait"].tolist() == ["t0", "t2", "cca score 1"]
    for row in files.itertuples():
        path = first.layout.root / "export" / row.file
        metadata = yaml.safe_load(path.with_name(f"{row.file}-meta.yaml").read_text())
        assert metadata["genome_assembly"] == "GRCh37"
        assert metadata["data_file_md5sum"] == hashlib.md5(path.read_bytes()).hexdigest()
        assert ("optimistic" in metadata["author_notes"]) == row.fitted == ("score" in row.trait)
    assert "optimistic" in first.warnings


def test_the_gwas_catalogs_validator_accepts_them(first):
    if not (validator := os.environ.get("GENVOX_GWAS_SSF") or shutil.which("gwas-ssf")):
        pytest.skip("gwas-sumstats-tools is not installed: set GENVOX_GWAS_SSF")
    path = first.layout.root / "export" / "cca_score_1.tsv.gz"
    done = subprocess.run(
        [validator, "validate", "--min-rows", "100", path], capture_output=True, text=True
    )
    assert done.returncode == 0 and "Data table is valid" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize("name", ["cca", "lasso"])
def test_plink2_reproduces_the_scores_from_the_scoring_file(first, name, plink2, tmp_path):
    path = first.layout.analysis(name).results / "scoring" / "component_1.txt.gz"
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    rows = [line for line in lines if not line.startswith("#")]
    assert "#genome_build=GRCh37" in lines and f"#variants_number={len(rows) - 1}" in lines
    (tmp_path / "w").write_text("\n".join(rows))
    bed = first.layout.root.parent / "g"
    call_plink(
        plink2,
        tmp_path / "o",
        "--bfile",
        bed,
        "--score",
        tmp_path / "w",
        1,
        4,
        6,
        "header",
        "cols=+scoresums",
    )
    theirs = pd.read_csv(tmp_path / "o.sscore", sep="\t")["SCORE1_SUM"]
    known = np.column_stack([np.ones(N), first.people.covariates])
    if name == "lasso":
        applied(first, name, first)
    ours = first.table(f"{'analyses' if name == 'cca' else 'applied'}/{name}/scores.tsv").query(
        "component == 1"
    )
    left = theirs - known @ np.linalg.lstsq(known, theirs)[0]
    np.testing.assert_allclose(ours["genetics_score"], left, atol=1e-4)


def test_a_regression_gives_its_accuracy_in_another_cohort(first, second):
    result = applied(first, "lasso", second)[0].set_index("trait")
    assert result.index.tolist() == ["t0", "t2", "gain"] and (result["p"] < 0.001).all()
    known = np.column_stack([np.ones(N), second.people.covariates])
    y = second.values("imaging")["t2"].to_numpy()
    left = y - known @ np.linalg.lstsq(known, y)[0]
    score = second.table("applied/lasso/scores.tsv").query("component == 2")["genetics_score"]
    assert result.loc["t2", "r"] == pytest.approx(np.corrcoef(left, score)[0, 1])
    assert result.loc["t2", "r2"] == pytest.approx(1 - np.var(left - score) / np.var(left))
    assert result.loc["t2", "r2"] > 0.2
    assert_described(second.layout.root, "applied/lasso")


def test_a_classifier_finds_its_phenotype_through_the_other_study(first, second, tmp_path):
    auc = applied(first, "dx", second)[0]["auc"][0]
    cases = pd.read_csv(second.layout.root.parent / "dx.tsv", sep="\t")["dx"]
    score = second.table("applied/dx/scores.tsv")["genetics_score"]
    assert auc == pytest.approx(roc_auc_score(cases, score)) and auc > 0.65
    with pytest.raises(InputError, match="lacks the trait 'dx'"):
        applied(first, "dx", Whole(cohort(tmp_path, 2)))


def test_loci_replicate_with_other_alleles_and_names_and_only_in_their_direction(
    first, second, tmp_path
):
    result, said = applied(first, "loci", second)
    assert set(result["lead"]) in ({"rs10", "rs110"}, {"rs11", "rs110"})
    assert (result["p"] < 1e-10).all() and "2 of 2 loci replicate" in said
    config = cohort(tmp_path, 1)
    y = pd.read_csv(tmp_path / "y.tsv", sep="\t")
    y.assign(t2=-y["t2"]).to_csv(tmp_path / "y.tsv", sep="\t", index=False)
    turned = applied(first, "loci", Whole(config))[0].set_index("lead")
    assert turned.loc["rs110", "p"] > 0.99 and turned["replicated"].sum() == 1


def test_a_model_of_another_build_is_matched_by_name_alone(first, tmp_path_factory):
    same_names = Whole(cohort(tmp_path_factory.mktemp("a"), 1, build="GRCh38"))
    result, said = applied(first, "loci", same_names)
    assert result["replicated"].all() and "on GRCh37 and this cohort on GRCh38" in said
    with pytest.raises(InputError, match="no variant of the model"):
        applied(first, "loci", Whole(cohort(tmp_path_factory.mktemp("b"), 1, True, build="38")))


def test_saved_models_say_their_kind_in_a_version_that_older_releases_refuse(first):
    saved = {
        name: json.loads((first.layout.analysis(name).results / "model.json").read_text())
        for name in ("cca", "loci")
    }
    assert [each["format_version"] for each in saved.values()] == [1, 3]


@pytest.mark.parametrize(
    ("on", "named", "settings", "build", "warning"),
    [
        ("GRCh37", True, {}, "GRCh37", ""),
        ("GRCh38", False, {}, "GRCh38", ""),
        (
            "GRCh38",
            True,
            {"build": "hg19"},
            "GRCh37",
            "says GRCh37, but well-known variants lie at their GRCh38",
        ),
        ("GRCh38", False, {"genes": "GRCh37"}, "GRCh38", "GRCh37, not GRCh38"),
        ("GRCh38", True, {"genes": "GRCh38"}, "GRCh38", ""),
    ],
)
def test_the_build_is_recognised_and_a_mismatch_is_named(
    tmp_path, on, named, settings, build, warning
):
    marks = pd.DataFrame.from_dict(resource("landmarks"), orient="index")
    ids = (
        {"variant": marks.index}
        if named
        else {"variant": marks["chrom"].to_numpy() + ":" + marks[on].to_numpy(str)}
    )
    x = strangers(np.random.default_rng(0), 30, np.full(len(marks), 0.5)).T
    bed = save_bed(
        tmp_path / "g.bed", x, chrom=marks["chrom"].to_numpy(), pos=marks[on].to_numpy(), **ids
    )
    if genes := settings.get("genes"):
        rows = [
            f"{m['chrom']} {m[genes] - 900} {m[genes] + 900} {m['gene'][0]}"
            for _, m in marks.iterrows()
        ]
        (tmp_path / "genes.txt").write_text("\n".join([*rows, "1 1 200000000 WIDE"]))
        settings = {"genes": tmp_path / "genes.txt"}
    found = run_genetics(tmp_path, bed, qc=False, **settings)
    assert build_of(found.layout) == build
    assert warning in found.warnings and bool(warning) == ("build" in found.warnings)


@pytest.mark.parametrize(
    ("moved", "build", "warning"),
    [
        (20, "GRCh37", "says GRCh37, but 20 of 20 well-known variants lie elsewhere"),
        (8, None, "seems to be GRCh37, but 8 of 20"),
        (1, "GRCh37", ""),
        (20, "hg18", ""),
    ],
)
def test_well_known_variants_on_no_known_build_contradict_the_key(tmp_path, moved, build, warning):
    marks = pd.DataFrame.from_dict(resource("landmarks"), orient="index")
    places = {
        "chrom": marks["chrom"].array,
        "pos": marks["GRCh37"].array - 70_000 * (np.arange(20) < moved),
    }
    x = strangers(np.random.default_rng(0), 30, np.full(len(marks), 0.5)).T
    bed = save_bed(tmp_path / "g.bed", x, variant=marks.index + ":G:A", **places)
    warnings = run_genetics(tmp_path, bed, qc=False, build=build).warnings
    assert warning in warnings and bool(warning) == ("build" in warnings)


def test_real_genotypes_and_gene_lists_show_their_builds(shared, tmp_path):
    lists, bed = shared / "gene-lists", shared / "1kg-apoe" / "apoe_1mb.bed"
    right, wrong = (
        run_genetics(tmp_path, bed, qc=False, genes=lists / name)
        for name in ("glist-hg19", "gencode-hg38.txt.gz")
    )
    assert build_of(right.layout) == "GRCh37" and "build" not in right.warnings
    assert "GRCh38, not GRCh37" in wrong.warnings


@pytest.mark.parametrize(
    ("export", "message"),
    [({}, "needs `traits`, `scores` or both"), ({"scores": "loci"}, "'loci' is no sparse CCA")],
)
def test_an_export_of_nothing_is_refused(export, message):
    sides = {"genetics": {"path": "x"}, "imaging": {"path": "y"}}
    with pytest.raises(InputError, match=message):
        read_study(sides | {"analyses": {"loci": {"method": "scan"}}, "export": export})


@pytest.mark.slow
def test_on_the_trial_true_loci_replicate_and_false_ones_by_chance(shared, tmp_path):
    """Every locus is selected, so that most are false."""
    traits, results = trial_design.abide(shared), []

    def study(folder, draw, swapped, **more):
        folder.mkdir()
        ids = pd.Index([f"s{k:03}" for k in range(len(draw.y))], name="sample")
        places = {name: draw.snps[name].to_numpy() for name in ("chrom", "pos")}
        if swapped:
            places |= {
                "variant": "v" + draw.snps.index.astype(str),
                "counted_allele": "G",
                "other_allele": "A",
            }
        save_bed(folder / "g.bed", 2 - draw.x.T if swapped else draw.x.T, **places)
        for name, values in {"y": draw.y, "z": draw.covariates}.items():
            pd.DataFrame(values, ids).add_prefix(name).to_csv(folder / f"{name}.tsv", sep="\t")
        files = {"imaging": {"path": folder / "y.tsv"}, "covariates": {"path": folder / "z.tsv"}}
        return Whole(
            {
                "output": folder / "out",
                "genetics": {"path": folder / "g.bed", "qc": False},
                **files,
                **more,
            }
        )

    for seed in range(20):
        scenario = ("focal", "spread", "loci", "poly")[seed % 4]
        one = trial_design.draw(traits, scenario, seed, shared)
        other = trial_design.draw(traits, scenario, 100 + seed, shared, like=one)
        found = study(
            tmp_path / f"a{seed}", one, False, analyses={"a": {"method": "scan", "q": 0.999}}
        )
        result = applied(found, "a", study(tmp_path / f"b{seed}", other, True))[0]
        regions = one.regions[result["lead"].str.removeprefix("rs").astype(int)]
        results.append(result.assign(true=np.isin(regions, one.regions[one.causal])))
    rates = pd.concat(results).groupby("true")["replicated"].agg(["mean", "size"])
    print(rates)
    assert rates.loc[True, "mean"] > 0.9
    assert rates.loc[False, "mean"] == pytest.approx(
        0.05, abs=3 * np.sqrt(0.05 * 0.95 / rates.loc[False, "size"])
    )
