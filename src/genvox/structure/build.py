"""Any kind of structure, from its spec."""

from typing import TYPE_CHECKING, Any

from genvox.core.design import Design

if TYPE_CHECKING:
    import pandas as pd


def build_structure(
    kind: str, spec: Any, features: "pd.DataFrame", design: Design, power: int = 1
) -> Any:
    """The groups, graph, tree or chain that a spec asks for. `power` is as in `build_graph`."""
    # These need pandas, which the plain lasso's jobs start faster without.
    from genvox.structure import graphs, groups, trees

    if kind == "chain":
        return graphs.chain_links(features)
    if kind == "graph":
        return graphs.build_graph(spec, features, design, power)
    return (groups.build_groups if kind == "groups" else trees.build_tree)(spec, features, design)
