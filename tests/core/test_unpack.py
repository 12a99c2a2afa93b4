import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.matrix import DenseMatrix, PackedMatrix, SomeSamples, pack
from genvox.io import store


@given(st.integers(1, 300), st.sampled_from([1, 0.99, 0.3]), st.booleans(), st.integers(0, 999))
def test_z_scores_are_those_of_the_definition(n, share, shuffled, seed):
    rng = np.random.default_rng(seed)
    counts = rng.choice([0, 1, 2, np.nan], (7, n), p=[0.5, 0.3, 0.1, 0.1])
    counts[0], counts[1] = 1, np.nan
    rows = np.flatnonzero((rng.random(n) < share) | (np.arange(n) == 0))
    rows = rng.permutation(rows) if shuffled else rows
    own = np.ma.masked_invalid(counts[:, rows])
    centred = (own - own.mean(axis=1, keepdims=True)).filled(0)
    sd = centred.std(axis=1)
    for matrix in PackedMatrix(pack(counts), n), DenseMatrix(counts):
        z, found = SomeSamples(matrix, rows).z_scores(np.arange(7), np.arange(len(rows)))
        np.testing.assert_allclose(found, sd, atol=1e-12)
        np.testing.assert_allclose(z, centred / np.where(sd > 0, sd, 1)[:, None], atol=1e-5)


def test_calls_stay_the_same_when_a_store_hands_its_pages_back(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_MOST_RESIDENT", 1)
    counts = np.random.default_rng(0).integers(3, size=(50, 4000))
    (own := store.Store(tmp_path)).write_matrix([pack(counts)], np.uint8)
    np.save(tmp_path / "samples.npy", np.arange(4000))
    matrix = own.matrix()
    taken = [matrix.raw(slice(k, k + 10))[0] for k in range(0, 50, 10)]
    np.testing.assert_array_equal(np.vstack(taken), pack(counts))
