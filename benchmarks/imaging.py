"""Feature extraction beside nilearn and beside decompression alone, and its growth in people."""

import argparse
import gzip
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nibabel as nib
import numpy as np
from isal import igzip

from benchmarks.common import print_table, timed
from benchmarks.sides import apart, configure, run_job
from genvox.io.layout import Layout

DISTINCT = 8
SHAPES = {1.5: (121, 145, 121), 2: (91, 109, 91), 4: (46, 55, 46)}


def simulate(folder: Path, mm: float, n: int) -> dict[str, Any]:
    """A 1.6-litre ellipsoid cut into regions, and float32 maps, which people share in turn."""
    rng, affine = np.random.default_rng(0), np.diag([mm, mm, mm, 1.0])
    x = np.stack(np.meshgrid(*(np.linspace(-1, 1, size) for size in SHAPES[mm]), indexing="ij"))
    inside = (x**2).sum(axis=0) < 0.77**2
    cells = np.ravel_multi_index(tuple(((x + 0.77) * 3.24).astype(int)), (5, 5, 5), mode="clip")
    nib.save(nib.Nifti1Image((inside * (1 + cells)).astype("i2"), affine), folder / "atlas.nii.gz")
    for k in range(DISTINCT):
        values = inside * rng.random(inside.shape, np.float32)
        nib.save(nib.Nifti1Image(values, affine), folder / f"{k}.nii.gz")
    for k in range(n):
        (folder / f"s{k:05}.nii.gz").hardlink_to(folder / f"{k % DISTINCT}.nii.gz")
    return {"path": f"{folder}/s{{sample}}.nii.gz", "atlas": folder / "atlas.nii.gz", "batches": 1}


def beside_peers(folder: Path, n: int) -> list[dict[str, Any]]:
    """Region means at 1.5 mm, each way in this process."""
    from nilearn.maskers import NiftiLabelsMasker

    from genvox.imaging.stage import build_imaging, build_plan, extract_batch

    layout = configure(folder, "imaging", {**simulate(folder, 1.5, n), "features": "rois"})
    scans = sorted(folder.glob("s*.nii.gz"))

    def ours() -> None:
        build_plan(layout)
        extract_batch(layout, 0)
        build_imaging(layout)

    def nilearn() -> list[Any]:
        masker = NiftiLabelsMasker(folder / "atlas.nii.gz", standardize=None, reports=False).fit()
        return [masker.transform(scan).ravel() for scan in scans]

    seconds = {"genvox": timed(ours)[0]}
    seconds["nilearn's NiftiLabelsMasker"], expected = timed(nilearn)
    np.testing.assert_allclose(layout.imaging.store.matrix().read().T, expected, rtol=1e-5)
    for name, module in ("Python's gzip", gzip), ("ISA-L", igzip):
        seconds[f"decompression alone, {name}"], _ = timed(
            lambda module=module: [len(module.decompress(scan.read_bytes())) for scan in scans]
        )
    return [
        {f"{n} scans": name, "ms a scan": 1000 * each / n, "relative": each / seconds["genvox"]}
        for name, each in seconds.items()
    ]


def growth(cases: list[tuple[str, float, int]]) -> Iterator[dict[str, Any]]:
    """All jobs of the stage, one after another."""
    for kind, mm, n in cases:
        with TemporaryDirectory() as name:
            settings = {**apart(simulate, Path(name), mm, n), "features": kind}
            layout = configure(Path(name), "imaging", settings)
            jobs = [["imaging_plan"], ["imaging_extract", "--chunk=0"], ["imaging_store"]]
            seconds, memory = np.transpose([run_job(layout, *job) for job in jobs])
            count = checked_count(layout, n)
        yield {
            "features": f"{count:,} {kind} at {mm} mm",
            "people": f"{n:,}",
            "s": seconds.sum(),
            "ms a person": 1000 * seconds.sum() / n,
            "peak GB": memory.max(),
        }


def checked_count(layout: Layout, n: int) -> int:
    """The number of features. People who share a map must have the same values."""
    matrix = layout.imaging.store.matrix()
    values = matrix.read(slice(0, 100))
    assert matrix.n_samples == n and (values[:, DISTINCT:] == values[:, :-DISTINCT]).all()
    return matrix.n_features


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    small = parser.parse_args().small
    with TemporaryDirectory() as name:
        print_table(apart(beside_peers, Path(name), 16 if small else 200))
    cases = [("rois", 2, 1_000), ("rois", 2, 10_000), ("voxels", 2, 800)]
    print_table(growth([("rois", 4, 20), ("voxels", 2, 20)] if small else cases))


if __name__ == "__main__":
    main()
