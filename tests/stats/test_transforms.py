import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import stats

from genvox.stats.transforms import rank_normal

CELLS = st.sampled_from([np.nan, 0, 1, 2]) | st.floats(-9, 9)


@given(arrays(float, array_shapes(min_dims=2, max_dims=2, max_side=9), elements=CELLS))
def test_normal_scores_follow_average_ranks(values):
    ranks = stats.rankdata(values, axis=1, nan_policy="omit")
    known = np.maximum((~np.isnan(values)).sum(axis=1, keepdims=True), 1)
    np.testing.assert_allclose(rank_normal(values), stats.norm.ppf((ranks - 0.5) / known))
