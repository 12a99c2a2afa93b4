"""What the kinds share whose features are the edges between nodes."""

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.imaging.batches import Entry
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.volumes import Volumes


class Edges(Volumes):
    """A person's values are an upper triangle, and their keys are its nodes."""

    unit, listing, most_cells = "edges", "edges.tsv", 20_000_000

    @property
    def by_atlas(self) -> bool:
        """Whether the nodes are the label values of an atlas."""
        return False

    def features(self, entries: list[Entry]) -> Features:
        """One feature per pair of nodes. People's nodes are matched by label value or by name."""
        keys = names = list(entries[0].keys)
        if self.by_atlas:
            labels = self.labels(entries)
            keys, names = list(map(str, labels)), self.named(labels)
        elif odd := [entry.sample for entry in entries if set(entry.keys) != set(keys)]:
            raise InputError(
                f"{self.spec.path}: the tables of {examples(odd, 20)} do not have the "
                f"{len(keys):,} columns of '{entries[0].sample}'. Give all tables the same regions "
                "as columns."
            )
        elif self.names and all(key.isdecimal() for key in keys):
            names = self.named(list(map(int, keys)))
        first, second = np.triu_indices(len(keys), 1)
        nodes, usual = pd.Index(keys), tuple(keys)

        def aligned(entry: Entry, run: slice) -> Array:
            if entry.keys == usual:
                return entry.read(run)
            at, n = pd.Index(entry.keys).get_indexer(nodes), len(entry.keys)
            a, b = np.sort([at[first[run]], at[second[run]]], axis=0)
            places = (a * (2 * n - a - 3) // 2 + b - 1) * (a >= 0)
            return np.where(a < 0, np.nan, entry.read()[places])

        a, b = (pd.Series(np.array(names)[side]) for side in (first, second))
        table = pd.DataFrame({"feature": a + "--" + b, "region_a": a, "region_b": b})
        return Features.of(entries, table, aligned)

    def image(self, features: pd.DataFrame, values: pd.Series) -> nib.Nifti1Image | None:
        """A node shows the sum of its edges' absolute values."""
        ends = pd.concat([features["region_a"], features["region_b"]]).to_numpy()
        return self.node_image(pd.concat([values, values]).abs().groupby(ends).sum())

    def node_image(self, strength: pd.Series) -> nib.Nifti1Image | None:
        labels = self.atlas.values if self.atlas else []
        names = [self.names.get(label, str(label)) for label in labels]
        return self.label_image(strength.reindex(names).set_axis(labels))
