"""1,000 people on fsaverage, both hemispheres: extraction beside the time to read the files."""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nibabel as nib
import numpy as np

from benchmarks.common import print_table
from benchmarks.sides import apart, configure, run_job
from genvox.imaging.stage import build_imaging, build_plan, extract_batch
from genvox.io.layout import Layout

VERTICES, REGIONS, DISTINCT = 163_842, 34, 50
SIDES = ("lh", "rh")


def simulate(folder: Path, ending: str, n: int) -> None:
    """Regions are patches of a sphere whose vertices come in no order, which is the slowest case.

    Everyone has files of their own, though their values repeat.
    """
    rng = np.random.default_rng(0)
    colours = np.array([[10 + 7 * k, 9, 9, 0] for k in range(REGIONS + 1)])
    for side in SIDES:
        points, seeds = rng.normal(size=(VERTICES, 3)), rng.normal(size=(REGIONS + 1, 3))
        labels = (points @ (seeds / np.linalg.norm(seeds, axis=1)[:, None]).T).argmax(axis=1)
        names = ["unknown", *(f"region{k}" for k in range(REGIONS))]
        nib.freesurfer.write_annot(folder / f"{side}.annot", labels, colours, names)
        for k in range(n):
            path = folder / f"s{k:04}.{side}.{ending}"
            if k < DISTINCT:
                values = ((labels > 0) * rng.uniform(1, 4, VERTICES)).astype("f4")
                nib.MGHImage(values[:, None, None], np.eye(4)).to_filename(path)
            else:
                path.write_bytes((folder / f"s{k % DISTINCT:04}.{side}.{ending}").read_bytes())


def seconds(work: Callable[[], object]) -> tuple[float, float]:
    """Wall time and CPU time."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def in_process(folder: Path, layout: Layout) -> dict[str, tuple[float, float]]:
    """All three jobs, and two ways to read the files. The files are in the system's cache."""
    files = sorted(folder.glob("s*.mg?"))

    def ours() -> None:
        build_plan(layout)
        extract_batch(layout, 0)
        build_imaging(layout)

    return {
        "bytes": seconds(lambda: [len(file.read_bytes()) for file in files]),
        "nibabel": seconds(lambda: [nib.load(file).get_fdata().size for file in files]),
        "genvox": seconds(ours),
    }


def check_values(folder: Path, layout: Layout, ending: str, features: str) -> None:
    labels = nib.freesurfer.read_annot(folder / "lh.annot")[0]
    values = nib.load(folder / f"s0001.lh.{ending}").get_fdata().ravel()
    expected = values[labels == 1].mean() if features == "rois" else values[labels > 0][0]
    np.testing.assert_allclose(layout.imaging.store.matrix().read(slice(1))[0, 1], expected)


def rows(n: int, endings: list[str], kinds: list[str]) -> Iterator[dict[str, Any]]:
    for ending in endings:
        with TemporaryDirectory() as name:
            apart(simulate, folder := Path(name), ending, n)
            files = {
                "path": f"{name}/{{sample}}.{{hemi}}.{ending}",
                "atlas": f"{name}/{{hemi}}.annot",
            }
            for features in kinds:
                layout = configure(folder, "imaging", files | {"features": features, "batches": 1})
                times = apart(in_process, folder, layout)
                jobs = [["imaging_plan"], ["imaging_extract", "--chunk=0"], ["imaging_store"]]
                walls, peaks = np.transpose([run_job(layout, *job) for job in jobs])
                apart(check_values, folder, layout, ending, features)
                yield {
                    f"{n:,} people": f"{features} from .{ending}",
                    **{f"{way}, s": wall for way, (wall, _) in times.items()},
                    "against nibabel": times["genvox"][0] / times["nibabel"][0],
                    "the same in CPU time": times["genvox"][1] / times["nibabel"][1],
                    "as jobs, with start-up, s": walls.sum(),
                    "peak GB": peaks.max(),
                }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    parser.add_argument("--formats", nargs="+", default=["mgh", "mgz"], choices=["mgh", "mgz"])
    parser.add_argument("--features", nargs="+", default=["rois", "vertices"])
    options = parser.parse_args()
    print_table(rows(20 if options.small else 1000, options.formats, options.features))


if __name__ == "__main__":
    main()
