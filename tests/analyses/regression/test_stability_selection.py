import numpy as np
import pandas as pd
import pytest
from regression_cases import genotypes, standardised, trait

from genvox.analyses.regression import stability
from genvox.analyses.regression.api import lasso_path, spec_from, stability_selection
from genvox.analyses.regression.arrays import as_data
from genvox.analyses.regression.frequencies import (
    clump_frequencies,
    feature_frequencies,
    gene_frequencies,
)
from genvox.analyses.regression.spec import StabilitySpec
from genvox.core.matrix import PackedMatrix


@pytest.fixture(scope="module")
def example():
    rng = np.random.default_rng(0)
    X = genotypes(rng, 120, 800, missing=0.01, switch=0.5)
    return X, standardised(X)[:, [100, 500]].sum(axis=1) + rng.standard_normal(120)


@pytest.fixture
def halves(monkeypatch):
    """The people of every subsample that gets fitted."""
    seen, solve = [], stability.solve_paths

    def spy(model, data, tasks, *rest):
        tasks = list(tasks)
        seen.extend(task.people for task in tasks)
        return solve(model, data, tasks, *rest)

    monkeypatch.setattr(stability, "solve_paths", spy)
    return seen


def test_frequencies_are_those_of_a_loop_over_the_halves(example, halves):
    X, y = example
    found = stability_selection(X, y, subsamples=10, false_positives=None, min_ratio=0.3)
    looped = [
        lasso_path(X[rows], y[rows], min_ratio=0.3).coefs.toarray().any(axis=0) for rows in halves
    ]
    np.testing.assert_allclose(found.frequencies, np.mean(looped, axis=0))
    q = np.sum(looped) / 10
    assert found.false_positive_bound == pytest.approx(q**2 / (0.2 * 800))


def test_halves_are_complementary_and_keep_families_whole(example, halves):
    X, y = example
    y, family = np.where(np.arange(120) % 10 == 0, np.nan, y), np.arange(120) // 3
    stability_selection(X, y, subsamples=6, families=family, n_lambdas=5)
    for first, second in zip(halves[0::2], halves[1::2], strict=True):
        assert sorted([*first, *second]) == list(np.flatnonzero(~np.isnan(y)))
        assert not set(family[first]) & set(family[second]) and abs(len(first) - len(second)) <= 3
    assert len({tuple(rows) for rows in halves}) == 6


@pytest.mark.parametrize("method", ["lasso", "elastic_net", "logistic"])
def test_planted_features_come_first(example, method):
    X, y = example
    y = y > 0 if method == "logistic" else y
    found = stability_selection(X, y, method, subsamples=20, n_lambdas=40)
    assert set(np.argsort(-found.frequencies)[:2]) == {100, 500} and found.converged


def test_noise_stays_within_the_error_bound(example):
    rng = np.random.default_rng(1)
    runs = [
        stability_selection(example[0], rng.standard_normal(120), subsamples=20) for _ in range(10)
    ]
    assert np.mean([len(run.selected) for run in runs]) <= min(
        run.false_positive_bound for run in runs
    )
    assert max(run.false_positive_bound for run in runs) < 1.5


def test_votes_do_not_depend_on_how_subsamples_are_shared_out(example):
    X, y = example
    model, data, people = spec_from("lasso", {}, True), as_data(X), np.arange(len(y))
    traits = [y, np.where(people % 3, trait(np.random.default_rng(2), X), np.nan)]

    def votes(numbers, threads=1):
        return stability.cast_votes(model, data, traits, people, people * 0, numbers, 5, threads)

    pieces = stability.join_votes([votes(range(3)), votes(range(3, 8), threads=2)])
    for whole, joined in zip(votes(range(8)), pieces, strict=True):
        np.testing.assert_array_equal(whole, joined)


def test_genes_and_clumps_pool_the_votes_that_ld_splits():
    X = genotypes(np.random.default_rng(3), 200, 4, switch=1)
    X[10:, 1], X[:, 3] = X[10:, 0], X[:, 0]
    features = pd.DataFrame({"chrom": list("1112"), "pos": [10, 20, 30, 10]})
    features["gene"], features["genes"] = ["A", "A", "B", None], ["A", "A,B", "B", None]
    data = as_data(X)
    data = type(data)(data.matrix, data.rows, data.covariates, lambda: features)
    subsample, feature = np.array([[0, 0], [1, 0], [1, 1], [2, 1], [2, 2], [3, 3]]).T
    votes = stability.Votes(0 * feature, subsample, feature, *np.ones((3, 6)))
    own = StabilitySpec(subsamples=4, threshold=0.6, clump_r2=0.5, clump_kb=1)

    ranked = feature_frequencies(votes, own)
    assert list(ranked["frequency"]) == [0.5, 0.5, 0.25, 0.25] and not ranked["stable"].any()
    genes = gene_frequencies(votes, features, own).set_index("gene")["frequency"]
    assert genes.to_dict() == {"A": 0.75, "B": 0.5}
    clumps = clump_frequencies(votes, ranked, data, own)
    assert clumps[["index", "frequency", "features", "end"]].to_numpy().tolist() == [
        [0, 0.75, 2, 20],
        [2, 0.25, 1, 30],
        [3, 0.25, 1, 10],
    ]


@pytest.mark.parametrize("seed", range(2))
def test_a_planted_locus_comes_first_in_real_ld(shared, seed):
    """One common SNP explains a fifth of the variance, among 44,616 unpruned SNPs."""
    packed = np.fromfile(shared / "1kg-eur-regions/eur_regions.bed", np.uint8, offset=3)
    counts = PackedMatrix(packed.reshape(-1, 126), 503).read(dtype=np.float32)
    rng = np.random.default_rng(seed)
    causal = counts[rng.choice(np.flatnonzero(np.abs(counts.mean(axis=1) - 1) < 0.8))]
    y = causal / causal.std() + 2 * rng.standard_normal(503)
    found = stability_selection(counts.T, y, subsamples=40)
    best = np.lexsort((-found.scores, -found.frequencies))[0]
    assert np.corrcoef(counts[best], causal)[0, 1] ** 2 > 0.8
