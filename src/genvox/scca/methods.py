"""The named sparse CCA methods. Each is a geometry, a penalty and a default grid.

`penalty` names a function in scca/recipes.py, so that reading this table loads no solver.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Method:
    """How one side is fitted. `grid` is tuned by default, and `fixed` only on request."""

    geometry: Literal["ball", "covariance"]
    penalty: str
    summary: str
    citation: str
    grid: Mapping[str, tuple[float, ...]]
    fixed: Mapping[str, float] = field(default_factory=dict)
    structure: Literal["groups", "graph", "tree"] | None = None
    finds_clusters: bool = False


_WITTEN = "Witten et al., 2009"
_CHEN = "Chen et al., 2012"
_DU_2016, _DU_2018 = "Du et al., 2016", "Du et al., 2018"
_SEE_2016, _SEE_2018 = f"see {_DU_2016}", f"see {_DU_2018}"

_SPARSITY = {"sparsity": (0.8, 0.6, 0.45, 0.3, 0.15)}
_GROUP_SPARSITY = {"sparsity": (0.9, 0.8, 0.7, 0.55, 0.4, 0.2)}  # overlap narrows the useful range
_FUSION = {**_SPARSITY, "fusion": (0.5, 2.0)}
_SMOOTHING = {**_SPARSITY, "smoothing": (1.0, 10.0, 100.0)}
_TRUNCATION = {**_SPARSITY, "tau": (0.5, 0.1)}
_RIDGE = {"ridge": (0.1, 1.0, 10.0)}  # without groups or a graph, only this shares out a signal
_BALL, _COVARIANCE = {"ridge": 0.0}, {"ridge": 0.1}

# fmt: off
METHODS = {
    "l1": Method("ball", "l1", "a lasso", _WITTEN, _SPARSITY),
    "fused": Method(
        "ball", "chain_fusion", "a fused lasso on consecutive features", _WITTEN, _FUSION, _BALL),
    "group": Method(
        "ball", "group_lasso", "a group lasso that allows overlap", _CHEN,
        _GROUP_SPARSITY, {**_BALL, "singletons": 0.0}, "groups"),
    "tree": Method(
        "ball", "tree_lasso", "a group lasso on the nodes of a tree", _CHEN,
        {**_SPARSITY, "singletons": (3.0, 0.5)}, _BALL, "tree"),
    "pursuit": Method(
        "ball", "graph_fusion", "a lasso with fusion along a graph (group pursuit)", _CHEN,
        _FUSION, _BALL, "graph", finds_clusters=True),
    "ns": Method(
        "ball", "signed_fusion", "a lasso with sign-aware fusion along a graph",
        _SEE_2016, _FUSION, _BALL, "graph"),
    "ball_gn": Method(
        "ball", "graphnet", "a lasso with Laplacian smoothing along a graph", _SEE_2016,
        {**_SPARSITY, "smoothing": (1.0, 10.0)}, {}, "graph"),
    "l1_s2cca": Method("covariance", "l1", "a lasso", _SEE_2018, {**_SPARSITY, **_RIDGE}),
    "gl_s2cca": Method(
        "covariance", "group_lasso", "a group lasso", _SEE_2018,
        _GROUP_SPARSITY, {**_COVARIANCE, "singletons": 0.0}, "groups"),
    "tlp": Method(
        "covariance", "truncated_l1", "a truncated L1 penalty", _DU_2018,
        {**_TRUNCATION, **_RIDGE}),
    "tgl": Method(
        "covariance", "truncated_group_lasso", "a truncated group lasso", _DU_2018,
        _TRUNCATION, _COVARIANCE, "groups"),
    "gn": Method(
        "covariance", "graphnet", "a GraphNet penalty", _SEE_2016,
        _SMOOTHING, _COVARIANCE, "graph"),
    "signed_gn": Method(
        "covariance", "signed_graphnet", "a sign-aware GraphNet penalty", _SEE_2016,
        _SMOOTHING, _COVARIANCE, "graph"),
    "agn": Method(
        "covariance", "absolute_graphnet", "an absolute-value GraphNet penalty", _DU_2016,
        _SMOOTHING, _COVARIANCE, "graph"),
}
# fmt: on

BOUNDED_L1 = Method("ball", "l1", "a bound on the L1 norm", _WITTEN, {"bound": (1.0,)})
"""What `l1` is on a side that is given a `bound`: the same path of solutions, indexed as in PMA."""
