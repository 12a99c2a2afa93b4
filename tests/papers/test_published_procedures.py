"""The procedures that the papers prescribe, against literal and slow versions of them."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from oracles import minimise

from genvox.papers import chen_protocol, passes, pma
from genvox.papers.fitting import bind
from genvox.papers.reports.gossmann import rates
from genvox.papers.spec import ProtocolSpec
from genvox.simulate.cohorts import unrelated_snps
from genvox.simulate.gossmann import block_design
from genvox.stats.adjust import design_of


def z_scored(values, ddof=1):
    return (values - values.mean(axis=0)) / values.std(axis=0, ddof=ddof)


def by_bisection(c, limit):
    def shrunk(threshold):
        w = np.sign(c) * np.maximum(np.abs(c) - threshold, 0)
        return w / np.linalg.norm(w)

    low, high = 0, np.abs(c).max() - 1e-5
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (low, middle) if np.abs(shrunk(middle)).sum() < limit else (middle, high)
    return shrunk(low)


def one_fit_at_a_time(x, y, shuffles):
    """The z statistics of PMA's CCA.permute with its defaults."""
    start, z = np.linalg.svd(x.T @ y)[2][0], []
    for bound in np.linspace(0.1, 0.7, 10):
        fisher = []
        for rows in [y, *(y[order] for order in shuffles)]:
            v = start
            for _ in range(3):
                u = by_bisection(x.T @ (rows @ v), bound * np.sqrt(x.shape[1]))
                v = by_bisection(rows.T @ (x @ u), bound * np.sqrt(y.shape[1]))
            fisher.append(np.arctanh(np.corrcoef(x @ u, rows @ v)[0, 1]))
        z.append((fisher[0] - np.mean(fisher[1:])) / (np.std(fisher[1:], ddof=1) + 0.05))
    return z


@pytest.mark.parametrize("true", [(0, 0), (30, 10)])
def test_batched_permutations_give_the_z_statistics_of_pma(true):
    rng = np.random.default_rng(0)
    x, y = block_design(rng, true, 60, 130)
    x, y = z_scored(x), z_scored(y[:, :110])
    shuffles = np.array([rng.permutation(60) for _ in range(14)])  # more than one batch
    designs = design_of(x), design_of(y)
    spec = bind({"method": "l1", "grid": {"bound": pma.BOUNDS}}, 0).spec
    found = pma.z_statistics(*designs, pma.updates_of(spec, *designs), spec.cells, shuffles)
    np.testing.assert_allclose(found, one_fit_at_a_time(x, y, shuffles), atol=1e-6)


def test_the_scripted_fdr_divides_by_the_most_discoveries_of_any_run():
    runs = pd.DataFrame({"fdp": [1, 0.5, 0], "selected": [2, 10, 0]})
    table = rates(runs.assign(tpp=0, method="m", q=np.nan, side="v"), [])
    assert table.loc[0, ["fdr", "fdr_as_scripted"]].tolist() == pytest.approx([0.5, 7 / 30])


def test_chens_protocol_solves_the_printed_equations_at_the_lassos_bound():
    """Given u, v must be the optimum of equation 3 or 20."""
    x, y = map(z_scored, block_design(np.random.default_rng(1), (4, 4), 40, 10))
    groups, v = [[0, 1, 2, 3], [3, 4, 5, 6], [7, 8, 9]], cp.Variable(10)
    graph = {"from": "correlation", "threshold": 0, "neighbours": None}
    models = {
        "groups": {"method": "group", "imaging": {"groups": {"from": groups, "weights": "equal"}}},
        "pursuit": {"method": "pursuit", "imaging": {"graph": graph}},
    }
    own = {"bounds": [1.5], "penalties": [0.2], "fusions": [0.02], "starts": 3}
    spec = ProtocolSpec.of(own | {"scales": ["printed", "rescaled"]})
    fits = dict(chen_protocol.fits(spec, models, design_of(x), design_of(y), 0))
    assert [np.abs(fit.u).sum() for fit in fits.values()] == pytest.approx([1.5] * 5)
    (i, j), r = np.triu_indices(10, 1), np.abs(np.corrcoef(y.T))
    penalties = {
        "groups": 0.2 * (cp.norm1(v) + sum(cp.norm2(v[group]) for group in groups)),
        "pursuit": 0.2 * cp.norm1(v) + 0.02 * r[i, j] @ cp.abs(v[i] - v[j]),
    }
    for name, penalty in penalties.items():
        for fit, divisor in ((fits[name], 1), (fits[f"{name}-rescaled"], 39)):
            c = y.T @ x @ fit.u / divisor
            minimise(-c @ v + cp.sum_squares(v) / 2 + penalty, cp.norm2(v) <= 1)
            assert fit.converged and fit.v.any()
            np.testing.assert_allclose(fit.v, v.value, atol=1e-3)


def test_the_steps_counted_without_screening_are_those_of_a_run_on_all_snps():
    rng = np.random.default_rng(0)
    counts = unrelated_snps(rng, 100, 1500).T
    counts = counts[:, counts.std(axis=0) > 0]
    z = z_scored(counts.astype(float), ddof=0).T
    y = z_scored(z[:3].sum(axis=0) + 2 * rng.normal(size=100))
    ratios, lipschitz = np.geomspace(1, 0.05, 100)[:40], np.linalg.norm(z, 2) ** 2
    b, steps = np.zeros(len(z)), 0
    for lam in np.abs(z @ y).max() * ratios[1:]:
        b, more = passes.accelerated(z, y, lam, b, lipschitz)
        steps += more
    counted = pd.DataFrame(passes.count_steps(counts, y, ratios))
    assert counted["steps_unscreened"].sum() == pytest.approx(steps, rel=0.1)
    assert counted["kept"].mean() < len(z) / 5 and not counted["missed"].any()

    w = cp.Variable(len(z))
    best = minimise(cp.sum_squares(y - z.T @ w) / 2 + lam * cp.norm1(w))
    reached = np.sum((y - b @ z) ** 2) / 2 + lam * np.abs(b).sum()
    assert reached == pytest.approx(best, abs=1e-4 * (y @ y) / 2)
