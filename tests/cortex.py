"""A small cortex, and files on it in each format."""

import nibabel as nib
import numpy as np
from nibabel.cifti2 import BrainModelAxis, LabelAxis, ScalarAxis
from scipy.spatial import ConvexHull

SIZE = 60
_TURN = np.pi * (3 - 5**0.5) * np.arange(SIZE)
_HEIGHT = np.linspace(-0.98, 0.98, SIZE)
POINTS = 50 * np.c_[np.sqrt(1 - _HEIGHT**2)[:, None] * np.c_[np.cos(_TURN), np.sin(_TURN)], _HEIGHT]
FACES = ConvexHull(POINTS).simplices.astype(np.int32)
NAMES = ["unknown", "cuneus", "insula", "precentral"]
LABELS = {"lh": np.repeat([0, 1, 2, 3], 15), "rh": np.repeat([3, 0, 1, 2], [20, 10, 18, 12])}
STRUCTURES = {"lh": "CortexLeft", "rh": "CortexRight"}


def thickness(person, side):
    values = np.random.default_rng([person, side == "rh"]).uniform(2, 3, SIZE)
    return (values * (LABELS[side] > 0)).astype(np.float32)


def save_gifti(path, arrays, side=None, names=None):
    meta = {"AnatomicalStructurePrimary": STRUCTURES[side]} if side else {}
    image = nib.GiftiImage(darrays=arrays, meta=nib.gifti.GiftiMetaData(meta))
    for key, name in enumerate(names or []):
        image.labeltable.labels.append(nib.gifti.GiftiLabel(key))
        image.labeltable.labels[-1].label = name
    image.to_filename(path)


def save_values(path, values, side=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".gii":
        save_gifti(path, [nib.gifti.GiftiDataArray(values)], side)
    elif path.suffix in (".mgh", ".mgz"):
        nib.MGHImage(values.reshape(len(values), 1, 1, *values.shape[1:]), np.eye(4)).to_filename(
            path
        )
    elif path.suffix == ".nii":  # folded, as mri_surf2surf does
        nib.Nifti1Image(values.reshape((-1, 1, 6), order="F"), np.eye(4)).to_filename(path)
    else:
        nib.freesurfer.write_morph_data(path, values)


def load_values(path):
    if path.suffix == ".curv":
        return nib.freesurfer.read_morph_data(path)
    image = nib.load(path)
    return image.agg_data() if path.suffix == ".gii" else image.get_fdata().ravel("F")


def save_labels(path, labels, side=None, names=NAMES):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".gii":
        save_gifti(path, [nib.gifti.GiftiDataArray(labels.astype("i4"), "label")], side, names)
    else:
        colours = np.array([[25 + 9 * k, 5, 200 - k, 0] for k in range(len(names))])
        nib.freesurfer.write_annot(path, labels, colours, names)


def save_mesh(path, side):
    if path.suffix == ".gii":
        parts = (POINTS.astype("f4"), "pointset"), (FACES, "triangle")
        save_gifti(path, [nib.gifti.GiftiDataArray(*part) for part in parts], side)
    else:
        nib.freesurfer.write_geometry(path, POINTS, FACES)


def brain_axis(vertices, voxels=None):
    """`vertices` by side, in the order of the file."""
    axes = [BrainModelAxis.from_surface(v, SIZE, STRUCTURES[side]) for side, v in vertices.items()]
    if voxels is not None:
        axes.append(BrainModelAxis.from_mask(voxels, "thalamus_left", np.eye(4)))
    return sum(axes[1:], axes[0])


def save_cifti(path, maps, brain, names=None):
    """`maps` by name; with `names`, they are labels."""
    first = ScalarAxis(list(maps))
    if names:
        table = {key: (name, (0, 0, 0, 1)) for key, name in enumerate(names)}
        first = LabelAxis(list(maps), table)
    path.parent.mkdir(parents=True, exist_ok=True)
    nib.Cifti2Image(np.array(list(maps.values()), "f4"), (first, brain)).to_filename(path)
    return path
