"""The mixed-model scan beside GEMMA, and the heritability of voxels, on 2 cores."""

import argparse
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import genvox
from benchmarks.array_cohort import cohort_files, genotypes, study_of
from benchmarks.common import measured, print_table, timed_with_memory
from benchmarks.sides import apart
from benchmarks.studies import run_study

CORES, HERITABILITY = 2, 0.3


def gemma_seconds(folder: Path, traits: int) -> tuple[float, float]:
    """Those of its relationship matrix, and the mean of some traits. Nothing is left out of it."""
    (work := folder / "gemma").mkdir(exist_ok=True)
    y, covariates = (
        pd.read_csv(folder / name, sep="\t", index_col=0) for name in ("y.tsv", "covariates.tsv")
    )
    np.savetxt(work / "y", y.iloc[:, :traits])
    np.savetxt(work / "c", np.column_stack([np.ones(len(y)), covariates]))
    common = [
        "env",
        f"OPENBLAS_NUM_THREADS={CORES}",
        "gemma",
        "-bfile",
        folder / "x",
        "-p",
        work / "y",
    ]
    common += ["-outdir", work, "-o", "o"]
    matrix = measured([*common, "-gk", "2"])[0]
    tests = [*common, "-k", work / "o.sXX.txt", "-c", work / "c", "-lmm", "1", "-n"]
    return matrix, float(np.mean([measured([*tests, 1 + k])[0] for k in range(traits)]))


def scan(n: int, p: int, q: int, timed_traits: int) -> None:
    folder = apart(cohort_files, n, p, q, False, HERITABILITY)
    config = study_of(qc={"ld_r2": None}) | {
        "analyses": {"loci": {"method": "scan", "mixed_model": True}}
    }
    seconds, scripts = run_study(folder, config, cores=CORES)
    row = {"People, SNPs, traits": (n, p, q), "genvox, files to report, s": seconds}
    row["GB"] = max(each["peak"] for each in scripts.values())
    print_table([row])
    if shutil.which("gemma"):
        matrix, each = gemma_seconds(folder, timed_traits)
        print_table([{"GEMMA, s a trait": each, "Times faster": (matrix + q * each) / seconds}])


def voxels(n: int, p: int, q: int) -> None:
    x = genotypes(cohort_files(n, p, 200, False, HERITABILITY), n)
    rng, some = np.random.default_rng(0), np.arange(0, p, 100)
    z = x.z_scores(some, np.arange(n))[0].T * np.float32((HERITABILITY / len(some)) ** 0.5)
    y = z @ rng.standard_normal((len(some), q), np.float32)
    y += np.float32((1 - HERITABILITY) ** 0.5) * rng.standard_normal((n, q), np.float32)
    counts = x.read(dtype=np.float32).T
    with threadpool_limits(CORES), warnings.catch_warnings(action="ignore"):
        seconds, memory, found = timed_with_memory(lambda: genvox.heritability(counts, y))
    row = {"People, SNPs, voxels": (n, p, q), "Seconds": seconds, "GB added": memory}
    print_table([row | {"Mean h²": found.mean, "Homes": "home" in found.traits}])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    parser.add_argument("--traits", type=int, default=2, help="how many GEMMA is timed on")
    options = parser.parse_args()
    n, p = (400, 11_000) if options.small else (2000, 100_000)
    scan(n, p, 200, options.traits)
    voxels(n, p, p)


if __name__ == "__main__":
    main()
