"""Groups of features: from genes, LD blocks, regions, clusters, files or Python objects."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from genvox.core.design import Design
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Indices
from genvox.core.notes import note
from genvox.io.tables.gene_sets import read_sets
from genvox.structure.correlation import (
    chance_level,
    crossing_strength,
    cut_into_blocks,
    hierarchy,
    split_by,
)
from genvox.structure.graphs import chain_links
from genvox.structure.names import Lookup, members_by
from genvox.structure.spec import parse
from genvox.structure.trees import leaf_counts
from genvox.structure.types import Groups

Members = Mapping[str, list[int] | Indices]

_COLUMNS = {"genes": ("gene", "genes"), "regions": ("region", "region_a", "region_b")}
_LD_WINDOW, _LD_THRESHOLD, _LARGEST_LEARNED = 10, 0.5, 100


def build_groups(spec: Any, features: pd.DataFrame, design: Design) -> Groups:
    """The groups that a spec asks for, covering every feature. See docs/structure.md."""
    if isinstance(spec, Groups):
        return spec
    options = parse("groups", spec)
    source = default_source(features) if options["from"] is None else options["from"]
    if isinstance(source, str) and source not in _COLUMNS:
        members = _learn(source, options, features, design)
    else:
        members = _within_sizes(_look_up(source, features), options)
    members = _cover(members, design.p, options["ungrouped"])
    weights = np.ones(len(members)) if options["weights"] == "equal" else None
    return Groups.from_lists(members.values(), design.p, weights, list(members))


def default_source(features: pd.DataFrame) -> str:
    """Genes or regions where they join any features, else LD blocks of SNPs, else clusters."""
    for source, columns in _COLUMNS.items():
        if any(len(each) > 1 for each in members_by(features, *columns).values()):
            return source
    return "ld_blocks" if "chrom" in features and features["chrom"].notna().all() else "clusters"


def _look_up(source: Any, features: pd.DataFrame) -> Members:
    if isinstance(source, str):
        if members := members_by(features, *_COLUMNS[source]):
            return members
        remedy = "genetics.genes" if source == "genes" else "imaging.atlas"
        raise InputError(f"`groups: {source}`: these features have no {source}. Set `{remedy}`.")
    if isinstance(source, Path):
        return _match(read_sets(source), features, source)
    return _from_object(source, features)


def _from_object(source: Any, features: pd.DataFrame) -> Members:
    """Each group's members, each feature's label by name or in order, or rows of both."""
    if isinstance(source, pd.Series) and not pd.api.types.is_integer_dtype(source.index):
        source = source.reset_index()
    elif isinstance(source, Mapping) and not any(map(_is_list, source.values())):
        source = pd.DataFrame(list(source.items()))
    if isinstance(source, pd.DataFrame):
        if source.shape[1] != 2:
            raise InputError("groups: a table needs two columns, the feature and its group.")
        source = source.iloc[:, 0].groupby(source.iloc[:, 1], sort=False).agg(list).to_dict()
    if isinstance(source, Mapping):
        sets = {name: each if _is_list(each) else [each] for name, each in source.items()}
        return _match(sets, features, "groups")
    if not _is_list(source):
        raise InputError("groups: give a label for each feature, or each group's members.")
    if all(map(_is_list, items := list(source))):
        return _match(dict(enumerate(items)), features, "groups")
    if len(items) != len(features):
        raise InputError(f"groups: {len(items)} labels for {len(features)} features.")
    return members_by(pd.DataFrame({"label": pd.Series(items, dtype=object)}), "label")


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _match(sets: Mapping[Any, Iterable[Any]], features: pd.DataFrame, source: object) -> Members:
    lookup = Lookup(features, source, "gene", "genes", "region")
    found = {str(name): lookup.find_all(names) for name, names in sets.items()}
    members = {name: indices for name, indices in found.items() if indices}
    if not members:
        raise lookup.mismatch()
    if lookup.unknown:
        note(
            f"{len(lookup.unknown)} names in {source} match nothing ({examples(lookup.unknown)}),"
            f" which leaves {len(members)} of its {len(sets)} groups."
        )
    return members


def _within_sizes(members: Members, options: dict[str, Any]) -> Members:
    least, most = options["min_size"], options["max_size"] or np.inf
    kept = {name: each for name, each in members.items() if least <= len(each) <= most}
    if not kept:
        raise InputError("groups: no group has a size from `min_size` to `max_size`. Widen them.")
    if len(kept) < len(members):
        note(f"{len(members) - len(kept)} groups outside `min_size` and `max_size` were left out.")
    return kept


def _learn(source: str, options: dict[str, Any], features: pd.DataFrame, design: Design) -> Members:
    most = options["max_size"] or min(_LARGEST_LEARNED, max(2, design.p // 4))
    if (threshold := options["threshold"]) is None:
        threshold = max(chance_level(design), _LD_THRESHOLD if source == "ld_blocks" else 0)
    if source == "ld_blocks":
        parts = _ld_blocks(design, chain_links(features) > 0, threshold, most)
    else:
        parts = _clusters(design, threshold, most)
    kept = [part for part in parts if len(part) >= options["min_size"]]
    parts = kept + [j for part in parts if len(part) < options["min_size"] for j in part[:, None]]
    return {f"{source[:-1]} {number}": part for number, part in enumerate(parts, 1)}


def _ld_blocks(design: Design, linked: Indices, threshold: float, most: int) -> list[Indices]:
    """Runs of SNPs, cut wherever no strong pair crosses, and long ones at their weakest gap."""
    strength = crossing_strength(design, _LD_WINDOW)

    def weakest_gap(start: int, stop: int) -> int | None:
        if stop - start <= most:
            return None
        off_centre = np.abs(np.arange(1, stop - start) - (stop - start) / 2)
        return start + 1 + int(np.lexsort((off_centre, strength[start : stop - 1]))[0])

    free = 1 + np.flatnonzero(~linked | (strength < threshold))
    return np.split(np.arange(design.p), cut_into_blocks(design.p, free, weakest_gap))


def _clusters(design: Design, threshold: float, most: int) -> list[Indices]:
    """The largest branches of the hierarchy that are tight enough and small enough."""
    parent, height = hierarchy(design)
    allowed = (height <= 1 - threshold) & (leaf_counts(parent, design.p) <= most)
    label = np.arange(len(parent))
    for node in np.flatnonzero((parent >= 0) & allowed[parent])[::-1]:
        label[node] = label[parent[node]]
    return split_by(label[: design.p])


def _cover(members: Members, p: int, ungrouped: str) -> Members:
    """Add groups for the features in none, which would otherwise go unpenalised."""
    covered = np.zeros(p, dtype=bool)
    for each in members.values():
        covered[each] = True
    if not len(rest := np.flatnonzero(~covered)):
        return members
    if ungrouped == "pooled":
        note(f"{len(rest)} of {p} features are in no group, and form one group together.")
        return {**members, "(ungrouped)": rest}
    note(f"{len(rest)} of {p} features are in no group, and each forms a group alone.")
    return {**members, **{f"(ungrouped {j + 1})": [j] for j in rest.tolist()}}
