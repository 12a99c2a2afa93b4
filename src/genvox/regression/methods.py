"""The named regression methods, after Wang, Yang, Thompson and Ye (2016)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    """A row of the table. `genvox.regression.regularisers` builds the penalty of the same name."""

    title: str
    structure: str | None = None
    """The key that describes its structure: `groups`, `graph` or `tree`."""
    l1_ratios: tuple[float, ...] = ()
    """The default grid of the L1 norm's share of the penalty; empty if it has no such share."""
    loss: str = "squared"


_MIXED = (0.25, 0.5, 0.75)
# A feature has many edges, so a graph penalty needs less weight to matter as much.
_MOSTLY_L1 = (0.8, 0.9, 0.97)

METHODS = {
    "lasso": Method("the lasso"),
    "logistic": Method("L1-penalised logistic regression", loss="logistic"),
    "elastic_net": Method("the elastic net", None, _MIXED),
    "group_lasso": Method("the group lasso", "groups"),
    "sparse_group_lasso": Method("the sparse group lasso", "groups", _MIXED),
    "overlapping_group_lasso": Method("the overlapping group lasso", "groups", _MIXED),
    "tree_lasso": Method("the tree-structured group lasso", "tree"),
    "fused_lasso": Method("the fused lasso", None, _MIXED),
    "graph_lasso": Method("the graph lasso", "graph", _MOSTLY_L1),
    "laplacian_lasso": Method("the Laplacian lasso", "graph", _MIXED),
    "gflasso": Method("the graph-guided fused lasso", "graph", _MOSTLY_L1),
    "goscar": Method("graph OSCAR", "graph", _MOSTLY_L1),
    "ncfgs": Method("non-convex feature grouping and selection", "graph", _MOSTLY_L1),
    "univariate": Method("a separate test of each feature"),
}
