"""Relatives and ancestry from the genotypes, and what every analysis makes of them."""

import numpy as np
import pandas as pd
import pytest
from families import stock, twins
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import read_tsv
from whole_studies import said

from benchmarks.calibration import relatives
from benchmarks.calibration.scan import ancestries, places
from benchmarks.related_cohorts import Cohort, Study, correlated
from genvox import InputError
from genvox.analyses.common.arrays import as_variants
from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.cohort.cohort import People
from genvox.population import pedigree
from genvox.stats.exchange import Exchange
from genvox.stats.relationship import Family, Relationship, design_effect


def study_of(folder, x, group, share=0.5, **more):
    """Traits that only a group shares."""

    def traits(rng):
        shared = correlated(rng, group.max() + 1, 6)[group]
        return share**0.5 * shared + (1 - share) ** 0.5 * correlated(rng, len(x), 6)

    snps = pd.DataFrame(places(x.shape[1])).set_axis(["chrom", "pos"], axis=1)
    study = Study(folder, Cohort(x, snps, traits), relatives.ANALYSES, **more)
    return study, People.load(study.layout.cohort_arrays), traits


def two_populations(n=300):
    rng, group = np.random.default_rng(0), np.arange(n) % 2
    frequency = rng.uniform(0.3, 0.7, 1000) + rng.normal(0, 0.05, (2, 1000))
    return rng.binomial(2, frequency[group]), group


COHORTS = {"twins": lambda: twins(0, 150, 3000), "stock": lambda: stock(0), "two": two_populations}


def test_twins_are_kept_found_and_never_split(tmp_path):
    x, pair = COHORTS["twins"]()
    study, people, _ = study_of(tmp_path, x, pair)
    assert len(people) == 300 and "75 pairs of people" in said(study.layout.genetics)
    for parts in (people.family, people.outer, *people.inner):
        np.testing.assert_array_equal(parts[::2], parts[1::2])


def test_a_pedigree_is_cut_between_its_litters_and_says_what_leaks(tmp_path):
    x, litter = stock(0)
    study, people, _ = study_of(tmp_path, x, litter)
    assert people.is_cut and people.family.max() >= 24 and len(set(people.outer)) == 5
    same_litter = np.triu(litter[:, None] == litter, 1)
    assert np.mean((people.family[:, None] == people.family)[same_litter]) > 0.7
    told = said(study.layout.cohort) + said(study.layout.cohort, "remarks")
    assert "cut at its weakest links" in told and "as close as siblings" in told


@pytest.mark.parametrize("p", [30, 100, 400])
def test_strangers_with_few_variants_are_no_pedigree(p):
    x = np.random.default_rng(p).binomial(2, 0.3, (1500, p))
    assert not pedigree.is_pedigree(as_variants(x, None, None), np.arange(p))


def test_the_components_join_the_covariates_unless_a_number_is_given(tmp_path):
    rng = np.random.default_rng(1)
    x = ancestries(rng, np.zeros((300, 1)), 1500)[0]
    for name, key, counts in (("auto", {}, range(2, 31)), ("none", {"ancestry_pcs": 0}, [0])):
        (folder := tmp_path / name).mkdir()
        study, people, _ = study_of(folder, x, np.arange(300), covariates=key)
        assert people.covariates.shape[1] in counts
        assert "ancestry_2" in read_tsv(study.layout.cohort.results / "samples.tsv")


@pytest.mark.parametrize("name", COHORTS)
def test_traits_that_only_a_group_shares_mislead_no_analysis(tmp_path, name):
    """At a rate of 0.05 to 0.1, more than 4 of 10 runs has a chance of under 0.002.

    Without the population's model, most runs of most of these analyses report something.
    """
    study, _, traits = study_of(tmp_path, *COHORTS[name]())
    for analysis in ("auto", "fdr", "univariate"):
        reported = 0
        for seed in range(10):
            study.set_traits(traits(np.random.default_rng(seed)))
            reported += next(iter(relatives.RUNS[analysis](study, seed).values()))
        assert reported <= 4, analysis


def test_a_scan_needs_no_folds(tmp_path):
    x, group = two_populations(13)
    study, people, _ = study_of(tmp_path, x, group, folds={"outer": 5})
    assert "cannot be split" in people.why_no_folds
    assert len(ScanAnalysis(study.layout, "scan").people) == 13
    with pytest.raises(InputError, match="cannot be split"):
        FdrAnalysis(study.layout, "fdr")


def random_relationship(rng, sizes):
    members = np.split(rng.permutation(sum(sizes) + 20)[: sum(sizes)], np.cumsum(sizes)[:-1])
    blocks = [
        np.corrcoef(rng.standard_normal((k, 8 * k)) + rng.standard_normal(8 * k)) for k in sizes
    ]
    dense = np.eye(sum(sizes) + 20)
    for own, block in zip(members, blocks, strict=True):
        dense[np.ix_(own, own)] = block
    return Relationship.of(list(map(Family, members, blocks))), dense


@settings(max_examples=15)
@given(st.integers(0, 100), st.lists(st.sampled_from([2, 3, 5, 70]), min_size=1, max_size=4))
def test_blocks_act_as_their_dense_matrix(seed, sizes):
    rng = np.random.default_rng(seed)
    relationship, dense = random_relationship(rng, sizes)
    n = len(dense)
    y = rng.standard_normal((3, n)) @ dense
    expected = np.maximum(np.vecdot(y @ dense, y) / np.vecdot(y, y), 1)
    np.testing.assert_allclose(design_effect(relationship, y), expected)
    some = rng.permutation(n)[: n // 2]
    left = np.vecdot(y[:, some] @ dense[np.ix_(some, some)], y[:, some]) / np.vecdot(
        y[:, some], y[:, some]
    )
    np.testing.assert_allclose(
        design_effect(relationship.among(some), y[:, some]), np.maximum(left, 1)
    )

    covariates = rng.standard_normal((n, 2))
    exchange = Exchange(covariates, np.arange(n), np.zeros(n, int), relationship).genetic
    to_rows = exchange.apply(np.eye(n))
    centring = np.eye(exchange.n) - 1 / exchange.n
    np.testing.assert_allclose(exchange.apply(np.c_[np.ones(n), covariates].T), 0, atol=1e-8)
    np.testing.assert_allclose(
        centring @ to_rows.T @ dense @ to_rows @ centring, centring, atol=1e-8
    )
    np.testing.assert_allclose(exchange.adjoint(np.eye(exchange.n)), to_rows.T, atol=1e-8)


@given(st.integers(0, 1000))
def test_cutting_spares_declared_families_and_the_strongest_links(seed):
    rng, n = np.random.default_rng(seed), 200
    declared = np.r_[np.zeros(12, int), np.arange(1, n - 11)]
    a, b = (
        np.r_[np.arange(n - 1), rng.integers(n, size=99)],
        np.r_[np.arange(1, n), rng.integers(n, size=99)],
    )
    strength = np.where((a % 2 == 0) & (b == a + 1), 0.5, rng.uniform(0.1, 0.3, len(a)))
    family = pedigree.cut_weakest_links(declared, a, b, strength)
    assert len(set(family[:12])) == 1 and np.bincount(family[12:]).max() <= n // 25
    np.testing.assert_array_equal(family[::2], family[1::2])
