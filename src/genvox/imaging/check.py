"""What the headers of the scans or the table of traits show, and what is wrong with them."""

from genvox.core.errors import InputError
from genvox.core.limits import check_limit
from genvox.core.problems import Input, Problems
from genvox.imaging.regions import Regions
from genvox.imaging.scans import is_image
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.survey import Survey, read_shared, survey_scans
from genvox.io.images.series import read_series
from genvox.io.tables.table import find_column, positions, read_numeric, sample_rows

_CELLS_READ = 2_000_000  # of a larger table only the IDs are read here


def check_imaging(spec: ImagingSpec, problems: Problems) -> Input | None:
    if spec.features == "table":
        read_shared(spec, problems)
        return _imaging_table(spec, problems)
    survey, count = survey_scans(spec, problems), None
    if not survey.scans:
        return None
    with problems:
        count = _count_features(survey, spec)
    unit = {"rois": "regions", "voxels": "voxels", "connectome": "edges"}[spec.features]
    return Input([scan.sample for scan in survey.scans], count, unit)


def _imaging_table(spec: ImagingSpec, problems: Problems) -> Input:
    path, columns = spec.path, spec.columns
    if is_image(path) or "{sample}" in path:
        raise _needs_features(path)
    names, rows = sample_rows(path, spec.id_column)
    if find_column(names, "image") and not columns:
        raise _needs_features(path)
    samples = [sample for sample, _ in rows]
    with problems:
        positions(names, columns or [], path)
        check_limit("imaging features", len(columns or names), path)
        if len(samples) * len(names) <= _CELLS_READ:
            read_numeric(path, spec.id_column, spec.missing_codes, columns)
    return Input(samples, len(columns or names), "traits")


def _needs_features(path: str) -> InputError:
    return InputError(
        f"{path}: names scans, not traits. Set `imaging.features` to rois, voxels or connectome."
    )


def _count_features(survey: Survey, spec: ImagingSpec) -> int | None:
    kind, first = spec.features, survey.scans[0]
    placed = survey.grids and (survey.atlas or (survey.mask and kind == "voxels"))
    if kind == "voxels":
        return len(survey.voxels(spec.voxel_step)) if placed else None
    count = len(Regions(survey.labels_on(survey.grids[0])).labels) if placed else None
    if kind == "rois":
        check_limit("regions", count or 0, spec.atlas)
        return count
    if not is_image(first.image):
        count = read_series(first.image).shape[1]
    nodes = spec.connectome.ica_components or count
    check_limit("connectome nodes", nodes or 0, first.image)
    return nodes and nodes * (nodes - 1) // 2
