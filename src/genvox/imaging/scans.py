"""Whose scan is where: from a scan list, a path pattern, or one 4D file for everyone."""

import glob
import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from genvox.core.errors import InputError, examples
from genvox.imaging.spec import ImagingSpec
from genvox.io.tables.joined import Table
from genvox.io.tables.table import find_column, read_ids

SAMPLE = "{sample}"
_IMAGE_ENDINGS = (
    *(".nii", ".nii.gz", ".nii.bz2", ".nii.zst", ".hdr", ".hdr.gz", ".img", ".img.gz"),
    *(".mgz", ".mgh", ".head", ".brik", ".brik.gz", ".gii", ".gii.gz"),
)


class Scan(NamedTuple):
    """One person's files."""

    sample: str
    image: str
    """An image or, for a connectome, perhaps a table of time courses."""
    volume: int | None = None
    """The person's volume, if `image` holds everyone's."""
    atlas: str | None = None
    """The person's own label image."""
    confounds: str | None = None


def is_image(path: str) -> bool:
    return path.lower().endswith(_IMAGE_ENDINGS)


def shared_atlas(spec: ImagingSpec) -> str | None:
    """The atlas, if one serves everyone."""
    return None if spec.atlas is None or SAMPLE in spec.atlas else spec.atlas


def list_scans(spec: ImagingSpec) -> list[Scan]:
    """Everyone's files, in the order of their IDs. No scan is opened."""
    path = spec.path
    if SAMPLE in path or is_image(path):
        refuse_table_keys(spec)
    if SAMPLE in path:
        scans = [Scan(sample, image) for sample, image in matches(path).items()]
    elif is_image(path):
        if spec.samples is None:
            raise InputError(
                f"{path}: an image for all people needs their IDs, in the order of its volumes. "
                "List them in a file, and name it in `imaging.samples`."
            )
        samples = read_ids(spec.samples, spec.id_column)
        scans = [Scan(sample, path, volume) for volume, sample in enumerate(samples)]
    else:
        scans = _read_list(spec)
    atlases = _own_files(spec.atlas, scans)
    confounds = _own_files(spec.connectome.confounds, scans)
    return sorted(
        scan._replace(
            atlas=atlases.get(scan.sample, scan.atlas),
            confounds=confounds.get(scan.sample, scan.confounds),
        )
        for scan in scans
    )


def first_image(spec: ImagingSpec) -> str:
    """A name that tells the format of the scans: the path, or the first file of a scan list."""
    if not (SAMPLE in spec.path or is_image(spec.path)):
        with suppress(InputError):  # the check of the inputs says what is wrong
            return _read_list(spec)[0].image
    return spec.path


def refuse_table_keys(spec: ImagingSpec) -> None:
    """For a `path` that names no table."""
    if spec.tables[1:] or spec.where or spec.earliest:
        raise InputError(
            f"{spec.path}: several paths, `where` and `earliest` are for tables. Name the scans "
            "in a scan list, or choose people by `covariates.where`."
        )


def _own_files(pattern: str | None, scans: list[Scan]) -> dict[str, str]:
    """Each person's file by a pattern, or where it should have been. Nothing for a plain path."""
    if pattern is None or SAMPLE not in pattern:
        return {}
    return {scan.sample: pattern.replace(SAMPLE, scan.sample) for scan in scans} | matches(pattern)


def matches(pattern: str, required: bool = True) -> dict[str, str]:
    """The one file of each sample that fits a pattern of `{sample}` and `*`."""
    tokens = re.split(r"(\{sample\}|\*)", str(Path(pattern)))
    wild = "".join("*" if token in (SAMPLE, "*") else glob.escape(token) for token in tokens)
    meanings = {SAMPLE: "(?P=sample)", "*": "[^/]*"}
    regex = "".join(meanings.get(token, re.escape(token)) for token in tokens)
    regex = regex.replace(meanings[SAMPLE], "(?P<sample>[^/]+?)", 1)
    found: dict[str, list[str]] = {}
    for name in sorted(glob.glob(re.sub(r"\*+", "*", wild))):  # noqa: PTH207 (may be absolute)
        if match := re.fullmatch(regex, name):
            found.setdefault(match["sample"], []).append(name)
    if required and not found:
        raise InputError(f"{pattern}: no file fits this pattern. Check the folder and the name.")
    for sample, names in found.items():
        if len(names) > 1:
            raise InputError(
                f"{pattern}: {len(names)} files fit for the sample '{sample}' ({examples(names)}). "
                "Narrow the pattern to one session and run."
            )
    return {sample: names[0] for sample, names in found.items()}


def _read_list(spec: ImagingSpec) -> list[Scan]:
    path, listed = spec.path, Table(spec.tables, spec)
    table = listed.text([], listed.names)
    columns = {
        "image": find_column(table.columns, "image", "timecourses", "path", "file", "scan"),
        "atlas": find_column(table.columns, "atlas"),
        "confounds": find_column(table.columns, "confounds"),
    }
    if columns["image"] is None:
        raise InputError(
            f"{path}: a scan list needs a column `image`. If this is a table of traits, set "
            "`imaging.features: table`."
        )
    files: dict[str, list[Any]] = {field: [None] * len(table) for field in columns}
    for field, column in columns.items():
        if column is not None:
            if len(empty := table.index[table[column].isna()]):
                raise InputError(
                    f"{path}: `{column}` is empty for {len(empty):,} people "
                    f"({examples(empty, 20)}). Fill it in, or delete their rows."
                )
            files[field] = [_beside(Path(listed.origin(column)).parent, x) for x in table[column]]
    return [
        Scan(sample, image, None, atlas, confounds)
        for sample, image, atlas, confounds in zip(table.index, *files.values(), strict=True)
    ]


def _beside(folder: Path, cell: str) -> str:
    """A listed path, relative to its list. One typed on Windows has backslashes."""
    if "\\" in cell and not (folder / cell).exists():
        cell = PureWindowsPath(cell).as_posix()
    return str(folder / cell)
