"""Connectivity matrices as other tools write them."""

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from genvox.core.errors import InputError
from genvox.imaging.kinds.edges import Edges
from genvox.imaging.maps import write_map
from genvox.imaging.section import imaging_section
from genvox.io.images.matrices import read_matrix
from tests.cortex import brain_axis
from tests.sides import run_imaging

NODES = ["Alder", "Birch", "Cedar", "Damson"]
MATRIX = pd.DataFrame(
    np.corrcoef(np.random.default_rng(0).normal(size=(4, 9))), NODES, NODES
).round(4)
UPPER = np.triu_indices(4, 1)
EDGES = MATRIX.to_numpy()[UPPER]
EYE = np.eye(4, dtype=bool)


def save_pconn(path):
    parcels = [(name, brain_axis({"lh": np.array([k])})) for k, name in enumerate(NODES)]
    axis = nib.cifti2.ParcelsAxis.from_brain_models(parcels)
    nib.Cifti2Image(MATRIX.to_numpy(), (axis, axis)).to_filename(path)


NAMED = {
    "XCP-D.tsv": lambda path: MATRIX.to_csv(path, sep="\t", index_label="Node"),
    "pandas.csv": lambda path: MATRIX.to_csv(path),
    "R.txt": lambda path: MATRIX.to_csv(path, sep=" ", index_label=False, quoting=2),
    "Excel.csv": lambda path: MATRIX.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "header.csv": lambda path: MATRIX.to_csv(path, index=False),
    "rows.csv": lambda path: MATRIX.to_csv(path, header=False),
    "shuffled rows.csv": lambda path: MATRIX.iloc[[2, 0, 3, 1]].to_csv(path),
    "numbered rows.csv": lambda path: MATRIX.reset_index(drop=True).to_csv(path),
    "Fisher.tsv": lambda path: MATRIX.mask(EYE, np.inf).to_csv(path, sep="\t"),
    "lower.csv": lambda path: MATRIX.where(np.tri(4, dtype=bool)).to_csv(path),
    "upper.csv": lambda path: MATRIX.mask(np.tri(4, dtype=bool)).to_csv(path),
    "title.csv": lambda path: path.write_text("Resting state\n\n" + MATRIX.to_csv()),
    "a.pconn.nii": save_pconn,
}
BARE = {
    "NumPy.txt": lambda path: np.savetxt(path, MATRIX),
    "MRtrix.csv": lambda path: np.savetxt(
        path, np.triu(MATRIX, 1), delimiter=",", header="command"
    ),
    "no diagonal.csv": lambda path: MATRIX.mask(EYE).to_csv(path, header=False, index=False),
    "a.npy": lambda path: np.save(path, MATRIX),
    "a.mat": lambda path: savemat(path, {"Z": MATRIX.to_numpy(), "n": 4, "name": "x"}),
}


def given_matrices(folder, path, **settings):
    own = {"measure": "given"} | settings.pop("connectome", {})
    return run_imaging(folder, folder / path, features="connectome", connectome=own, **settings)


@pytest.mark.parametrize("form", NAMED | BARE)
def test_every_form_gives_the_files_own_values(tmp_path, form):
    (NAMED | BARE)[form](tmp_path / f"s1_{form}")
    side = given_matrices(tmp_path, f"{{sample}}_{form}", batches=1)
    assert side.features["feature"][3] == ("Birch--Cedar" if form in NAMED else "2--3")
    assert side.table("features").iloc[0, 1:].tolist() == EDGES.tolist() and not side.warnings


@given(st.integers(2, 6), st.integers(0, 99), st.sampled_from(["none", "numbers", "words"]))
def test_counts_are_never_taken_for_names(tmp_path_factory, size, seed, names):
    counts = np.random.default_rng(seed).integers(0, 9, (size, size))
    table = pd.DataFrame(counts + counts.T)
    table = table.add_prefix("n").add_prefix("n", 0) if names == "words" else table
    path = tmp_path_factory.mktemp("counts") / "a.csv"
    table.to_csv(path, header=names != "none", index=names != "none")
    np.testing.assert_array_equal(read_matrix(str(path))[0], table)


