"""Genes, regions, sex chromosomes, gene-wise components and ancestry."""

import gzip

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA

from genvox.core.errors import InputError
from genvox.core.matrix import DenseMatrix
from genvox.genetics import pca
from genvox.genetics.ancestry import build_ancestry
from genvox.population import pca as ancestry
from tests.sides import only, random_counts, run_genetics, save_bed

# Variants rs0 to rs59 lie at 100, 200, ... 6000. B lies inside A, and C comes in two pieces.
GENES = [
    (100, 2000, "A"),
    (1000, 1200, "B"),
    (3000, 3100, "C"),
    (3100, 3200, "C"),
    (5000, 5000, "C"),
]
LISTS = {
    "glist": "".join(f"19 {a} {b} {name}\n" for a, b, name in GENES),
    "g.bed": "track name=x\n" + "".join(f"chr19\t{a - 1}\t{b}\t{n}\t0\t+\n" for a, b, n in GENES),
    "g.gtf.gz": "#!build\n"
    + "".join(
        f'chr19\tx\t{kind}\t{a}\t{b + more}\t.\t+\t.\tgene_id "E{a}"; gene_name "{name}";\n'
        for a, b, name in GENES
        for kind, more in (("gene", 0), ("exon", 500))
    ),
    "g.gff3": "".join(f"19\tx\tgene\t{a}\t{b}\t.\t+\t.\tID=g{a};Name={n}\n" for a, b, n in GENES),
    "g.csv": "Gene;End;Start;Chr\n" + "".join(f"{n};{b};{a};19,0\n" for a, b, n in GENES[::-1]),
}


@pytest.fixture
def bed(tmp_path):
    counts = random_counts(60, 40)
    counts[np.random.default_rng(0).random(counts.shape) < 0.02] = np.nan
    (tmp_path / "glist").write_text(LISTS["glist"])
    return save_bed(tmp_path / "a.bed", counts, chrom="chr19")


@pytest.mark.parametrize("name", LISTS)
def test_every_form_of_gene_list_gives_the_same_genes(tmp_path, bed, name):
    (gzip.open if name.endswith("gz") else open)(tmp_path / name, "wb").write(LISTS[name].encode())
    side = run_genetics(tmp_path, bed, qc=False, genes=tmp_path / name)
    expected = ["A"] * 9 + ["B,A"] * 3 + ["A"] * 8 + [""] * 9 + ["C"] * 3 + [""] * 17 + ["C"]
    assert side.features["genes"].fillna("").tolist() == expected + [""] * 10
    assert side.features["gene"].fillna("").tolist()[:50] == [genes[:1] for genes in expected]
    assert "36 lie in no gene and 3 in more than one" in side.remarks
    assert "1 genes have several ranges" in side.remarks


def test_gene_components_are_the_fewest_that_explain_the_share(tmp_path, bed):
    snps = run_genetics(tmp_path, bed, qc=False).values
    side = run_genetics(tmp_path, bed, qc=False, genes=tmp_path / "glist", features="gene_pcs")
    for gene, columns in {"A": range(20), "B": range(9, 12), "C": [29, 30, 31, 49]}.items():
        own = snps.iloc[:, list(columns)].fillna(snps.mean())
        expected = PCA(0.75).fit_transform(((own - own.mean()) / own.std()).fillna(0))
        ours = side.values.filter(like=gene + "_")
        assert list(ours) == [f"{gene}_PC{k + 1}" for k in range(expected.shape[1])]
        np.testing.assert_allclose(ours.abs(), np.abs(expected), atol=1e-9)
    for name, rows in pd.read_parquet(side.part.work / "loadings.parquet").groupby("feature"):
        centred = (snps[rows["variant"]] - rows["mean"].to_numpy()).fillna(0)
        np.testing.assert_allclose(
            centred @ rows["coefficient"].to_numpy(), side.values[name], atol=1e-9
        )


def test_a_gene_with_more_variants_than_people():
    values = random_counts(80, 15)
    values = values[values.std(axis=1) > 0]
    z = (values.T - values.mean(axis=1)) / values.std(axis=1, ddof=1)
    scores = pca.gene_components(values, 0.75).scores
    np.testing.assert_allclose(np.abs(scores.T), np.abs(PCA(0.75).fit_transform(z)), atol=1e-9)
    assert pca.gene_components(np.ones((3, 15)), 0.75).scores.shape == (0, 15)


def test_regions_take_genes_ranges_and_flanks(tmp_path, bed):
    regions = ["b", "chr19:5,900-9,000", "7"]
    settings = {"qc": False, "genes": tmp_path / "glist", "gene_flank_kb": 0.1}
    side = run_genetics(tmp_path, bed, regions=regions, **settings)
    assert side.kept() == {f"rs{k}" for k in [8, 9, 10, 11, 12, 58, 59]}
    assert "No variant lies in '7'" in side.warnings
    with pytest.raises(InputError, match="'CHRNA5' is neither a listed gene"):
        run_genetics(tmp_path, bed, regions="CHRNA5", **settings)


def test_a_gene_list_that_matches_nothing_is_an_error(tmp_path, bed):
    (tmp_path / "glist").write_text("NC_000019 1 9000 A\n")
    with pytest.raises(InputError, match=r"no variant lies in any.*'NC_000019'.*'19'"):
        run_genetics(tmp_path, bed, qc=False, genes=tmp_path / "glist")


