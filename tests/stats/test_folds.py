import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.stats.folds import assign_parts, nested_folds


@given(st.integers(60, 200), st.integers(2, 5), st.integers(0, 1000))
def test_families_are_never_split_and_inner_folds_hold_only_training_people(n, k, seed):
    rng = np.random.default_rng(seed)
    family, strata = rng.integers(n, size=n), rng.integers(3, size=n)
    outer, inner = nested_folds(family, strata, k, 3, seed)
    assert set(outer) == set(range(1, k + 1))
    for fold, labels in enumerate(inner):
        np.testing.assert_array_equal(labels == 0, outer == fold)
    for labels in (outer, *inner):
        assert len(set(zip(family, labels, strict=True))) == len(set(family))


@given(st.integers(30, 200), st.integers(2, 6), st.integers(1, 40), st.integers(0, 1000))
def test_unrelated_people_are_dealt_evenly_within_and_over_strata(n, k, n_strata, seed):
    rng = np.random.default_rng(seed)
    strata = rng.integers(n_strata, size=n)
    part = assign_parts(np.arange(n), strata, k, rng)
    for own in (part, *(part[strata == each] for each in range(n_strata))):
        assert np.ptp(np.bincount(own, minlength=k)) <= 1


def test_the_seed_alone_decides_the_folds():
    folds = [nested_folds(np.arange(50), np.zeros(50), 5, 5, seed)[1] for seed in (1, 1, 2)]
    assert np.array_equal(folds[0], folds[1]) and not np.array_equal(folds[0], folds[2])


def test_too_few_families_are_refused():
    with pytest.raises(InputError, match="40 people in 2 families cannot be split into 5"):
        nested_folds(np.arange(40) % 2, np.zeros(40), 5, 5, 0)
