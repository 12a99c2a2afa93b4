"""Block updates against CVXPY, the papers' own equations, and the authors' saved results."""

from functools import partial

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
import transcriptions as papers
from hypothesis import given
from hypothesis import strategies as st
from oracles import NORMS, P, example, minimise

from benchmarks.blocks import planted_blocks
from genvox import SparseCCA
from genvox.penalties.graphnet import AbsoluteGraphNet
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.penalties.truncated import TruncatedL1
from genvox.solvers.cca.alternate import View, alternate
from genvox.solvers.cca.ball import L1Bound, Proximal
from genvox.solvers.cca.excessive_gap import ExcessiveGap, excessive_gap
from genvox.solvers.cca.reweighted import PublishedReweighted, Reweighted
from genvox.solvers.cca.starts import leading_pairs
from genvox.solvers.cca.update import Strength
from genvox.solvers.cca.woodbury import ShiftedGram
from genvox.stats.adjust import design_of
from genvox.structure.graphs import build_graph
from genvox.structure.types import Groups


@pytest.mark.parametrize("ridge", [0.0, 1.0, 50.0])
@pytest.mark.parametrize("name", NORMS)
def test_ball_updates_agree_with_cvxpy(name, ridge):
    rng = np.random.default_rng(5)
    penalty, formula = example(name, rng)
    c, w = 4 * rng.standard_normal(P), cp.Variable(P)
    minimise(-c @ w + ridge / 2 * cp.sum_squares(w) + formula(w), cp.norm2(w) <= 1)
    strength = Strength(1.0, relative=False)
    np.testing.assert_allclose(Proximal(penalty, strength, ridge)(c, 0 * c), w.value, atol=1e-5)
    if name != "l1":
        published = ExcessiveGap(penalty, penalty.linear_form(), strength, ridge)(c, 0 * c)
        np.testing.assert_allclose(published, w.value, atol=1e-3)
        np.testing.assert_array_equal(published == 0, np.abs(w.value) < 1e-7)


def test_the_ball_graphnet_update_agrees_with_cvxpy():
    rng = np.random.default_rng(5)
    penalty, formula = example("graphnet", rng)
    c, b = 4 * rng.standard_normal(P), cp.Variable(P)
    minimise(cp.sum_squares(b - c) / 2 + formula(b) + cp.norm1(b))
    found = Proximal(penalty, Strength(2.0, relative=False))(c, 0 * c)
    np.testing.assert_allclose(found, b.value / np.linalg.norm(b.value), atol=1e-6)


@pytest.mark.parametrize("n", [12, 60])
@pytest.mark.parametrize("name", ["l1", "group", "sparse_group", "overlap", "graphnet"])
def test_covariance_updates_converge_to_cvxpys_answer(name, n):
    rng = np.random.default_rng(6)
    penalty, formula = example(name, rng)
    x = design_of(rng.standard_normal((n, P)))
    c, w = x.tdot(rng.standard_normal(n)), np.zeros(P)
    update = Reweighted(x, penalty, Strength(0.3), ridge=0.5)
    for _ in range(500):
        w = update(c, w)

    b, level = cp.Variable(P), update.strength.level
    cost = formula(b) + (level - 1) * cp.norm1(b) if name == "graphnet" else level * formula(b)
    minimise(cp.sum_squares(x.values.T @ b) / 2 + cp.sum_squares(b) / 4 - c @ b + cost)
    expected = b.value / np.linalg.norm(x.dot(b.value))
    np.testing.assert_allclose(w, expected, atol=1e-5)
    np.testing.assert_array_equal(w == 0, np.abs(expected) < 1e-7)


@pytest.mark.parametrize("n_groups, gamma, printed", papers.TABLE_1[:4])
def test_excessive_gap_gives_table_1(n_groups, gamma, printed):
    beta, members = papers.table_1_problem(n_groups)
    penalty = OverlappingGroupLasso(Groups.from_lists(members, len(beta), np.full(n_groups, gamma)))
    found = excessive_gap(beta, penalty.linear_form())
    assert f"{found.objective:.4E}" == printed and found.gap <= 1e-6

    v = Proximal(penalty, Strength(1.0, relative=False), ridge=1.0)(beta, 0 * beta)
    assert np.sum((v - beta) ** 2) / 2 + penalty.value(v) == pytest.approx(found.objective, 2e-6)
    if n_groups == 40:
        literal, _, _, iterations = papers.algorithm_1(beta, gamma, members)
        np.testing.assert_allclose(found.v, literal, atol=1e-12)
        assert found.iterations == iterations


@given(st.integers(1, 30), st.integers(0, 99))
def test_woodbury_solves_systems_with_zero_and_negative_diagonals(k, seed):
    rng = np.random.default_rng(seed)
    rows, diagonal = rng.standard_normal((k, 10)), rng.uniform(1, 100, k)
    diagonal[:3] = [0, -30, 0][:k]
    c = rows @ rng.standard_normal(10)
    expected = np.linalg.solve(rows @ rows.T + np.diag(diagonal), c)
    np.testing.assert_allclose(ShiftedGram(rows).solve(diagonal, c), expected, atol=1e-5)


