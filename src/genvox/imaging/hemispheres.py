"""Surface files by hemisphere: `{hemi}` in their names, and the sides that they tell."""

import glob
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from genvox.core.errors import InputError, examples
from genvox.imaging.scans import SAMPLE, Scan, list_scans, matches, refuse_table_keys
from genvox.imaging.sides import side_of
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.surfaces import LEFT, RIGHT, UNSTATED, Surface, read_surface

HEMI = "{hemi}"
_SPELLINGS = (("lh", "rh"), ("L", "R"), ("left", "right"))


def list_surface_scans(spec: ImagingSpec) -> list[Scan]:
    """Everyone's files, with `{hemi}` and any `*` still in their names."""
    if HEMI in spec.path and SAMPLE in spec.path:
        refuse_table_keys(spec)
        samples: set[str] = set()
        for words in _SPELLINGS:
            for word in words:
                samples |= matches(spec.path.replace(HEMI, word), required=False).keys()
            if samples:
                break
        else:
            raise InputError(
                f"{spec.path}: no file fits this pattern, with lh and rh or with L and R. Check "
                "the folder and the name."
            )
        scans = [Scan(sample, spec.path.replace(SAMPLE, sample)) for sample in sorted(samples)]
    else:
        scans = list_scans(replace(spec, atlas=None))
    if spec.atlas and SAMPLE in spec.atlas:
        return [scan._replace(atlas=spec.atlas.replace(SAMPLE, scan.sample)) for scan in scans]
    return scans


def files_by_side(name: str, sample: str = "") -> dict[str, str]:
    """The two files of a name with `{hemi}`; or its one file, by the side that the name tells."""
    if HEMI not in name:
        return {side_of(Path(name).name.replace(sample, "")) or UNSTATED: _found(name) or name}
    for words in _SPELLINGS:
        names = [name.replace(HEMI, word) for word in words]
        if any(found := [_found(each) for each in names]):
            return {LEFT: found[0] or names[0], RIGHT: found[1] or names[1]}
    return {side: name.replace(HEMI, side) for side in (LEFT, RIGHT)}


def files_of(name: str) -> list[Path]:
    with suppress(InputError):  # the check of the inputs says what is wrong
        return [Path(file) for file in files_by_side(name).values()]
    return []


def read_each(name: str, sample: str = "") -> list[Surface]:
    """The file or the two files of a name, with each piece under its side if that is known."""
    files = files_by_side(name, sample)
    return [_on_side(read_surface(path), side, path) for side, path in files.items()]


def agreed_side(stated: str, named: str, path: str) -> str:
    if {stated, named} == {LEFT, RIGHT}:
        raise InputError(
            f"{path}: its name says {named}, but its header says {stated}. Find out which "
            "hemisphere it is, and correct the other."
        )
    return stated or named


def _on_side(surface: Surface, side: str, path: str) -> Surface:
    if len(surface.pieces) > 1:
        return surface
    ((stated, piece),) = surface.pieces.items()
    return surface._replace(pieces={agreed_side(stated, side, path): piece})


def _found(name: str) -> str | None:
    if "*" not in name:
        return name if os.path.exists(name) else None  # noqa: PTH110 (thousands of small files)
    pattern = "*".join(map(glob.escape, name.split("*")))
    if len(found := sorted(glob.glob(pattern))) > 1:  # noqa: PTH207 (may be absolute)
        raise InputError(f"{name}: {len(found)} files fit ({examples(found)}). Narrow the pattern.")
    return found[0] if found else None
