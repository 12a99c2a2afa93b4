"""From everyone's features to the store and its tables, without the people who cannot be used."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import note, warn
from genvox.imaging import failed
from genvox.imaging.batches import Entry
from genvox.imaging.kinds.base import Features, Kind
from genvox.imaging.spec import ImagingSpec
from genvox.io.layout import Part
from genvox.io.tables.table import write_tsv, write_values

_POOR_COVERAGE = 0.9
_MUCH_MISSING = 0.2
_VALUES = "features.tsv"


def write_store(part: Part, kind: Kind, features: Features, entries: list[Entry]) -> None:
    samples = np.array(features.samples)
    status = _failures(features, entries, kind.spec)
    usable = status == "kept"
    _check_coverage([entry for entry, ok in zip(entries, usable, strict=False) if ok], kind.spec)
    used, n_missing = _missing(features, usable, entries)
    kept = usable.copy()
    kept[usable] = _complete_enough(n_missing[usable], used.sum(), kind.spec)
    status[usable & ~kept] = "missing"

    table = features.table[used]
    part.store.write_matrix(_blocks(features, kept, used), features.dtype)
    part.store.write_labels(samples[kept], table)
    people = pd.DataFrame({"sample": samples, "status": status, "missing": n_missing / used.sum()})
    if entries:
        people["coverage"] = [entry.coverage for entry in entries]
    if left_out := list(kind.plan.left_out):
        unread = pd.DataFrame({"sample": left_out, "status": "listed"})
        people = pd.concat([people, unread]).sort_values("sample")
    failed.report_failures(people["sample"].to_numpy(), people["status"].to_numpy(), kind.spec)

    tables = {"samples.tsv": people, kind.listing: table, **features.tables}
    for name in tables.keys() - {_VALUES}:
        write_tsv(tables[name], part.results / name)
    if kind.listing == _VALUES or len(table) * kept.sum() <= kind.most_cells:
        matrix = part.store.matrix()
        shares = np.array_split(np.arange(matrix.n_samples), len(list(matrix.slices())))
        rows = (row for each in shares for row in matrix.read(rows=each, dtype=features.dtype).T)
        write_values(
            samples[kept].tolist(), table["feature"].tolist(), rows, part.results / _VALUES
        )
    elif kind.most_cells:
        note(f"imaging/{_VALUES} is not written, as it would exceed {kind.most_cells:,} cells.")


def _blocks(features: Features, people: Array, used: Array | None = None) -> Iterator[Array]:
    for run in block_slices(len(features.table), len(features.samples)):
        block = features.read(run)
        block = block if used is None or used[run].all() else block[used[run]]
        yield block if people.all() else block[:, people]


def _failures(features: Features, entries: list[Entry], spec: ImagingSpec) -> Array:
    """Each person's status: kept, listed or failed."""
    status = np.full(len(features.samples), "kept", object)
    status[np.isin(features.samples, list(failed.listed_failures(spec)))] = "listed"
    if spec.failed == "drop":
        status[[k for k, entry in enumerate(entries) if entry.blank and status[k] == "kept"]] = (
            "failed"
        )
        if (rest := status == "kept").any():
            distance, _ = failed.distances(b.astype(float) for b in _blocks(features, rest))
            far = failed.far_overall(distance, len(features.table))
            far |= failed.far_in_places(_blocks(features, rest), spec.failed_sd)
            status[np.flatnonzero(rest)[far]] = "failed"
    if not (status == "kept").any():
        raise InputError(f"{spec.path}: every scan is blank or listed as failed. Check the files.")
    return status


def _missing(features: Features, usable: Array, entries: list[Entry]) -> tuple[Array, Array]:
    """Which features anyone usable has, and how many of those each person lacks."""
    used, n_missing = np.ones(len(features.table), bool), np.zeros(len(usable), int)
    if entries and all(not entry.keys and entry.coverage == 1 for entry in entries):
        return used, n_missing
    for run in block_slices(len(used), len(usable)):
        missing = np.isnan(features.read(run))
        used[run] = ~missing[:, usable].all(axis=1)
        n_missing += missing[used[run]].sum(axis=0)
    if not used.all():
        empty = features.table["feature"][~used]
        warn(f"{len(empty):,} features have no value at all, and are left out ({examples(empty)}).")
    return used, n_missing


def _check_coverage(entries: list[Entry], spec: ImagingSpec) -> None:
    if blank := [entry.sample for entry in entries if entry.blank]:
        raise InputError(
            f"{spec.path}: the scans of {len(blank):,} people hold only zeros or NaN where "
            f"features are taken ({examples(blank, 100)}). Check that they are in the space of the "
            "atlas or mask, or leave them out with `imaging.failed: drop`."
        )
    if partial := [entry for entry in entries if entry.coverage < 1]:
        worst = min(partial, key=lambda entry: entry.coverage)
        (warn if worst.coverage < _POOR_COVERAGE else note)(
            f"{len(partial):,} scans have values that are not finite or time courses that are "
            f"all zero, which are left out. The lowest coverage is {worst.coverage:.1%}, for "
            f"'{worst.sample}'; imaging/samples.tsv gives everyone's."
        )


def _complete_enough(n_missing: Array, n_features: int, spec: ImagingSpec) -> Array:
    """Whom the policy for missing values keeps."""
    drop = spec.missing == "drop"
    kept = n_missing < min(1 if drop else n_features, n_features)
    why = "a missing brain value (`imaging.missing: drop`)" if drop else "no brain value at all"
    if not kept.any():
        raise InputError(f"{spec.path}: everyone has {why}. Choose other columns.")
    if not kept.all():
        note(f"Left out {np.sum(~kept):,} of {len(kept):,} people, who have {why}.")
    if total := n_missing[kept].sum():
        share = total / (kept.sum() * n_features)
        (warn if share > _MUCH_MISSING else note)(
            f"{total:,} brain values ({share:.1%}) are missing, and take the mean of the training "
            "rows (`imaging.missing: impute`)."
        )
    return kept
