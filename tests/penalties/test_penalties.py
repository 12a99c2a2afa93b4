"""Every prox and dual norm against CVXPY, on formulas written out independently."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import CONVEX, NORMS, P, example, minimise, random_graph

from genvox.penalties.fusion import ChainFusion, GraphFusion
from genvox.penalties.graphnet import AbsoluteGraphNet, GraphNet
from genvox.penalties.group import GroupLasso
from genvox.penalties.lasso import L1
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.penalties.tree import TreeLasso
from genvox.stats.adjust import design_of
from genvox.structure.groups import build_groups
from genvox.structure.types import Graph, Groups, Tree


@pytest.mark.parametrize("name", CONVEX)
def test_prox_and_value_agree_with_cvxpy(name):
    rng = np.random.default_rng(1)
    penalty, formula = example(name, rng)
    for step in (0.05, 0.8, 0.3):  # one instance, so that warm starts are tested too
        z = 2 * rng.standard_normal(P)
        w = cp.Variable(P)
        minimise(cp.sum_squares(w - z) / 2 + step * formula(w))
        found = penalty.prox(z, step)
        assert penalty.converged
        np.testing.assert_allclose(found, w.value, atol=1e-5)
        np.testing.assert_array_equal(found == 0, np.abs(w.value) < 1e-5)
        assert penalty.value(found) == pytest.approx(formula(cp.Constant(found)).value)


@pytest.mark.parametrize("name", NORMS)
def test_dual_norm_agrees_with_cvxpy(name):
    rng = np.random.default_rng(2)
    penalty, formula = example(name, rng)
    z, w = rng.standard_normal(P), cp.Variable(P)
    shortfall = 1 + penalty.dual_norm(z) / minimise(-z @ w, formula(w) <= 1)
    assert -1e-8 < shortfall < (1e-3 if name.endswith("overlap") else 1e-7)


@pytest.mark.parametrize("name", CONVEX)
def test_zero_stays_zero_and_the_dual_norm_is_where_the_prox_vanishes(name):
    rng = np.random.default_rng(3)
    penalty, _ = example(name, rng)
    z = rng.standard_normal(P)
    limit = penalty.dual_norm(z)
    assert penalty.prox(z, 0.99 * limit).any()
    assert not penalty.prox(np.zeros(P), 1.0).any()
    assert not penalty.prox(z, 1.01 * limit).any()
    np.testing.assert_allclose(penalty.prox(z, 0.0), z, atol=1e-12)


vectors = st.lists(st.integers(-6, 6), min_size=1, max_size=25).map(lambda z: np.array(z) / 2)
steps = st.floats(0.01, 3)


@given(vectors, steps, st.sampled_from([0.0, 0.5]), st.integers(0, 99))
def test_cuts_and_dynamic_programming_agree_on_chains_with_ties(z, step, l1, seed):
    links = np.random.default_rng(seed).choice([0, 0.5, 1, 2], len(z) - 1)
    heads = np.arange(len(links))
    by_cuts = GraphFusion(Graph(heads, heads + 1, links, len(z)), l1).prox(z, step)
    np.testing.assert_allclose(ChainFusion(links, l1).prox(z, step), by_cuts, atol=1e-9)


@given(steps, st.integers(0, 99))
def test_flipping_a_feature_and_its_edges_flips_its_weight(step, seed):
    rng = np.random.default_rng(seed)
    graph, z, flip = random_graph(rng), 3 * rng.standard_normal(P), rng.choice([-1, 1], P)
    flipped = graph.weighted(graph.weights * flip[graph.heads] * flip[graph.tails])
    expected = flip * GraphFusion(graph, 0.2).prox(z, step)
    np.testing.assert_allclose(GraphFusion(flipped, 0.2).prox(flip * z, step), expected, atol=1e-9)


@given(vectors, steps, st.integers(0, 99))
def test_the_general_group_prox_agrees_with_the_special_ones(z, step, seed):
    rng = np.random.default_rng(seed)
    labels = rng.integers(4, size=len(z))
    groups = Groups.from_lists([np.flatnonzero(labels == g) for g in range(4)], len(z))
    general = OverlappingGroupLasso(groups, 0.1).prox(z, step)
    np.testing.assert_allclose(general, GroupLasso(groups, 0.1).prox(z, step), atol=1e-5)

    tree = Tree(np.array([4, 4, 5, 5, 6, 6, -1]), labels, rng.random(7))
    general = OverlappingGroupLasso(tree.groups()).prox(z, step)
    np.testing.assert_allclose(general, TreeLasso(tree).prox(z, step), atol=1e-5)


def test_an_overlapping_prox_that_runs_out_of_sweeps_says_so():
    rng = np.random.default_rng(4)
    groups = example("overlap", rng)[0].groups
    penalty = OverlappingGroupLasso(groups, max_sweeps=1)
    penalty.prox(2 * rng.standard_normal(P), 0.3)
    assert not penalty.converged and penalty.gap > 0


@given(st.integers(0, 99))
def test_the_surrogate_of_absolute_graphnet_lies_above_it_and_touches(seed):
    rng = np.random.default_rng(seed)
    graph, (here, elsewhere) = random_graph(rng), rng.standard_normal((2, P))
    signed = AbsoluteGraphNet(graph).surrogate(here, here).laplacian
    plain = GraphNet(graph.unsigned(), l1=0)
    assert here @ signed @ here / 2 == pytest.approx(plain.value(np.abs(here)))
    assert elsewhere @ signed @ elsewhere / 2 >= plain.value(np.abs(elsewhere))


def test_an_unpenalised_feature_has_no_dual_norm():
    assert L1(np.array([1.0, 0.0])).dual_norm(np.ones(2)) == np.inf


def test_the_overlapping_prox_converges_on_real_pathways(shared):
    """Pathways on the verge of vanishing make the dual ill-conditioned."""
    folder = shared / "yeast-brem"
    traits = pd.read_csv(folder / "pma-reference" / "y.tsv.gz", sep="\t", index_col=0)
    y = design_of(traits.to_numpy())
    groups = build_groups(folder / "kegg_pathways.gmt", pd.DataFrame({"feature": list(traits)}), y)
    for c in y.tdot(y.columns(slice(0, 1700, 170))).T:
        penalty = OverlappingGroupLasso(groups, l1=1, max_sweeps=30_000)
        limit = penalty.dual_norm(c, 1e-3)
        for share in (0.8, 0.55, 0.4, 0.2):
            w = penalty.prox(c, share * limit)
            assert penalty.converged
            assert w @ (c - w) == pytest.approx(share * limit * penalty.value(w), rel=1e-5)
