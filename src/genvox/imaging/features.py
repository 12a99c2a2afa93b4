"""Everyone's extracted values as one set of named features."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from nibabel.affines import apply_affine

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import note, warn
from genvox.imaging.batches import Entry
from genvox.imaging.connectome import edge_table
from genvox.imaging.plan import Plan
from genvox.imaging.scans import is_image
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import Survey
from genvox.io.tables.table import read_numeric


@dataclass(frozen=True)
class Features:
    """People in the order of their IDs, and one row of `table` per feature."""

    samples: list[str]
    table: pd.DataFrame
    read: Callable[[slice], Array]
    """A run of features by all people."""
    dtype: type


def table_features(spec: ImagingSpec, shared: Survey) -> Features:
    """A ready table. Columns that are named as regions of an atlas get their label values."""
    frame = read_numeric(spec.path, spec.id_column, spec.missing_codes, spec.columns)
    check_limit("imaging features", frame.shape[1], spec.path)
    values, order = frame.to_numpy(), frame.index.argsort()
    table = pd.DataFrame({"feature": frame.columns})
    if shared.atlas:
        labels = np.unique(shared.atlas.labels[shared.atlas.labels != 0]).tolist()
        label_of = {name: k for k in labels for name in (str(k), shared.names.get(k, str(k)))}
        table["label"] = table["feature"].map(label_of).fillna(0).astype(int)
        table["region"] = table["feature"].where(table["label"] != 0)
        note(f"{table['region'].count():,} of {len(table):,} columns name a region of the atlas.")
    return Features(list(frame.index[order]), table, lambda run: values[order, run].T, np.float64)


def region_features(entries: list[Entry], spec: ImagingSpec, shared: Survey) -> Features:
    """One feature per label value. A region that someone lacks has no mean and no volume."""
    labels = _labels(entries, shared)
    counted = spec.statistic == "volume" and not shared.atlas
    values = np.full((len(labels), len(entries)), 0.0 if counted else np.nan)
    for person, entry in enumerate(entries):
        values[np.searchsorted(labels, list(map(int, entry.keys))), person] = entry.read()
    if lacking := sum(len(entry.keys) < len(labels) for entry in entries):
        outcome = "a volume of 0" if counted else "a missing value"
        note(f"{lacking:,} people lack one or more regions, and have {outcome} there.")
    names = _names(labels, shared, spec)
    table = pd.DataFrame({"feature": names, "region": names, "label": labels})
    return Features([entry.sample for entry in entries], table, values.__getitem__, np.float64)


def voxel_features(entries: list[Entry], plan: Plan, spec: ImagingSpec, shared: Survey) -> Features:
    table = pd.DataFrame(plan.voxels, columns=list("ijk"))
    i, j, k = (table[axis].astype("str") for axis in "ijk")
    table.insert(0, "feature", "voxel_" + i + "_" + j + "_" + k)
    table[["x", "y", "z"]] = apply_affine(plan.grid.affine, plan.voxels).round(3)
    if shared.atlas:
        table["label"] = shared.atlas.on(plan.grid)[tuple(plan.voxels.T)]
        labels = sorted(set(table["label"].unique().tolist()) - {0})
        names = dict(zip(labels, _names(labels, shared, spec), strict=True))
        table["region"] = table["label"].map(names).astype("str")

    def read(run: slice) -> Array:
        return np.array([entry.read(run) for entry in entries]).T

    return Features([entry.sample for entry in entries], table, read, np.float32)


def edge_features(entries: list[Entry], plan: Plan, spec: ImagingSpec, shared: Survey) -> Features:
    """One feature per pair of nodes. People's nodes are matched by label value or by name."""
    keys = names = list(entries[0].keys)
    if is_image(plan.scans[0].image) and not len(plan.maps):
        labels = _labels(entries, shared)
        keys, names = list(map(str, labels)), _names(labels, shared, spec)
    elif odd := [entry.sample for entry in entries if set(entry.keys) != set(keys)]:
        raise InputError(
            f"{spec.path}: the time courses of {examples(odd, 20)} do not have the "
            f"{len(keys):,} columns of '{entries[0].sample}'. Give all tables the same regions as "
            "columns, and time points as rows."
        )
    elif shared.names and all(key.isdecimal() for key in keys):
        names = _names(list(map(int, keys)), shared, spec)
    first, second = np.triu_indices(len(keys), 1)
    nodes, usual = pd.Index(keys), tuple(keys)

    def aligned(entry: Entry, run: slice) -> Array:
        if entry.keys == usual:
            return entry.read(run)
        at, n = pd.Index(entry.keys).get_indexer(nodes), len(entry.keys)
        a, b = np.sort([at[first[run]], at[second[run]]], axis=0)
        return np.where(a < 0, np.nan, entry.read()[(a * (2 * n - a - 3) // 2 + b - 1) * (a >= 0)])

    def read(run: slice) -> Array:
        return np.array([aligned(entry, run) for entry in entries]).T

    return Features([entry.sample for entry in entries], edge_table(names), read, np.float32)


def _labels(entries: list[Entry], shared: Survey) -> list[int]:
    """The label values that anyone has. Those of the atlas that nobody has are reported."""
    labels = sorted({int(key) for keys in {entry.keys for entry in entries} for key in keys})
    check_limit("regions", len(labels), "The atlas")
    if shared.atlas and (
        lost := sorted(set(np.unique(shared.atlas.labels).tolist()) - {0, *labels})
    ):
        names = examples((shared.names.get(label, label) for label in lost), 20)
        warn(
            f"{len(lost):,} region(s) of {shared.atlas.path} have no voxel on the scans' grid or "
            f"in the mask, and are left out: {names}."
        )
    return labels


def _names(labels: list[int], shared: Survey, spec: ImagingSpec) -> list[str]:
    """Each label's name, or its value as text."""
    if shared.names:
        if unnamed := [label for label in labels if label not in shared.names]:
            warn(
                f"{spec.labels} does not name {len(unnamed):,} label value(s) "
                f"({examples(unnamed)}), which keep their numbers. Check that it belongs to the "
                "atlas, and does not count from 0 where the atlas counts from 1."
            )
        if unused := len(set(shared.names) - {0, *labels}):
            note(f"{unused:,} regions named in {spec.labels} give no feature.")
    return [shared.names.get(label, str(label)) for label in labels]
