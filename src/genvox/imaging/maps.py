"""Values by feature, such as weights, back in the brain. Features without a value show 0."""

from pathlib import Path

import nibabel as nib
import pandas as pd
from matplotlib.figure import Figure

from genvox.imaging.stage import planned
from genvox.io.layout import Layout


def write_map(layout: Layout, values: pd.Series, stem: Path) -> list[Path]:
    """Write values as a map in the format of the input, and give its files.

    `stem` gets that format's ending, and a hemisphere where each has a file. Nothing is written if
    the features have no common place.
    """
    return planned(layout).write_map(*_by_row(layout, values), stem)


def weights_image(layout: Layout, weights: pd.Series) -> nib.Nifti1Image | None:
    """A volume of weights, or None if the features have no common place in one.

    A voxel or a region shows its weight. A node of a connectome shows the summed absolute weights
    of its edges.
    """
    return planned(layout).image(*_by_row(layout, weights))


def mesh_figure(layout: Layout, values: pd.Series) -> Figure | None:
    """The values on the cortex, if the study has a mesh."""
    return planned(layout).figure(values)


def _by_row(layout: Layout, values: pd.Series) -> tuple[pd.DataFrame, pd.Series]:
    features = layout.imaging.store.features()
    return features, values.reindex(features["feature"], fill_value=0).set_axis(features.index)
