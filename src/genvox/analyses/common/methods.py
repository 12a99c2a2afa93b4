"""The penalties, each with the methods of sparse CCA and of regression that use it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from genvox import penalties as pen


class Terms(NamedTuple):
    """What one cell of a grid says of a penalty."""

    l1: float
    weight: float
    """The weights of the L1 norm and of the penalty's own term."""
    tau: float = 0.0
    relative: bool = False
    max_norm: bool = False


Build = Callable[[Any, Terms], Any]


@dataclass(frozen=True, kw_only=True)
class _Method:
    structure: str | None = None
    """`groups`, `graph`, `tree` or `chain`."""
    build: Build = lambda structure, terms: None
    """From that structure to a penalty, or for a regression perhaps a whole `Regulariser`."""


@dataclass(frozen=True)
class Cca(_Method):
    """How one side of sparse CCA is fitted. `grid` is tuned by default, `fixed` only on request."""

    geometry: Literal["ball", "covariance"]
    summary: str
    citation: str
    grid: Mapping[str, tuple[float, ...]]
    fixed: Mapping[str, float] = field(default_factory=dict)
    finds_clusters: bool = False


@dataclass(frozen=True)
class Regression(_Method):
    """A regression of Wang, Yang, Thompson and Ye (2016)."""

    title: str
    l1_ratios: tuple[float, ...] = ()
    """The default grid of the L1 norm's share of the penalty; empty if it has no such share."""
    loss: str = "squared"
    disjoint: bool = False
    """Whether a feature keeps only one of its groups."""
    signed: bool = False
    """Whether an edge takes the sign of its features' correlation."""


def _row(structure: str | None, build: Build, **methods: _Method) -> dict[str, Any]:
    return {name: replace(each, structure=structure, build=build) for name, each in methods.items()}


_WITTEN, _CHEN = "Witten et al., 2009", "Chen et al., 2012"
_DU_2016, _DU_2018 = "Du et al., 2016", "Du et al., 2018"
_SEE_2016, _SEE_2018 = f"see {_DU_2016}", f"see {_DU_2018}"

_SPARSITY = {"sparsity": (0.8, 0.6, 0.45, 0.3, 0.15)}
_GROUP_SPARSITY = {"sparsity": (0.9, 0.8, 0.7, 0.55, 0.4, 0.2)}  # overlap narrows the useful range
_FUSION = {**_SPARSITY, "fusion": (0.5, 2.0)}
_SMOOTHING = {**_SPARSITY, "smoothing": (1.0, 10.0, 100.0)}
_TRUNCATION = {**_SPARSITY, "tau": (0.5, 0.1)}
_RIDGE = {"ridge": (0.1, 1.0, 10.0)}  # without groups or a graph, only this shares out a signal
_BALL, _COVARIANCE = {"ridge": 0.0}, {"ridge": 0.1}
_MIXED = (0.25, 0.5, 0.75)
# A feature has many edges, so a graph penalty needs less weight to matter as much.
_MOSTLY_L1 = (0.8, 0.9, 0.97)

