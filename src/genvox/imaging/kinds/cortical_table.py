"""A ready table of traits, some of which are measures of an annotation's regions."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from genvox.core.problems import Problems
from genvox.imaging.annotation import Annotation, is_on_surface
from genvox.imaging.batches import Entry
from genvox.imaging.hemispheres import HEMI, files_of
from genvox.imaging.kinds.base import Features
from genvox.imaging.kinds.table import Table
from genvox.imaging.spec import ImagingSpec

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CorticalTable(Table):
    annotation: Annotation

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        return is_on_surface(spec.atlas or "")

    def files_named(self, name: str) -> list[Path]:
        return files_of(name) if HEMI in name else super().files_named(name)

    def read_shared(self, problems: Problems) -> None:
        with problems:
            self.annotation = Annotation(self.spec)

    def features(self, entries: list[Entry]) -> Features:
        features = super().features(entries)
        regions = self.annotation.regions_of(features.table["feature"])
        features.table["region"] = pd.Series(regions, dtype="str")
        return features

    def figure(self, values: pd.Series, label: str) -> "Figure | None":
        return self.annotation.figure(values, label)
