"""The kinds of brain feature, by their names in `imaging.features`."""

from genvox.imaging.kinds.base import Kind
from genvox.imaging.kinds.cifti_connectome import CiftiConnectome
from genvox.imaging.kinds.connectome import Connectome
from genvox.imaging.kinds.cortical_table import CorticalTable
from genvox.imaging.kinds.freesurfer import FreeSurfer
from genvox.imaging.kinds.matrices import Matrices
from genvox.imaging.kinds.parcels import Parcels
from genvox.imaging.kinds.rois import Rois
from genvox.imaging.kinds.surface_rois import SurfaceRois
from genvox.imaging.kinds.table import Table
from genvox.imaging.kinds.vertices import Vertices
from genvox.imaging.kinds.voxels import Voxels
from genvox.imaging.spec import ImagingSpec

KINDS: dict[str, list[type[Kind]]] = {
    "table": [CorticalTable, Table],
    "freesurfer": [FreeSurfer],
    "rois": [Parcels, SurfaceRois, Rois],
    "voxels": [Voxels],
    "vertices": [Vertices],
    "connectome": [Matrices, CiftiConnectome, Connectome],
}
"""Of the kinds that share a name, the first that suits the settings is taken."""


def kind_of(spec: ImagingSpec) -> Kind:
    return next(kind(spec) for kind in KINDS[spec.features] if kind.suits(spec))
