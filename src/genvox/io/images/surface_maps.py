"""Writing values on vertices in the format of an input."""

from collections.abc import Mapping
from pathlib import Path

import nibabel as nib
import numpy as np

from genvox.core.kinds import Array
from genvox.io.atomic import atomic
from genvox.io.images.surfaces import GIFTI_SIDES, STRUCTURE, cifti_pieces, load


def write_like(like: str, maps: Mapping[str, Array], names: list[str], stem: Path) -> list[Path]:
    """Write the pieces that the file `like` holds. Each is maps by all the piece's vertices."""
    name = like.lower()
    template = load(like) if name.endswith((".nii", ".nii.gz")) else None
    if isinstance(template, nib.Cifti2Image):
        brain = template.header.get_axis(1)
        values = np.zeros((len(names), len(brain)), np.float32)
        for piece, (_, columns, vertices) in cifti_pieces(brain).items():
            values[:, columns] = maps[piece][:, vertices]
        image = nib.Cifti2Image(values, (nib.cifti2.ScalarAxis(names), brain))
        image.nifti_header.set_intent("ConnDenseScalar")
        return [_save(image, stem, ".dscalar.nii")]
    ((side, values),) = maps.items()
    values, start = values.astype(np.float32), f".{side}" if side else ""
    if name.endswith((".gii", ".gii.gz")):
        ending = ".shape.gii" if ".shape." in name else ".func.gii"
        return [_save(_gifti(values, names, side), stem, start + ending)]
    frames = (len(values),) if len(values) > 1 else ()
    if template is not None:
        folded = values.T.reshape((*template.shape[:3], *frames), order="F")
        ending = ".nii.gz" if name.endswith(".gz") else ".nii"
        return [_save(type(template)(folded, template.affine), stem, start + ending)]
    if name.endswith((".mgh", ".mgz")):
        row = values.T.reshape(-1, 1, 1, *frames)
        return [_save(nib.MGHImage(row, np.eye(4)), stem, start + name[-4:])]
    with atomic(path := stem.with_name(f"{stem.name}{start}.curv")) as partial:
        nib.freesurfer.write_morph_data(partial, values[0], max(2 * values.shape[1] - 4, 0))
    return [path]


def _gifti(values: Array, names: list[str], side: str) -> nib.GiftiImage:
    arrays = [
        nib.gifti.GiftiDataArray(row, meta={"Name": name})
        for row, name in zip(values, names, strict=True)
    ]
    stated = [(STRUCTURE, name) for name, each in GIFTI_SIDES.items() if each == side]
    return nib.GiftiImage(darrays=arrays, meta=nib.gifti.GiftiMetaData(dict(stated)))


def _save(image: nib.filebasedimages.FileBasedImage, stem: Path, ending: str) -> Path:
    with atomic(path := stem.with_name(stem.name + ending)) as partial:
        image.to_filename(partial)
    return path
