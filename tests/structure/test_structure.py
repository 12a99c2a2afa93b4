"""Groups, graphs and trees, from data, feature tables, files and Python objects."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import squareform

from benchmarks.blocks import planted_blocks
from genvox import InputError
from genvox.core import notes
from genvox.io.tables.gene_sets import read_gmt, read_sets
from genvox.stats.adjust import design_of
from genvox.structure import correlation
from genvox.structure.graphs import build_graph, chain_links
from genvox.structure.groups import build_groups
from genvox.structure.trees import build_tree

SNPS = pd.DataFrame(
    {
        "feature": list("abcdef"),
        "chrom": list("111222"),
        "gene": ["G1", "G1", "G2", None, "G3", "G3"],
        "genes": ["G1", "G1,G2", "G2", None, "G3", "G3"],
    }
)
NOISE = design_of(np.random.default_rng(0).standard_normal((20, 6)))
BLOCKS = design_of(planted_blocks(300, 60, 10, seed=0, active=1, within=0.7, flip=True).x)
BARE = pd.DataFrame({"feature": [f"f{j}" for j in range(60)]})
TENS = [list(range(k, k + 10)) for k in range(0, 60, 10)]


def members(groups):
    return sorted(sorted(part.tolist()) for part in np.split(groups.indices, groups.indptr[1:-1]))


def edges(graph):
    ends = zip(graph.heads.tolist(), graph.tails.tolist(), strict=True)
    return dict(zip(ends, graph.weights.tolist(), strict=True))


def written(folder, name, text):
    (folder / name).write_text(text)
    return str(folder / name)


def test_genes_overlap_and_every_feature_is_covered():
    with notes.collect() as said:
        groups = build_groups(None, SNPS, NOISE)
    assert members(groups) == [[0, 1], [1, 2], [3], [4, 5]] and not groups.disjoint
    np.testing.assert_allclose(groups.weights**2, [2, 2, 2, 1])
    assert "1 of 6 features are in no group" in said.remarks[0]


def test_an_edge_belongs_to_both_its_regions():
    table = pd.DataFrame(
        {"feature": list("uvwxyz"), "region_a": [*"AAABBC"], "region_b": [*"BCDCDD"]}
    )
    assert members(build_groups("regions", table, NOISE)) == [
        [0, 1, 2],
        [0, 3, 4],
        [1, 3, 5],
        [2, 4, 5],
    ]


def test_gene_sets_match_genes_or_features_and_count_the_rest(tmp_path):
    path = written(tmp_path, "sets.gmt", "P1\t\tg2\tf\tXYZ\r\n\nP2\turl\tABC\nP3\tx\tG1\tG1\t\n")
    with notes.collect() as said:
        groups = build_groups(
            {"from": path, "ungrouped": "pooled", "weights": "equal"}, SNPS, NOISE
        )
    assert members(groups) == [[0, 1], [1, 2, 5], [3, 4]] and set(groups.weights) == {1}
    assert "2 names" in said.remarks[0] and "2 of its 3 groups" in said.remarks[0]
    assert build_groups({"from": path, "min_size": 3}, SNPS, NOISE).names[:2] == [
        "P1",
        "(ungrouped 1)",
    ]


def test_kegg_has_its_published_counts(shared):
    sets = read_gmt(shared / "yeast-brem" / "kegg_pathways.gmt")
    measured = pd.read_csv(shared / "yeast-brem" / "genes.tsv", sep="\t")["gene_id"]
    assert len(sets) == 99 and len(set().union(*sets.values()) & set(measured)) == 1729


@pytest.mark.parametrize(
    "text", ["a,X\nb,X\nc,Y\n", "feature\tgroup\na\tX\nb\tX\nc\tY\n", "Set;SNP\nX;a\nX;b\nY;c\n"]
)
def test_tables_of_groups_are_read_with_or_without_a_header(tmp_path, text):
    assert read_sets(written(tmp_path, "groups.txt", text)) == {"X": ["a", "b"], "Y": ["c"]}


@pytest.mark.parametrize(
    "given",
    [
        [*"xxyyyz"],
        pd.Series([*"xxyyy", None]),
        pd.Series([*"yyyxx"], index=[*"edcba"]),
        dict(zip("edcba", [1, 1, 1, 2, 2], strict=True)),
        pd.DataFrame({"feature": [*"abcde"], "group": [*"xxyyy"]}),
        [[0, 1], [2, 3, 4]],
        {"p": ["a", "b"], "q": [2, 3, "e"], "r": "f"},
    ],
)
def test_python_objects_give_groups(given):
    assert members(build_groups(given, SNPS, NOISE)) == [[0, 1], [2, 3, 4], [5]]


@pytest.mark.parametrize("source", ["ld_blocks", "clusters"])
def test_learned_groups_are_the_planted_blocks(source):
    assert members(build_groups(source, BARE, BLOCKS)) == TENS
    capped = members(build_groups({"from": source, "max_size": 4}, BARE, BLOCKS))
    assert max(map(len, capped)) <= 4 and sorted(np.concatenate(capped)) == list(range(60))


def test_blocks_and_chains_break_at_the_end_of_a_chromosome():
    table = BARE.assign(chrom=np.where(np.arange(60) < 25, "1", "2"))
    assert [20, 21, 22, 23, 24] in members(build_groups(None, table, BLOCKS))
    assert list(np.flatnonzero(chain_links(table) == 0)) == [24]
    assert list(edges(build_graph("chain", SNPS, NOISE))) == [(0, 1), (1, 2), (3, 4), (4, 5)]


@pytest.mark.parametrize("window", [None, 5])
@pytest.mark.parametrize("neighbours", [None, 3])
def test_the_correlation_graph_is_the_same_in_blocks(monkeypatch, neighbours, window):
    monkeypatch.setattr(correlation, "_BLOCK", 7)
    r, (i, j) = np.corrcoef(BLOCKS.values), np.indices((60, 60))
    size = np.abs(r) * (np.abs(r) >= 0.1) * (i != j) * (np.abs(i - j) <= (window or 60))
    chosen = (size > 0) & ((-size).argsort(axis=1).argsort(axis=1) < (neighbours or 60))
    expected = {(a, b): r[a, b] for a, b in np.argwhere(np.triu(chosen | chosen.T)).tolist()}
    spec = {"threshold": 0.1, "neighbours": neighbours, "window": window}
    assert edges(build_graph(spec, BARE, BLOCKS)) == pytest.approx(expected)

    near = np.abs(r) * (np.abs(i - j) <= 4)
    across = [near[: gap + 1, gap + 1 :].max() for gap in range(59)]
    np.testing.assert_allclose(correlation.crossing_strength(BLOCKS, 4), across, atol=1e-9)


def test_chance_gives_about_one_feature_in_twenty_an_edge():
    noise = design_of(np.random.default_rng(1).standard_normal((50, 2000)))
    assert 0.03 < np.mean(build_graph(None, pd.DataFrame(), noise).degrees() > 0) < 0.07


@pytest.mark.parametrize("stride", [1, 3])
def test_voxels_that_share_a_face_are_neighbours(stride):
    places = np.argwhere(np.random.default_rng(0).random((4, 5, 3)) < 0.7)
    table = pd.DataFrame(2 + stride * places, columns=list("ijk"))
    touching = np.abs(places[:, None] - places).sum(axis=2) == 1
    assert set(edges(build_graph(None, table, NOISE))) == set(
        map(tuple, np.argwhere(np.triu(touching)))
    )


def test_edge_lists_and_matrices_give_the_same_graph(tmp_path):
    expected, matrix = {(0, 1): 2.0, (1, 4): -0.5}, np.eye(6)
    matrix[[0, 1, 1, 4], [1, 0, 4, 1]] = [2, 2, -0.5, -0.5]
    path = written(tmp_path, "edges.csv", "from,to,weight\nb,a,2\na,b,2\nb,e,-0.5\na,zz,1\n")
    listed = [(0, 1, 2), ("e", "b", -0.5)]
    for given in (path, matrix, sparse.tril(matrix), listed, np.array([[0, 1, 2], [1, 4, -0.5]])):
        assert edges(build_graph(given, SNPS, NOISE)) == expected
    with notes.collect() as said:
        build_graph(path, SNPS, NOISE)
    assert "2 of the 4 rows" in said.remarks[0]


def test_the_tree_is_scipys_and_weighs_every_feature_alike():
    merges = linkage(squareform(1 - np.abs(np.corrcoef(BLOCKS.values)), checks=False), "average")
    expected = sorted(sorted(node.pre_order()) for node in to_tree(merges, rd=True)[1])
    for given in (None, merges):
        groups = build_tree(given, BARE, BLOCKS).groups()
        assert members(groups) == expected
        np.testing.assert_allclose(np.bincount(groups.indices, groups.weights[groups.owner]), 1)


def test_many_features_are_clustered_in_parts(monkeypatch):
    monkeypatch.setattr(correlation, "MAX_EXACT_FEATURES", 25)
    found = members(build_tree(None, BARE, BLOCKS).groups())
    assert max(map(len, found)) <= 25 and all(block in found for block in TENS)


def test_a_table_of_levels_gives_a_tree(tmp_path):
    path = written(tmp_path, "tree.tsv", "name\tgene\tpath\na\tx\tP\nb\tx\tP\nc\ty\tP\nG3\tx\tQ\n")
    groups = build_tree(path, SNPS, NOISE).groups()
    assert [each for each in members(groups) if len(each) > 1] == [
        [0, 1],
        [0, 1, 2],
        [4, 5],
        [4, 5],
    ]
    np.testing.assert_allclose(groups.weights[[0, 3, 6, -1]], [1 / 3, 1, 1 / 3, 1 / 3])


@pytest.mark.parametrize(
    "build, given, message",
    [
        (build_groups, "regions", "have no regions"),
        (build_groups, [1, 2], "2 labels for 6 features"),
        (build_groups, [[True, False]], "not as a mask"),
        (build_groups, [[0, 6]], "no feature 6"),
        (build_groups, {"set": ["rs1"]}, r"names \('rs1'\) do not match"),
        (build_groups, ("x.gmt", "P1 description G1 G2\n"), "line 1.*tabs"),
        (build_groups, ("x.gmt", "P\t\tG1\nP\t\tG2\n"), "line 2.*repeated"),
        (build_groups, "absent.gmt", "absent.gmt"),
        (build_graph, "voxels", "imaging.features: voxels"),
        (build_graph, np.arange(36.0).reshape(6, 6), "symmetric"),
        (build_graph, [("a", "b", 1), ("b", "a", 2)], "two weights"),
        (build_graph, ("x.csv", "a,b,1\na,c,high\n"), "line 2"),
        (build_tree, np.ones((2, 4)), "linkage matrix"),
        (build_tree, ("x.csv", "feature,level\na,x\na,y\n"), "two branches"),
    ],
)
def test_bad_structure_is_explained(tmp_path, build, given, message):
    with pytest.raises(InputError, match=message):
        build(written(tmp_path, *given) if isinstance(given, tuple) else given, SNPS, NOISE)