@pytest.mark.parametrize("diagonal", ["", "NaN", "inf"])
def test_rising_counts_beside_an_empty_diagonal_are_values(tmp_path, diagonal):
    (tmp_path / "a.csv").write_text("_,12,40\n12,_,7\n40,7,_\n".replace("_", diagonal))
    assert given_matrices(tmp_path, "{sample}.csv").values.iloc[0].tolist() == [12, 40, 7]


def test_nodes_are_matched_by_name_and_an_uncovered_one_is_missing(tmp_path):
    cedar = np.logical_or.outer(*[np.array(NODES) == "Cedar"] * 2)
    tables = [MATRIX, MATRIX.iloc[::-1, ::-1], MATRIX.mask(cedar), MATRIX.mask(cedar, 0)]
    for k, table in enumerate(tables):
        table.to_csv(tmp_path / f"s{k}.tsv", sep="\t", index_label="Node", na_rep="n/a")
    side = given_matrices(tmp_path, "{sample}.tsv")
    partial = np.where(cedar[UPPER], np.nan, EDGES)
    np.testing.assert_allclose(side.values, [EDGES, EDGES, partial, partial], rtol=1e-6)
    (file,) = write_map(side.layout, side.values.iloc[0], tmp_path / "maps" / "w")
    np.testing.assert_allclose(read_matrix(str(file))[0], MATRIX.mask(EYE, 0), rtol=1e-6)
    imaging_section(side.layout)


def test_a_directed_matrix_is_averaged_with_a_warning(tmp_path):
    np.savetxt(tmp_path / "a.txt", [[0, 2, 4], [4, 0, 1], [8, 1, 0]])
    side = given_matrices(tmp_path, "{sample}.txt")
    assert side.values.iloc[0].tolist() == [3, 6, 1] and "not symmetric" in side.warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n3,4\n5,6\n7,8\n", "4 rows of 2 values, so it is not a square"),
        ("1.5,2\n3,4\n5,6\n", "not a square"),
        ("n,a,b\na,1,0.5\nb,x,1\n", "line 3: 'x' is not a number"),
        ("n,a,b\na,1,0.5\nc,0.5,1\n", "the row 'c' has no column"),
        ("a,a\n1,0.5\n0.5,1\n", "repeated"),
        ("0;1.250;7\n1.250;0;9\n7;9;0\n", "'1.250' is ambiguous"),
        ("0\t1,250\n1,250\t0\n", "'1,250' is ambiguous"),
    ],
)
def test_what_is_not_a_matrix_says_why(tmp_path, text, cause):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        given_matrices(tmp_path, "{sample}.txt")


def test_a_ready_matrix_cannot_be_filtered(tmp_path):
    np.savetxt(tmp_path / "a.txt", MATRIX)
    with pytest.raises(InputError, match="Remove the settings that filter"):
        given_matrices(tmp_path, "{sample}.txt", connectome={"low_pass": 0.1})


def test_features_tsv_holds_a_connectome_up_to_its_limit(tmp_path, monkeypatch):
    series = np.random.default_rng(0).normal(size=(30, 4))
    np.savetxt(tmp_path / "a.txt", series)
    for most in 6, 5:
        monkeypatch.setattr(Edges, "most_cells", most)
        side = run_imaging(tmp_path, tmp_path / "{sample}.txt", features="connectome")
        assert len(side.table("edges")) == 6
        if most == 6:
            written = side.table("features").iloc[0, 1:].astype(float)
            np.testing.assert_allclose(written, np.cov(series.T)[UPPER], rtol=1e-6)
    assert not (side.part.results / "features.tsv").exists() and "not written" in side.remarks
