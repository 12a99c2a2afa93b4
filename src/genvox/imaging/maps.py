"""Values by feature, such as weights, back in the brain. Features without a value show 0."""

from pathlib import Path
from typing import NamedTuple

import nibabel as nib
import pandas as pd
from matplotlib.figure import Figure

from genvox.imaging.stage import planned
from genvox.io.layout import Layout
from genvox.report.connectome import connectome_figure
from genvox.report.weights import brain_figure


class Drawing(NamedTuple):
    figure: Figure
    name: str
    where: str
    """How a caption ends."""


class Brain:
    """Where a study's features lie. It serves any number of maps."""

    def __init__(self, layout: Layout) -> None:
        self._kind, self._features = planned(layout), layout.imaging.store.features()

    def write(self, values: pd.Series, stem: Path) -> list[Path]:
        return self._kind.write_map(*_by_row(self._features, values), stem)

    def draw(self, values: pd.Series, label: str) -> Drawing | None:
        """The figure that suits the features, if any that has a value also has a place."""
        features, rows = _by_row(self._features, values)
        if not rows.any():
            return None
        if "region_a" in features:
            edges = features.assign(weight=rows)[rows != 0]
            where = "on the connections between regions"
            return Drawing(connectome_figure(edges, label), "connectome", where)
        if (image := self._kind.image(features, rows)) and image.get_fdata().any():
            where = "seen through the outline of the MNI brain"
            return Drawing(brain_figure(image), "brain", where)
        if figure := self._kind.figure(values, label):
            return Drawing(figure, "brain", "on the cortex")
        return None

    def why_not(self) -> str:
        """What to say in the place of a drawing."""
        spec = self._kind.spec
        if self._kind.lacks_mesh:
            return "To see the measures on the cortex, name their surface as `imaging.mesh`."
        if not spec.atlas and spec.features in ("table", "freesurfer"):
            return "To see the measures on a brain, name their atlas as `imaging.atlas`."
        return "These measures have no place on the brain map."


def write_map(layout: Layout, values: pd.Series, stem: Path) -> list[Path]:
    """Write values as a map in the format of the input, and give its files.

    `stem` gets that format's ending, and a hemisphere where each has a file. Nothing is written if
    the features have no common place.
    """
    return Brain(layout).write(values, stem)


def weights_image(layout: Layout, weights: pd.Series) -> nib.Nifti1Image | None:
    """A volume of weights, or None if the features have no common place in one.

    A voxel or a region shows its weight. A node of a connectome shows the summed absolute weights
    of its edges.
    """
    return planned(layout).image(*_by_row(layout.imaging.store.features(), weights))


def _by_row(features: pd.DataFrame, values: pd.Series) -> tuple[pd.DataFrame, pd.Series]:
    return features, values.reindex(features["feature"], fill_value=0).set_axis(features.index)