# fmt: off
_METHODS = {
    **_row(None, lambda _, t: pen.lasso.L1(),
        l1=Cca("ball", "a lasso", _WITTEN, _SPARSITY),
        l1_s2cca=Cca("covariance", "a lasso", _SEE_2018, _SPARSITY | _RIDGE),
        lasso=Regression("the lasso"),
        logistic=Regression("L1-penalised logistic regression", loss="logistic"),
        univariate=Regression("a separate test of each feature")),
    **_row(None, lambda _, t: pen.regulariser.Regulariser(pen.lasso.L1(t.l1), ridge=t.weight),
        elastic_net=Regression("the elastic net", _MIXED)),
    **_row(None, lambda _, t: pen.truncated.TruncatedL1(t.tau, t.relative),
        tlp=Cca("covariance", "a truncated L1 penalty", _DU_2018, _TRUNCATION | _RIDGE)),
    **_row("chain", lambda links, t: pen.fusion.ChainFusion(links * t.weight, t.l1),
        fused=Cca("ball", "a fused lasso on consecutive features", _WITTEN, _FUSION, _BALL),
        fused_lasso=Regression("the fused lasso", _MIXED)),
    **_row("groups", lambda groups, t: (
            pen.max_norm.MaxNormGroups if t.max_norm else pen.overlap.group_norm
        )(groups.scaled(t.weight), t.l1),
        group=Cca("ball", "a group lasso that allows overlap", _CHEN,
            _GROUP_SPARSITY, _BALL | {"singletons": 0.0}),
        gl_s2cca=Cca("covariance", "a group lasso", _SEE_2018,
            _GROUP_SPARSITY, _COVARIANCE | {"singletons": 0.0}),
        group_lasso=Regression("the group lasso", disjoint=True),
        sparse_group_lasso=Regression("the sparse group lasso", _MIXED, disjoint=True),
        overlapping_group_lasso=Regression("the overlapping group lasso", _MIXED)),
    **_row("groups", lambda groups, t: pen.truncated.TruncatedGroupLasso(groups, t.tau, t.relative),
        tgl=Cca("covariance", "a truncated group lasso", _DU_2018, _TRUNCATION, _COVARIANCE)),
    **_row("tree", lambda tree, t: pen.tree.TreeLasso(tree, t.l1),
        tree=Cca("ball", "a group lasso on the nodes of a tree", _CHEN,
            _SPARSITY | {"singletons": (3.0, 0.5)}, _BALL),
        tree_lasso=Regression("the tree-structured group lasso")),
    **_row("graph", lambda graph, t: pen.fusion.GraphFusion(
            graph.scaled(t.weight).unsigned(), t.l1),
        pursuit=Cca("ball", "a lasso with fusion along a graph (group pursuit)", _CHEN,
            _FUSION, _BALL, finds_clusters=True),
        graph_lasso=Regression("the graph lasso", _MOSTLY_L1)),
    **_row("graph", lambda graph, t: pen.fusion.GraphFusion(graph.scaled(t.weight), t.l1),
        ns=Cca("ball", "a lasso with sign-aware fusion along a graph", _SEE_2016, _FUSION, _BALL),
        gflasso=Regression("the graph-guided fused lasso", _MOSTLY_L1, signed=True)),
    # max(|a|, |b|) = (|a - b| + |a + b|) / 2
    **_row("graph", lambda graph, t: pen.fusion.GraphFusion(
            graph.scaled(t.weight / 2).with_both_signs(), t.l1),
        goscar=Regression("graph OSCAR", _MOSTLY_L1)),
    **_row("graph", lambda graph, t: pen.regulariser.MagnitudeRegulariser(
            pen.fusion.GraphFusion(graph.scaled(t.weight), t.l1)),
        ncfgs=Regression("non-convex feature grouping and selection", _MOSTLY_L1)),
    **_row("graph", lambda graph, t: pen.regulariser.Regulariser(
            pen.lasso.L1(t.l1), laplacian=t.weight * graph.laplacian()),
        laplacian_lasso=Regression("the Laplacian lasso", _MIXED)),
    **_row("graph", lambda graph, t: pen.graphnet.GraphNet(graph.scaled(t.weight).unsigned()),
        ball_gn=Cca("ball", "a lasso with Laplacian smoothing along a graph", _SEE_2016,
            _SPARSITY | {"smoothing": (1.0, 10.0)}),
        gn=Cca("covariance", "a GraphNet penalty", _SEE_2016, _SMOOTHING, _COVARIANCE)),
    **_row("graph", lambda graph, t: pen.graphnet.GraphNet(graph.scaled(t.weight)),
        signed_gn=Cca("covariance", "a sign-aware GraphNet penalty", _SEE_2016,
            _SMOOTHING, _COVARIANCE)),
    **_row("graph", lambda graph, t: pen.graphnet.AbsoluteGraphNet(graph.scaled(t.weight)),
        agn=Cca("covariance", "an absolute-value GraphNet penalty", _DU_2016,
            _SMOOTHING, _COVARIANCE)),
}
# fmt: on

CCA_METHODS = {name: each for name, each in _METHODS.items() if isinstance(each, Cca)}
REGRESSIONS = {name: each for name, each in _METHODS.items() if isinstance(each, Regression)}
BOUNDED_L1 = Cca("ball", "a bound on the L1 norm", _WITTEN, {"bound": (1.0,)})
"""What `l1` is on a side that is given a `bound`: the same path of solutions, indexed as in PMA."""
SCREENED_L1 = replace(CCA_METHODS["l1"], grid={"sparsity": (0.95, *_SPARSITY["sparsity"])})
"""`l1` from a screened start, where a global factor can still take over a weak find at 0.8."""
SUBSETS = {
    "genetics": Cca("covariance", "a limited size", "", {"size": (1, 2, 3, 5, 8, 12, 20, 50)}),
    "imaging": Cca("ball", "a limited size", "", {"size": (1, 2, 4, 8, 16, 40, 100, 1000, 10_000)}),
}
"""What `auto` is on each side."""
