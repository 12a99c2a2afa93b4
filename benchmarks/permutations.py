"""Permutations of `l1` beside the first release, on one thread: for tuning, and with many voxels.

python -m benchmarks.permutations [tuning] [voxels] [--small]
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.blocks import planted_blocks
from benchmarks.common import print_table
from benchmarks.genomes import coalescent, counts_of, planted_trait
from benchmarks.l1_cca import BOUNDS
from benchmarks.released import released, using
from benchmarks.sides import apart
from genvox.core.home import HOME
from genvox.stats.permutation import pma_scores

BOUNDED = {"method": "l1", "grid": {"bound": BOUNDS.tolist()}}
_AS_IN_JOBS = {"tol": 1e-4}


def fits(checkout: Path, folder: str, settings: dict, count: int, repeats: int) -> dict[str, Any]:
    words = [folder, json.dumps(settings), str(count), str(repeats)]
    command = [sys.executable, "-m", "benchmarks.permuted_fits", *words]
    return json.loads(subprocess.check_output(command, env=using(checkout)))


def tuning(n: int, p: int) -> Iterator[dict[str, Any]]:
    """The real data and 25 permutations, at 10 bounds: the median of three times."""
    for correlation in (0.7, 0.3, 0.0):
        data = planted_blocks(n, p, p, seed=0, correlation=correlation, active=5)
        with TemporaryDirectory() as folder:
            np.save(Path(folder, "x.npy"), data.x)
            np.save(Path(folder, "y.npy"), data.y)
            old, new = (fits(each, folder, BOUNDED, 26, 3) for each in (released(), HOME))
        chosen = [BOUNDS[pma_scores(np.array(each["r"])).argmax()] for each in (old, new)]
        yield {
            "Planted correlation": correlation,
            "Released, s": old["seconds"],
            "Today, s": new["seconds"],
            "Times faster": old["seconds"] / new["seconds"],
            "GB": f"{old['peak']:.2f}, {new['peak']:.2f}",
            "Bounds chosen": "{:.2f}, {:.2f}".format(*chosen),
        }


def write_voxels(folder: str, n: int, p: int, q: int) -> None:
    counts = counts_of(coalescent(n, p))
    y = np.random.default_rng(0).standard_normal((q, n), np.float32)
    y[: q // 150] += planted_trait(counts[[p // 2]], 0.6, 0)
    np.save(Path(folder, "x.npy"), counts.T.astype(np.float32))
    np.save(Path(folder, "y.npy"), y.T)


def voxels(n: int, p: int, q: int) -> Iterator[dict[str, Any]]:
    """Each version's own setting up is shared among the permutations that are timed."""
    with TemporaryDirectory() as folder:
        apart(write_voxels, folder, n, p, q)
        for name, checkout, count in (("Released", released(), 5), ("Today", HOME, 100)):
            own = fits(checkout, folder, BOUNDED | _AS_IN_JOBS, count, 1)
            yield {
                "10 bounds": name,
                "Timed": count,
                "s each": own["seconds"] / count,
                "GB": own["peak"],
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["tuning", "voxels"])
    parser.add_argument("--small", action="store_true", help="a smoke run")
    options = parser.parse_args()
    if "tuning" in options.parts:
        print_table(tuning(*((150, 300) if options.small else (600, 1500))))
    if "voxels" in options.parts:
        print_table(voxels(*((200, 500, 3000) if options.small else (800, 2000, 200_000))))


if __name__ == "__main__":
    main()
