"""Trees of features: from hierarchical clustering, a table of levels or a linkage matrix."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from genvox.core.design import Design
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.notes import note
from genvox.io.tables.table import read_records
from genvox.structure.correlation import hierarchy
from genvox.structure.names import Lookup
from genvox.structure.spec import parse
from genvox.structure.types import Tree


def build_tree(spec: Any, features: pd.DataFrame, design: Design) -> Tree:
    """The tree that a spec asks for. Its first nodes are the features themselves."""
    if isinstance(spec, Tree):
        return spec
    options = parse("tree", spec)
    source = options["from"]
    if source is None or isinstance(source, str):
        parent, height = hierarchy(design)
    elif isinstance(source, Path):
        parent, height = _from_levels(read_records(source), features, source)
    elif isinstance(source, pd.DataFrame):
        parent, height = _from_levels(source, features, "tree")
    else:
        parent, height = _from_linkage(source, design.p)

    if options["weights"] == "balanced":
        weights = _balanced(parent, height)
    elif options["weights"] == "sqrt_size":
        weights = np.sqrt(leaf_counts(parent, design.p))
    else:
        weights = np.ones(len(parent))
    return Tree(parent, np.arange(design.p), weights)


def leaf_counts(parent: Indices, p: int) -> Indices:
    """How many of the first p nodes lie at or below each node."""
    counts = (np.arange(len(parent)) < p).astype(int)
    for node in np.flatnonzero(parent >= 0):
        counts[parent[node]] += counts[node]
    return counts


def _balanced(parent: Indices, height: Array) -> Array:
    """Kim and Xing's (2010) weights, which sum to 1 above every feature, however deep it lies.

    A node at height h keeps 1 - h of the weight that reaches it, and hands on the rest.
    """
    reaching = np.ones(len(parent))
    for node in np.flatnonzero(parent >= 0)[::-1]:
        reaching[node] = reaching[parent[node]] * height[parent[node]]
    return reaching * (1 - height)


def _from_linkage(source: Any, p: int) -> tuple[Indices, Array]:
    from scipy.cluster.hierarchy import is_valid_linkage

    merges = np.asarray(source)
    if merges.shape != (p - 1, 4) or not is_valid_linkage(merges):
        raise InputError(f"tree: give SciPy's linkage matrix of the {p} features, or a table.")
    parent = np.full(2 * p - 1, -1)
    parent[merges[:, :2].astype(int)] = p + np.arange(p - 1)[:, None]
    return parent, np.r_[np.zeros(p), merges[:, 2] / (merges[:, 2].max() or 1)]


def _from_levels(
    table: pd.DataFrame, features: pd.DataFrame, source: object
) -> tuple[Indices, Array]:
    """Each row is a feature and then the branches it lies in, from the finest to the coarsest."""
    if table.shape[1] < 2:
        raise InputError(f"{source}: needs a column of features, then a column for each level.")
    lookup = Lookup(features, source, "gene", "region")
    paths: dict[int, tuple[str, ...]] = {}
    for name, *levels in table.itertuples(index=False, name=None):
        path = tuple(str(level) for level in levels[::-1] if pd.notna(level))
        for index in lookup.find(name):
            if paths.setdefault(index, path) != path:
                feature = features["feature"].iloc[index]
                raise InputError(f"{source}: '{feature}' lies in two branches. Keep one row.")
    if not paths:
        raise lookup.mismatch()
    p = len(features)
    if lookup.unknown:
        note(f"{len(lookup.unknown)} names in {source} match nothing ({examples(lookup.unknown)}).")
    if len(paths) < p:
        note(f"{p - len(paths)} of {p} features are in no branch of {source}, and stand alone.")

    prefixes = {path[:depth] for path in paths.values() for depth in range(1, len(path) + 1)}
    branches = sorted(prefixes, key=lambda path: (-len(path), path))
    node = {path: p + number for number, path in enumerate(branches)}
    above = [paths.get(index, ()) for index in range(p)] + [path[:-1] for path in branches]
    # These heights give each level, and the feature itself, an equal share of the weight.
    height = [0.0] * p + [1 - 1 / (table.shape[1] + 1 - len(path)) for path in branches]
    return np.array([node.get(path, -1) for path in above]), np.array(height)
