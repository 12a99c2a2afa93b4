"""Weights back in the brain."""

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.core.kinds import Array
from genvox.imaging.plan import Plan
from genvox.imaging.scans import shared_atlas
from genvox.imaging.space import Atlas
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.labels import read_labels
from genvox.io.layout import Layout

_CORE = 2.0  # a component's map is drawn where it exceeds this many of its standard deviations


def weights_image(layout: Layout, weights: pd.Series) -> nib.Nifti1Image | None:
    """An image of weights indexed by feature, or None if features have no common place in space.

    A voxel or a region shows its weight. A node of a connectome shows the summed absolute weights
    of its edges.
    """
    spec, features = layout.imaging.spec(ImagingSpec), layout.imaging.store.features()
    weights = weights.reindex(features["feature"], fill_value=0).set_axis(features.index)
    if "i" in features:
        grid = Plan.load(layout).grid
        volume = np.zeros(grid.shape)
        volume[tuple(features[axis] for axis in "ijk")] = weights
        return _image(volume, grid.affine)
    if "region_a" in features:
        ends = pd.concat([features["region_a"], features["region_b"]]).to_numpy()
        strength = pd.concat([weights, weights]).abs().groupby(ends).sum()
        if spec.connectome.ica_components:
            return _component_image(Plan.load(layout), strength)
    if (path := shared_atlas(spec)) is None:
        return None
    atlas = Atlas.read(path)
    labels, codes = np.unique(atlas.labels, return_inverse=True)
    if "region_a" in features:
        names = read_labels(spec.labels) if spec.labels else {}
        values = strength.reindex([names.get(label, str(label)) for label in labels.tolist()])
    else:
        values = weights.groupby(features["label"]).sum().reindex(labels)
    if values[labels != 0].isna().all():
        return None
    return _image(np.where(labels != 0, values.fillna(0), 0)[codes], atlas.grid.affine)


def _component_image(plan: Plan, strength: pd.Series) -> nib.Nifti1Image:
    values = strength.reindex([f"IC{k + 1}" for k in range(len(plan.maps))], fill_value=0)
    at_voxels = values.to_numpy()[plan.maps.argmax(axis=0)] * (plan.maps.max(axis=0) > _CORE)
    return _image(plan.volume(at_voxels), plan.grid.affine)


def _image(volume: Array, affine: Array) -> nib.Nifti1Image:
    image = nib.Nifti1Image(volume.astype(np.float32), affine)
    image.header.set_xyzt_units("mm")
    return image
