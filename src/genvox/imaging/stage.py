"""The job that writes the imaging store."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import collect, note, warn
from genvox.core.problems import Problems, refuse
from genvox.imaging.batches import Entry, read_batches
from genvox.imaging.features import (
    Features,
    edge_features,
    region_features,
    table_features,
    voxel_features,
)
from genvox.imaging.plan import Plan
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import read_shared
from genvox.io.job_notes import load_notes, save_notes
from genvox.io.layout import Layout, Part
from genvox.io.tables.table import write_tsv, write_values

_POOR_COVERAGE = 0.9
_MUCH_MISSING = 0.2


def build_imaging(layout: Layout) -> None:
    """From a ready table, or from the extracted batches, to the store and its tables."""
    part, problems = layout.imaging, Problems()
    spec = part.spec(ImagingSpec)
    with collect() as notes:
        shared = read_shared(spec, problems)
        refuse(problems.found)
        if spec.features == "table":
            features, entries = table_features(spec, shared), []
        else:
            planned = load_notes(part.work / "plan.json")
            notes.remarks += [text for text in planned.remarks if text not in notes.remarks]
            notes.warnings += planned.warnings
            plan, entries = Plan.load(layout), read_batches(layout, spec.batches)
            _check_coverage(entries, spec)
            if spec.features == "rois":
                features = region_features(entries, spec, shared)
            else:
                build = voxel_features if spec.features == "voxels" else edge_features
                features = build(entries, plan, spec, shared)
        _write(part, spec, features, entries)
    save_notes(notes, part.notes)


def _check_coverage(entries: list[Entry], spec: ImagingSpec) -> None:
    if blank := [entry.sample for entry in entries if entry.blank]:
        raise InputError(
            f"{spec.path}: the scans of {len(blank):,} people hold only zeros or NaN where "
            f"features are taken ({examples(blank, 100)}). Check that they are in the space of the "
            "atlas or mask, or leave them out."
        )
    if partial := [entry for entry in entries if entry.coverage < 1]:
        worst = min(partial, key=lambda entry: entry.coverage)
        (warn if worst.coverage < _POOR_COVERAGE else note)(
            f"{len(partial):,} scans have values that are not finite, which are left out. The "
            f"lowest coverage is {worst.coverage:.1%}, for '{worst.sample}'; imaging/samples.tsv "
            "gives everyone's."
        )


def _write(part: Part, spec: ImagingSpec, features: Features, entries: list[Entry]) -> None:
    runs = list(block_slices(len(features.table), len(features.samples)))
    used, n_missing = np.empty(len(features.table), bool), np.zeros(len(features.samples), int)
    for run in runs:
        missing = np.isnan(features.read(run))
        used[run] = ~missing.all(axis=1)
        n_missing += missing[used[run]].sum(axis=0)
    if not used.all():
        empty = features.table["feature"][~used]
        warn(f"{len(empty):,} features have no value at all, and are left out ({examples(empty)}).")
    kept = _complete_enough(n_missing, used.sum(), spec)

    table, samples = features.table[used], np.array(features.samples)[kept]
    blocks = (features.read(run)[used[run]][:, kept] for run in runs)
    part.store.write_matrix(blocks, features.dtype)
    part.store.write_labels(samples, table)
    people = pd.DataFrame({"sample": features.samples, "status": np.where(kept, "kept", "missing")})
    people["missing"] = n_missing / used.sum()
    if entries:
        people["coverage"] = [entry.coverage for entry in entries]
    write_tsv(people, part.results / "samples.tsv")
    if spec.features in ("table", "rois"):
        matrix = part.store.matrix()
        shares = np.array_split(np.arange(len(samples)), len(runs))
        rows = (row for share in shares for row in matrix.read(rows=share).T)
        write_values(
            samples.tolist(), table["feature"].tolist(), rows, part.results / "features.tsv"
        )
    else:
        write_tsv(table, part.results / ("voxels.tsv" if "i" in table else "edges.tsv"))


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
