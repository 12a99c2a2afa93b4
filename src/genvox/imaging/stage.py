"""The jobs that plan, extract and store the brain features."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import collect, note, warn
from genvox.core.problems import Problems, refuse
from genvox.imaging.batches import Entry, read_batches, write_batch
from genvox.imaging.catalogue import kind_of
from genvox.imaging.doubts import gathered
from genvox.imaging.kinds.base import Features, Kind
from genvox.imaging.plan import Plan
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.volumes import write_image
from genvox.io.job_notes import load_notes, save_notes
from genvox.io.layout import Layout, Part
from genvox.io.tables.table import write_tsv, write_values

_POOR_COVERAGE = 0.9
_MUCH_MISSING = 0.2


def build_plan(layout: Layout) -> None:
    part, problems = layout.imaging, Problems()
    kind = kind_of(part.spec(ImagingSpec))
    with collect() as notes, gathered():
        kind.survey(problems)
        refuse(problems.found)
        plan = kind.make_plan()
    if len(plan.maps):
        maps = plan.grid.image(plan.volume(plan.maps.T))
        write_image(maps, part.results / "ica_components.nii.gz")
    plan.save(part.work / "plan.npz")
    save_notes(notes, part.work / "plan.json")


def planned(layout: Layout) -> Kind:
    """The study's kind of feature, with its shared files and its plan."""
    kind, problems = kind_of(layout.imaging.spec(ImagingSpec)), Problems()
    kind.read_shared(problems)
    refuse(problems.found)
    kind.plan = Plan.load(layout) if kind.per_person else Plan([])
    return kind


def extract_batch(layout: Layout, number: int) -> None:
    kind = planned(layout)
    kind.scans = kind.plan.batch(number, kind.spec.batches)
    write_batch(layout.imaging.work / "batches" / f"{number}.bin", kind.scans, kind.extract)


def build_imaging(layout: Layout) -> None:
    """From a ready table, or from the extracted batches, to the store and its tables."""
    part, entries = layout.imaging, []
    with collect() as notes:
        kind = planned(layout)
        if kind.per_person:
            load_notes(part.work / "plan.json").repeat()
            entries = read_batches(layout, kind.spec.batches)
            _check_coverage(entries, kind.spec)
        _write(part, kind, kind.features(entries), entries)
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
            f"{len(partial):,} scans have values that are not finite or time courses that are "
            f"all zero, which are left out. The lowest coverage is {worst.coverage:.1%}, for "
            f"'{worst.sample}'; imaging/samples.tsv gives everyone's."
        )


def _write(part: Part, kind: Kind, features: Features, entries: list[Entry]) -> None:
    runs = list(block_slices(len(features.table), len(features.samples)))
    used, n_missing = np.empty(len(features.table), bool), np.zeros(len(features.samples), int)
    for run in runs:
        missing = np.isnan(features.read(run))
        used[run] = ~missing.all(axis=1)
        n_missing += missing[used[run]].sum(axis=0)
    if not used.all():
        empty = features.table["feature"][~used]
        warn(f"{len(empty):,} features have no value at all, and are left out ({examples(empty)}).")
    kept = _complete_enough(n_missing, used.sum(), kind.spec)

    table, samples = features.table[used], np.array(features.samples)[kept]
    blocks = (features.read(run)[used[run]][:, kept] for run in runs)
    part.store.write_matrix(blocks, features.dtype)
    part.store.write_labels(samples, table)
    people = pd.DataFrame({"sample": features.samples, "status": np.where(kept, "kept", "missing")})
    people["missing"] = n_missing / used.sum()
    if entries:
        people["coverage"] = [entry.coverage for entry in entries]
    write_tsv(people, part.results / "samples.tsv")
    if (path := part.results / kind.listing).name == "features.tsv":
        matrix = part.store.matrix()
        shares = np.array_split(np.arange(len(samples)), len(runs))
        rows = (row for share in shares for row in matrix.read(rows=share).T)
        write_values(samples.tolist(), table["feature"].tolist(), rows, path)
    else:
        write_tsv(table, path)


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
