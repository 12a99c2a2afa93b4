"""Markers that are streamed give what held ones do."""

import numpy as np
import pytest

from genvox.core.matrix import PackedMatrix, pack
from genvox.population import pca as module
from genvox.population.sample_space import SampleSpace
from genvox.population.variants import Variants
from genvox.stats.relationship import Decorrelation, Family, Relationship


@pytest.mark.parametrize("most_held", [0, 10**9])
def test_components_are_the_singular_vectors_of_the_other_parts(monkeypatch, most_held):
    monkeypatch.setattr(module, "HELD_VALUES", most_held)
    rng, n, p = np.random.default_rng(0), 150, 900
    counts = rng.binomial(2, rng.uniform(0.1, 0.9, (p, 2))[:, rng.integers(2, size=n)])
    counts[::7, ::5], counts[3] = -1, 1
    variants = Variants(PackedMatrix(pack(counts), n), np.arange(n), np.zeros(p, int), np.arange(p))
    siblings = [Family(np.array([k, k + 9]), np.array([[1, 0.5], [0.5, 1]])) for k in range(5)]
    rows = SampleSpace(rng.standard_normal((n, 2)), Decorrelation.of(Relationship.of(siblings)))
    z, markers = rows.read(variants, np.arange(p)), module.MarkerPCA(variants, np.arange(p), rows)

    parts = [slice(0, 200), slice(200, 650), slice(650, p)]
    found = markers.components_without(parts, np.array([markers.start(1, rng) for _ in parts]))
    found = [*found, markers.components(markers.start(1, rng))]
    for left_out, own in zip([*parts, slice(0)], found, strict=True):
        expected = np.linalg.svd(np.delete(z, left_out, axis=0), full_matrices=False)[2][0]
        assert abs(own[0] @ expected) == pytest.approx(1, abs=1e-4)
    vectors = rng.standard_normal((3, n))
    np.testing.assert_allclose(
        markers.loadings(vectors, parts[1]), z[200:650] @ vectors.T, atol=1e-4
    )