def test_a_gene_list_of_another_build_is_noticed(tmp_path, shared):
    bed, lists = shared / "1kg-apoe/apoe_1mb.bed", shared / "gene-lists"
    right = run_genetics(tmp_path, bed, qc=False, genes=lists / "glist-hg19")
    assert right.features.set_index("feature")["gene"]["rs429358"] == "APOE"
    assert not right.warnings
    wrong = run_genetics(tmp_path, bed, qc=False, genes=lists / "gencode-hg38.txt.gz")
    assert "another genome build" in wrong.warnings


def test_yeast_tables_are_placed_and_annotated(tmp_path, shared):
    folder = shared / "yeast-brem"
    files = {"markers": folder / "markers.tsv", "genes": folder / "genes.tsv"}
    side = run_genetics(tmp_path, folder / "genotypes.tsv.gz", qc=False, **files)
    assert side.features.loc[0, ["chrom", "pos", "gene"]].tolist() == ["1", 358, "YAL069W"]
    table = pd.read_csv(folder / "genotypes.tsv.gz", sep="\t", index_col=0)
    np.testing.assert_array_equal(side.values[table.columns], 2 * table)
    assert "haploid" in side.remarks


def test_sex_chromosomes_are_dropped_aloud_or_coded_on_request(tmp_path):
    male = np.arange(200) < 100
    counts = np.tile([0.0, 1, 1, 2], (5, 50))
    counts[1:3, male] = np.tile([0, 2], 50)
    counts[2, ~male], counts[4] = np.nan, np.tile([0, 2], 100)
    bed = save_bed(tmp_path / "a.bed", counts, chrom=["1", "23", "chrY", "25", "chrM"])
    (tmp_path / "glist").write_text("chrX 1 900 G\n")
    side = run_genetics(tmp_path, bed, qc=False)
    assert side.status().tolist() == ["kept"] + ["chromosome"] * 4
    assert "Removed 4 of 5 variants: they are on X, Y or MT" in side.remarks
    with pytest.raises(InputError, match="needs everyone's sex"):
        run_genetics(tmp_path, bed, qc=False, sex_chromosomes="males_0_1")

    bed.with_suffix(".fam").write_text(
        "".join(f"0 s{k:03} 0 0 {2 - male[k]} 0\n" for k in range(200))
    )
    qc = only(sample_missing=0.05, variant_missing=0.1, hwe=1e-5)
    side = run_genetics(tmp_path, bed, qc=qc, sex_chromosomes="males_0_2", genes=tmp_path / "glist")
    np.testing.assert_array_equal(side.values.T, counts)
    assert side.features["chrom"].tolist() == ["1", "X", "Y", "XY", "MT"]
    assert side.features["gene"][1] == "G"
    counts[1:3, male] /= 2
    side = run_genetics(tmp_path, bed, qc=qc, sex_chromosomes="males_0_1")
    np.testing.assert_array_equal(side.values.T, counts)
    assert len(run_genetics(tmp_path, bed, qc=False, autosomes=29).kept()) == 3


def three_ancestries(n_variants, n_people):
    rng = np.random.default_rng(2)
    group = np.arange(n_people) % 5 // 2
    frequencies = rng.uniform(0.3, 0.7, (n_variants, 1)) + rng.normal(0, 0.07, (n_variants, 3))
    return rng.binomial(2, frequencies[:, group].clip(0, 1)).astype(float), group


def test_ancestry_comes_from_the_whole_genome_even_for_one_region(tmp_path):
    counts, group = three_ancestries(3000, 150)
    side = run_genetics(tmp_path, save_bed(tmp_path / "a.bed", counts), regions="1:1-1000")
    build_ancestry(side.layout)
    pcs = side.table("ancestry").set_index("sample")
    assert list(pcs) == [f"PC{k}" for k in range(1, 21)] and side.values.shape == (150, 10)
    leading = pcs[["PC1", "PC2"]]
    assert (leading.groupby(group).transform("mean").var() / leading.var() > 0.9).all()


@pytest.mark.parametrize("exact_people", [3000, 100])
def test_ancestry_components_are_those_of_a_full_svd(monkeypatch, exact_people):
    monkeypatch.setattr(ancestry, "_EXACT_PEOPLE", exact_people)
    counts, _ = three_ancestries(1500, 700)
    z = (counts.T - counts.mean(axis=1)) / counts.std(axis=1)
    left, singular, _ = np.linalg.svd(z, full_matrices=False)
    vectors, shares = ancestry.plain_components(DenseMatrix(counts), 20, seed=1)
    np.testing.assert_allclose(np.abs(vectors[:, :2]), np.abs(left[:, :2]), atol=1e-5)
    np.testing.assert_allclose(shares, (singular**2 / np.sum(singular**2))[:20], rtol=0.01)


def test_krylov_iteration_copes_with_fewer_markers_than_directions(monkeypatch):
    counts = DenseMatrix(three_ancestries(7, 700)[0])
    exact = ancestry.plain_components(counts, 20, seed=1)
    monkeypatch.setattr(ancestry, "_EXACT_PEOPLE", 100)
    np.testing.assert_allclose(
        ancestry.plain_components(counts, 20, seed=1)[0], exact[0], atol=1e-4
    )
