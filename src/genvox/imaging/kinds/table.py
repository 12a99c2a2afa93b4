"""A ready table of traits."""

import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.core.problems import Input, Problems
from genvox.imaging.batches import Entry
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.volumes import Volumes
from genvox.imaging.longitudinal import doubt_visits
from genvox.imaging.scans import SAMPLE, is_image
from genvox.io.tables import joined
from genvox.io.tables.synonyms import by_key, newest
from genvox.io.tables.table import find_column

_CELLS_READ = 2_000_000  # of a larger table the check reads only the IDs
_SCANS = "{}: names scans, not traits. Set `imaging.features` to rois, voxels or connectome."


class Table(Volumes):
    unit, per_person = "traits", False

    def check(self, problems: Problems) -> Input:
        self.read_shared(problems)
        spec, path, columns = self.spec, self.spec.path, self.spec.columns
        if is_image(path) or SAMPLE in path:
            raise InputError(_SCANS.format(path))
        table = joined.Table(spec.tables, spec)
        if find_column(table.names, "image") and not columns:
            raise InputError(_SCANS.format(path))
        names = []
        with problems:
            names = table.chosen(columns)
            check_limit("imaging features", len(names), path)
            if len(table.samples) * len(table.names) <= _CELLS_READ:
                table.numbers(names)
        doubt_visits(list(table.samples), path)
        return Input(list(table.samples), len(names), self.unit)

    def features(self, entries: list[Entry]) -> Features:
        """Columns that are named as regions of an atlas get their label values."""
        spec = self.spec
        source = joined.Table(spec.tables, spec)
        frame = _without_twins(source.numbers(source.chosen(spec.columns)), source.place)
        doubt_visits(list(frame.index), spec.path)
        check_limit("imaging features", frame.shape[1], spec.path)
        values, order = frame.to_numpy(), frame.index.argsort()
        table = pd.DataFrame({"feature": frame.columns})
        if self.atlas:
            self.check_shared()
            labels = self.atlas.values
            label_of = {name: k for k in labels for name in (str(k), self.names.get(k, str(k)))}
            table["label"] = table["feature"].map(label_of).fillna(0).astype(int)
            table["region"] = table["feature"].where(table["label"] != 0)
            note(
                f"{table['region'].count():,} of {len(table):,} columns name a region of the atlas."
            )
        return Features(list(frame.index[order]), table, lambda run: values[order, run].T)

    def methods(self, count: int) -> str:
        return f"{count:,} brain traits were read from a table."


def _without_twins(frame: pd.DataFrame, place: str) -> pd.DataFrame:
    """Join the spellings of a measure of which nobody has two, as in a table of two versions."""
    twins = [names for names in by_key(frame.columns).values() if names[1:]]
    if not (twins := [names for names in twins if frame[names].count(axis=1).max() == 1]):
        return frame
    note(f"{place}: {examples(map(' = '.join, twins), 10)} count as one column each.")
    for names in twins:
        frame[newest(names)] = frame[names].max(axis=1)
    return frame.drop(columns=[name for names in twins for name in names if name != newest(names)])
