"""What each format's header says about units of length and time, and about left and right."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from nibabel.brikhead import AFNIHeader
from nibabel.freesurfer.mghformat import MGHHeader

from genvox.core.kinds import Array
from genvox.io.text import open_bytes

READ = (nib.AnalyzeHeader, MGHHeader, AFNIHeader)
"""NIfTI's headers descend from Analyze's."""

_NIFTI_MM = {1: (1e3, "metres"), 3: (1e-3, "microns")}
_NIFTI_SECONDS = {8: 1, 16: 1e-3, 24: 1e-6}
_AFNI_SECONDS = {77001: 1e-3, 77002: 1}
_LIKELY_MM = (1, 1000)  # across a field of view
_MGH_ORIENTED = slice(28, 30)
_COMPANIONS = {
    ".hdr": (".img", ".img.gz", ".mat"),
    ".img": (".hdr", ".mat"),
    ".hdr.gz": (".img.gz",),
    ".img.gz": (".hdr.gz", ".hdr"),
    ".HEAD": (".BRIK", ".BRIK.gz", ".BRIK.bz2"),
    ".BRIK": (".HEAD",),
    ".BRIK.gz": (".HEAD",),
}


def companions(path: Path) -> list[Path]:
    """The other files that an image is kept in."""
    return [
        file
        for ending, others in _COMPANIONS.items()
        if path.name.endswith(ending)
        for other in others
        if (file := path.with_name(path.name.removesuffix(ending) + other)).exists()
    ]


def in_millimetres(image: Any) -> tuple[Array, str | None]:
    """The affine, and a doubt if the header's unit is one that no brain is measured in."""
    affine, header = np.array(image.affine, float), image.header
    if (
        not isinstance(header, nib.Nifti1Header)
        or (code := header["xyzt_units"] & 7) not in _NIFTI_MM
    ):
        return affine, None
    scale, unit = _NIFTI_MM[code]
    across = scale * (np.linalg.norm(affine[:3, :3], axis=0) * image.shape[:3]).max()
    if _LIKELY_MM[0] <= across <= _LIKELY_MM[1]:
        return np.diag([scale, scale, scale, 1]) @ affine, None
    return affine, (
        f"the header gives its units as {unit}, which fits no brain, so they are taken as "
        "millimetres. Check the voxel size, and correct `xyzt_units`."
    )


def seconds_between_volumes(header: Any) -> float | None:
    """None unless the header gives both a time and its unit."""
    if isinstance(header, nib.Nifti1Header):
        time = _NIFTI_SECONDS.get(header["xyzt_units"] & 56, 0) * float(header["pixdim"][4])
    elif isinstance(header, MGHHeader):
        time = 1e-3 * float(header["tr"])
    elif isinstance(header, AFNIHeader) and len(np.ravel(header.info.get("TAXIS_NUMS"))) > 2:
        time = _AFNI_SECONDS.get(header.info["TAXIS_NUMS"][2], 0) * float(header.get_zooms()[3])
    else:
        return None
    return time if time > 0 else None


def doubt_about_sides(header: Any, path: Path) -> str | None:
    """Why left and right may not be where the affine puts them."""
    oriented = True
    if isinstance(header, nib.Nifti1Header):
        oriented = bool(header["sform_code"] or header["qform_code"])
        if header["sform_code"] and header["qform_code"] and _mirror_images(header):
            return (
                "the header's sform and qform give opposite orientations. The sform is used; "
                "check left and right."
            )
    elif isinstance(header, MGHHeader):
        with open_bytes(path) as stream:  # nibabel fills in a default, and sets the flag
            oriented = any(stream.read(_MGH_ORIENTED.stop)[_MGH_ORIENTED])
    elif isinstance(header, nib.AnalyzeHeader):
        oriented = any(_has_spm_affine(file) for file in companions(path) if file.suffix == ".mat")
    return None if oriented else "the header gives no orientation. Check left and right."


def _mirror_images(header: nib.Nifti1Header) -> bool:
    """The two may differ by a registration, which neither mirrors nor turns the head round."""
    with suppress(ValueError, nib.spatialimages.HeaderDataError):  # the unused qform is broken
        one, other = header.get_sform()[:3, :3], header.get_qform()[:3, :3]
        cosine = one[0] @ other[0] / (np.linalg.norm(one[0]) * np.linalg.norm(other[0]))
        return bool(np.linalg.det(one) * np.linalg.det(other) < 0 or cosine < -0.5)
    return False


def _has_spm_affine(path: Path) -> bool:
    """SPM's `mat` includes any flip, and its older `M` does not."""
    from scipy.io import whosmat

    return path.stat().st_size > 0 and "mat" in (name for name, *_ in whosmat(path))
