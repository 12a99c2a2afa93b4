"""Few people, rare values and many scaffolds."""

import numpy as np
import pytest

import genvox
from benchmarks.calibration.scan import places, strangers
from genvox.analyses.scan import pattern

pytestmark = pytest.mark.filterwarnings("ignore:The variants are too few", "ignore:The tests are")


@pytest.mark.parametrize(("n", "q"), [(13, 5), (16, 7), (24, 11)])
def test_few_people_give_no_tiny_p_value(n, q):
    """Of 10,000 null p-values, one under 1e-7 has a chance of 0.001."""
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x, y = strangers(rng, n, rng.uniform(0.05, 0.5, 1000)), rng.standard_normal((n, q))
        found = genvox.scan(x, y, covariates=rng.standard_normal(n), **places(1000))
        assert found.p.min() > 1e-7


@pytest.mark.parametrize("kind", ["binary", "counts"])
def test_rare_carriers_who_meet_rare_values_are_no_finding(kind):
    selecting = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x = strangers(rng, 300, np.geomspace(0.01, 0.5, 1700)[rng.permutation(1700)])
        y = rng.random((300, 10)) < 0.02 if kind == "binary" else rng.poisson(0.1, (300, 10))
        with pytest.warns(UserWarning, match="breaks the ties"):
            selecting += genvox.scan(x, y, **places(1700)).loci["selected"].any()
    assert selecting <= 2
    with pytest.warns(UserWarning, match="strongly skewed"):
        genvox.scan(x, y, transform="none", **places(1700))


def test_scaffolds_share_the_search_for_a_pattern(monkeypatch):
    searches, follow = [], pattern._Search.follow
    monkeypatch.setattr(pattern._Search, "follow", lambda *a: searches.append(1) or follow(*a))
    rng = np.random.default_rng(0)
    x, y = strangers(rng, 200, rng.uniform(0.2, 0.8, 2000)), rng.standard_normal((200, 10))
    found = genvox.scan(x, y, chromosomes=np.arange(2000) // 2 + 1, positions=np.arange(2000) + 1)
    assert len(searches) == 20 and found.variants["p_shared"].notna().all()
