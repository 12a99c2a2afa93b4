"""Brain-shaped grey-matter maps on the MNI template, and a toy atlas for them."""

from collections.abc import Iterator

import numpy as np
from nibabel import Nifti1Image
from nibabel.affines import apply_affine
from nilearn.datasets import load_mni152_gm_template
from nilearn.image import resample_to_img
from scipy.ndimage import gaussian_filter

from genvox.core.home import resource
from genvox.core.kinds import Array

_SMALL = ("Hippocampus", "Amygdala", "Thalamus")
_VOXEL_MM = 4


def template() -> Nifti1Image:
    image: Nifti1Image = load_mni152_gm_template(resolution=_VOXEL_MM)
    return image


def toy_atlas(grey: Nifti1Image) -> tuple[Nifti1Image, dict[int, str]]:
    """Each grey-matter voxel belongs to the nearest centre; small structures reach less far."""
    centres = {
        f"{name}_{side}": (sign * x, y, z)
        for name, (x, y, z) in resource("toy_atlas").items()
        for side, sign in (("L", -1), ("R", 1))
    }
    inside = grey.get_fdata() > 0.3
    places = apply_affine(grey.affine, np.argwhere(inside))
    labels = np.zeros(grey.shape, dtype=np.uint8)
    distances = np.linalg.norm(places[:, None] - np.array(list(centres.values())), axis=2)
    distances[:, [name.startswith(_SMALL) for name in centres]] *= 1.8
    labels[inside] = 1 + distances.argmin(axis=1)
    return Nifti1Image(labels, grey.affine), dict(enumerate(centres, 1))


def scans(
    rng: np.random.Generator, grey: Nifti1Image, atlas: Nifti1Image, changes: Array
) -> Iterator[Nifti1Image]:
    """The template with smooth noise, each region scaled by 1 + changes[person, label]."""
    labels = np.asarray(resample_to_img(atlas, grey, interpolation="nearest").dataobj).astype(int)
    density = np.where(grey.get_fdata() > 0.05, grey.get_fdata(), 0)
    for change in changes:
        noise = gaussian_filter(rng.standard_normal(grey.shape, dtype=np.float32), 0.7)
        image = Nifti1Image(
            np.maximum(density * (1 + change[labels] + 0.15 * noise), 0), grey.affine
        )
        image.set_data_dtype(np.uint8)
        yield image