@pytest.mark.parametrize("copies", [2, 30])
def test_a_singular_tlp_system_gives_the_shortest_solution(copies):
    rng = np.random.default_rng(0)
    x = design_of(np.tile(rng.standard_normal((20, 4)), copies))
    target, penalty = rng.standard_normal(20), TruncatedL1(tau=1e-9)
    w = np.ones(x.p)
    update = PublishedReweighted(x, penalty, Strength(1.0, relative=False))
    found = update.solve(x.tdot(target), w, 1.0, penalty.surrogate(w, w))
    np.testing.assert_allclose(found, np.linalg.pinv(x.values.T) @ target, atol=1e-5)


def paper_case(method, x, y):
    """genvox's arguments, and each side's diagonal in the paper's own parameters (gamma = 2)."""
    if method == "agn":
        graphs = [build_graph(None, pd.DataFrame(), side, power=2) for side in (x, y)]
        given = {"sparsity": 2, "smoothing": 0.5, "x_graph": graphs[0], "y_graph": graphs[1]}
        laplacians = map(papers.dense_laplacian, graphs)
        return given, [partial(papers.agn_diagonal, lam=1, beta=8, L=L) for L in laplacians]
    labels = [np.arange(side.p) // 5 if method == "tgl" else None for side in (x, y)]
    given = {"sparsity": 4, "tau": 0.04}
    if method == "tgl":
        for side, each in zip("xy", labels, strict=True):
            given[f"{side}_groups"] = {"from": each, "weights": "equal"}
    return given, [partial(papers.tlp_diagonal, lam=0.32, tau=0.04, labels=g) for g in labels]


@pytest.mark.parametrize("method", ["tlp", "tgl", "agn"])
def test_the_du_papers_iterations_match_their_dense_transcriptions(method):
    data = planted_blocks(50, 30, 120, seed=1)  # one side is solved directly, one by Woodbury
    x, y = design_of(data.x), design_of(data.y)
    given, diagonals = paper_case(method, x, y)
    X, Y, start = x.values.T, y.values.T, leading_pairs(x, y, 1)[1][:, 0]

    given |= {"init": "svd", "units": "absolute", "solver": "published"}
    model = SparseCCA(method, max_iter=15, tol=1e-12, **given)
    with pytest.warns(UserWarning, match="did not converge"):
        found = np.vstack([model.fit(X, Y).x_weights_, model.y_weights_])[:, 0]
    expected = np.concatenate(papers.dense_fit(X, Y, start, diagonals, 2, 15))
    np.testing.assert_allclose(found * np.sign(found @ expected), expected, atol=1e-7)

    # The default solver takes another road, and must end at a fixed point of the same equations.
    model.set_params(solver="fast", max_iter=5000, tol=1e-9).fit(X, Y)
    u, v = model.x_weights_[:, 0], model.y_weights_[:, 0]
    for A, w, other, diagonal in [(X, u, Y @ v, diagonals[0]), (Y, v, X @ u, diagonals[1])]:
        step = papers.dense_step(A, A.T @ A, A.T @ other, diagonal(w), 2)
        np.testing.assert_allclose(step, w, atol=1e-6)
        assert 0 < np.count_nonzero(w) < len(w)
        assert method == "agn" or (diagonal(w) == 0).any(), "the truncation must be at work"


def test_the_agn_update_reproduces_the_authors_weights(shared):
    """Their toolbox makes one pass over the sides, with gamma = 0.1 and unscaled weights."""
    folder = shared / "agn-scca-synthetic"
    x, y = (
        design_of(pd.read_csv(folder / f"agn_{side}.tsv.gz", sep="\t", index_col=0).to_numpy())
        for side in "XY"
    )
    variate = y.dot(np.full(y.p, 1 / y.p))
    for design, name in ((x, "u"), (y, "v")):
        complete = build_graph({"threshold": 0, "neighbours": None}, pd.DataFrame(), design, 2)
        penalty = AbsoluteGraphNet(complete.scaled(10))
        update = PublishedReweighted(design, penalty, Strength(10.0, relative=False))
        c, w = design.tdot(variate), np.ones(design.p)
        for _ in range(50):
            w, old = update.solve(10 * c, w, 10.0, penalty.surrogate(w, w)), w
            if np.abs(w - old).max() <= 1e-5:
                break
        variate = design.dot(w)
        saved = pd.read_csv(folder / f"agn_{name}.tsv", sep="\t")["matlab_estimate"]
        np.testing.assert_allclose(w / np.linalg.norm(variate), saved, atol=1e-8)


def test_a_fit_whose_prox_never_converges_gives_up_and_says_so():
    data = planted_blocks(30, P, P, seed=0, block=4)
    x, y = design_of(data.x), design_of(data.y)
    hopeless = OverlappingGroupLasso(example("overlap", np.random.default_rng(0))[0].groups)
    hopeless.tol, hopeless.max_sweeps = -1.0, 50
    updates = [(L1Bound(2), Proximal(hopeless, Strength(0.3)))]
    fit = alternate(View(x), View(y), updates, y.dot(leading_pairs(x, y, 1)[1]).T, 1e-7, 2000)
    assert not fit.converged[0] and fit.iterations[0] < 100 and fit.v.any()
