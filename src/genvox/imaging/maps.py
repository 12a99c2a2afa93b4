"""Weights back in the brain."""

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.imaging.kinds.volumes import Volumes
from genvox.imaging.stage import planned
from genvox.io.layout import Layout

_CORE = 2.0  # a component's map is drawn where it exceeds this many of its standard deviations


def weights_image(layout: Layout, weights: pd.Series) -> nib.Nifti1Image | None:
    """An image of weights indexed by feature, or None if features have no common place in space.

    A voxel or a region shows its weight. A node of a connectome shows the summed absolute weights
    of its edges.
    """
    plan, features = (kind := planned(layout)).plan, layout.imaging.store.features()
    weights = weights.reindex(features["feature"], fill_value=0).set_axis(features.index)
    if "i" in features:
        used = plan._replace(voxels=features[list("ijk")].to_numpy())
        return plan.grid.image(used.volume(weights.to_numpy()))
    if "region_a" in features:
        ends = pd.concat([features["region_a"], features["region_b"]]).to_numpy()
        strength = pd.concat([weights, weights]).abs().groupby(ends).sum()
        if kind.by_ica:
            nodes = strength.reindex([f"IC{k + 1}" for k in range(len(plan.maps))], fill_value=0)
            core = nodes.to_numpy()[plan.maps.argmax(axis=0)] * (plan.maps.max(axis=0) > _CORE)
            return plan.grid.image(plan.volume(core))
    if not isinstance(kind, Volumes) or not (atlas := kind.atlas):
        return None
    labels, codes = np.unique(atlas.labels, return_inverse=True)
    if "region_a" in features:
        values = strength.reindex([kind.names.get(label, str(label)) for label in labels.tolist()])
    else:
        values = weights.groupby(features["label"]).sum().reindex(labels)
    if values[labels != 0].isna().all():
        return None
    return atlas.grid.image(np.where(labels != 0, values.fillna(0), 0)[codes])
