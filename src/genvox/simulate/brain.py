"""Brain-shaped grey-matter maps on the MNI template, and a toy atlas for them."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from nibabel import Nifti1Image
from nibabel.affines import apply_affine
from nilearn.datasets import load_mni152_gm_template
from nilearn.image import resample_to_img
from scipy.ndimage import gaussian_filter

from genvox.core.home import resource
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.io.images.volumes import write_image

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


def write_scans(
    rng: np.random.Generator,
    grey: Nifti1Image,
    atlas: Nifti1Image,
    changes: Array,
    paths: list[Path],
    threads: int,
) -> None:
    """The template with smooth noise, each region scaled by 1 + changes[person, label]."""
    labels = np.asarray(resample_to_img(atlas, grey, interpolation="nearest").dataobj).astype(int)
    density = np.where(grey.get_fdata() > 0.05, grey.get_fdata(), 0)
    inside = np.flatnonzero(density)
    density, labels = density.ravel()[inside], labels.ravel()[inside]

    def write(white: Array, change: Array, path: Path) -> None:
        noise, values = gaussian_filter(white, 0.7).ravel()[inside], np.zeros(grey.shape)
        values.ravel()[inside] = np.maximum(density * (1 + change[labels] + 0.15 * noise), 0)
        write_image(Nifti1Image(values, grey.affine, dtype=np.uint8), path)

    with ThreadPoolExecutor(threads) as pool:
        for run in block_slices(len(paths), int(np.prod(grey.shape))):
            noises = (rng.standard_normal(grey.shape, dtype=np.float32) for _ in paths[run])
            list(pool.map(write, noises, changes[run], paths[run]))
