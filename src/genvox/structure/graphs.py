"""Graphs of features: from correlation, neighbours in space, edge lists or Python objects."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from genvox.core.design import Design
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.notes import note, warn
from genvox.io.tables.header import is_number
from genvox.io.tables.table import read_records
from genvox.structure.correlation import chance_level, strongest_pairs
from genvox.structure.names import Lookup
from genvox.structure.spec import parse
from genvox.structure.types import Graph

_AXES = ["i", "j", "k"]


def build_graph(spec: Any, features: pd.DataFrame, design: Design, power: int = 1) -> Graph:
    """The graph that a spec asks for. A correlation r gives the weight sign(r) |r|^power."""
    if isinstance(spec, Graph):
        return spec
    options = parse("graph", spec)
    if (source := options["from"]) is None:
        has_voxels = set(_AXES) <= set(features) and features[_AXES].notna().all(axis=None)
        spatial = "mesh" if features.attrs.get("meshes") else "voxels" if has_voxels else None
        source = spatial if spatial and options["threshold"] is None else "correlation"
    if not isinstance(source, str):
        return _given(source, features)
    if source == "voxels":
        return _voxel_neighbours(features)
    if source == "mesh":
        return _mesh_neighbours(features)
    if source == "chain":
        heads = np.flatnonzero(chain_links(features))
        return Graph(heads, heads + 1, np.ones(len(heads)), design.p)
    threshold = chance_level(design) if options["threshold"] is None else options["threshold"]
    graph = strongest_pairs(design, threshold, options["neighbours"] or design.p, options["window"])
    if not len(graph) and options["threshold"] is not None:
        warn(f"No two features correlate by {threshold} or more, so the graph has no edges.")
    return graph.weighted(np.sign(graph.weights) * np.abs(graph.weights) ** power)


def chain_links(features: pd.DataFrame) -> Array:
    """1 between consecutive features, and 0 where a chromosome ends or voxels do not touch."""
    if "chrom" in features:
        return (np.diff(pd.factorize(features["chrom"])[0]) == 0).astype(float)
    if "hemisphere" in features:
        return (np.diff(pd.factorize(features["hemisphere"])[0]) == 0).astype(float)
    if set(_AXES) <= set(features):
        return (np.abs(np.diff(_lattice(features), axis=0)).sum(axis=1) == 1).astype(float)
    return np.ones(len(features) - 1)


def _lattice(features: pd.DataFrame) -> Array:
    """Voxel coordinates from 0, in steps of the stride at which the voxels were subsampled."""
    if not set(_AXES) <= set(features):
        raise InputError(
            "`graph: voxels` needs `imaging.features: voxels`, and suits that side only."
        )
    places = features[_AXES].to_numpy(dtype=np.int64)
    places = places - places.min(axis=0)
    return places // max(1, np.gcd.reduce(places, axis=None))


def _voxel_neighbours(features: pd.DataFrame) -> Graph:
    """Voxels that share a face."""
    places = _lattice(features)
    volume = np.full(places.max(axis=0) + 2, -1)
    volume[tuple(places.T)] = np.arange(len(places))
    beside = np.stack([volume[tuple((places + step).T)] for step in np.eye(3, dtype=int)], axis=1)
    heads, axis = np.nonzero(beside >= 0)
    return Graph(heads.copy(), beside[heads, axis], np.ones(len(heads)), len(places))


def _mesh_neighbours(features: pd.DataFrame) -> Graph:
    """Vertices that share a side of a triangle, within each measure."""
    from genvox.io.images.meshes import read_mesh

    if not (files := features.attrs.get("meshes")):
        raise InputError(
            "`graph: mesh` needs `imaging.features: vertices` with `imaging.mesh`, and suits that "
            "side only."
        )
    pairs = [np.empty((0, 2), np.int64)]
    sides = features["hemisphere"].fillna("").where(features["vertex"].notna())
    measures = pd.factorize(features.get("measure", sides.notna()))[0]
    for side, file in files.items():
        edges = (mesh := read_mesh(file)).edges()
        for measure in np.unique(measures):
            rows, row_of = (
                np.flatnonzero((sides == side) & (measures == measure)),
                np.full(len(mesh.points), -1),
            )
            row_of[features["vertex"].iloc[rows].to_numpy(np.int64)] = rows
            pairs.append(row_of[edges][(row_of[edges] >= 0).all(axis=1)])
    heads, tails = np.sort(np.concatenate(pairs), axis=1).T.copy()
    return Graph(heads, tails, np.ones(len(heads)), len(features))


def _given(source: Any, features: pd.DataFrame) -> Graph:
    p = len(features)
    if isinstance(source, Path):
        return _from_edges(_read_edges(source), features, source)
    if sparse.issparse(source) or getattr(source, "shape", None) == (p, p):
        return _from_adjacency(sparse.csr_array(source, dtype=float), p)
    if isinstance(source, pd.DataFrame):
        source = source.itertuples(index=False, name=None)
    if not isinstance(source, Iterable):
        raise InputError("graph: give an adjacency matrix, or edges as (a, b) or (a, b, weight).")
    return _from_edges(list(source), features, "graph")


def _from_adjacency(matrix: sparse.csr_array, p: int) -> Graph:
    if matrix.shape != (p, p) or not np.isfinite(matrix.data).all():
        raise InputError(f"graph: an adjacency matrix must be {p} by {p}, and finite.")
    upper, lower = sparse.triu(matrix, 1), sparse.triu(matrix.T, 1)
    if upper.nnz and lower.nnz and abs(upper - lower).max() > 1e-8 * abs(upper).max():
        raise InputError("graph: an adjacency matrix must be symmetric or triangular.")
    edges = upper if upper.nnz else lower
    return Graph(edges.row.astype(np.int64), edges.col.astype(np.int64), edges.data, p)


def _read_edges(path: Path) -> list[tuple[Any, ...]]:
    """Rows of two names and perhaps a weight. A header is a row that matches no feature."""
    table = read_records(path, header=False)
    if table.shape[1] not in (2, 3):
        raise InputError(f"{path}: an edge list has two names a row, and perhaps a weight.")
    edges = []
    for line, a, b, *weight in table.itertuples(name=None):
        if weight and not is_number(weight[0] or ""):
            if line == table.index[0]:
                continue
            raise InputError(f"{path}, line {line}: the weight is not a number. Correct it.")
        edges.append((a, b, *(float(text.replace(",", ".")) for text in weight)))
    return edges


def _from_edges(edges: list[Any], features: pd.DataFrame, source: object) -> Graph:
    lookup = Lookup(features, source)
    weights: dict[tuple[int, int], float] = {}
    for edge in edges:
        if not hasattr(edge, "__len__") or len(edge) not in (2, 3):
            raise InputError(f"{source}: an edge is (a, b) or (a, b, weight), not {edge!r}.")
        ends, weight = lookup.find_all(edge[:2]), float(edge[2]) if len(edge) == 3 else 1.0
        if not np.isfinite(weight):
            raise InputError(f"{source}: the edge {edge!r} needs a finite weight.")
        if len(ends) == 2 and weights.setdefault((ends[0], ends[1]), weight) != weight:
            raise InputError(f"{source}: '{edge[0]}' and '{edge[1]}' have two weights. Keep one.")
    if lookup.unknown and not weights:
        raise lookup.mismatch()
    if len(weights) < len(edges):
        unknown = f" ({examples(lookup.unknown)})" if lookup.unknown else ""
        note(
            f"{len(edges) - len(weights)} of the {len(edges)} rows of {source} were left out: they "
            f"repeat an edge, link a feature to itself or name no feature{unknown}."
        )
    pairs = sorted(weights)
    heads, tails = np.array(pairs, dtype=np.int64).reshape(-1, 2).T.copy()
    return Graph(heads, tails, np.array([weights[pair] for pair in pairs]), len(features))
