"""The kinds of brain feature, by their names in `imaging.features`."""

from genvox.imaging.kinds import base, connectome, rois, table, voxels
from genvox.imaging.spec import ImagingSpec

KINDS: dict[str, type[base.Kind]] = {
    "table": table.Table,
    "rois": rois.Rois,
    "voxels": voxels.Voxels,
    "connectome": connectome.Connectome,
}


def kind_of(spec: ImagingSpec) -> base.Kind:
    return KINDS[spec.features](spec)
