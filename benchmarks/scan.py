"""A scan on 2 cores: of many people beside plink2 --glm, and of many voxels beside one product.

python -m benchmarks.scan [people] [voxels] [--small]
"""

import argparse
import shutil
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter
from threadpoolctl import threadpool_limits

from benchmarks.array_cohort import cohort_files, genotypes, samples, study_of
from benchmarks.common import measured, print_table, timed
from benchmarks.sides import apart
from benchmarks.studies import Scripts, print_jobs, run_study

CORES = 2
SCAN = {"analyses": {"loci": {"method": "scan"}}}
_JOBS = ("scan_prepare", "scan_test", "scan_tables")


def scan_seconds(scripts: Scripts) -> float:
    """From the start of the scan's first job to its tables, whatever else runs meanwhile."""
    return scripts[_JOBS[-1]]["end"] - scripts[_JOBS[0]]["start"]


def people(n: int, p: int, q: int) -> None:
    """No call is missing, which lets plink2 take its quick path."""
    folder = apart(cohort_files, n, p, q, True)
    (out := folder / "plink").mkdir(exist_ok=True)
    tables = ["--pheno", folder / "y.tsv", "--covar", folder / "covariates.tsv"]
    command = ["plink2", "--bfile", folder / "x", *tables, "--covar-variance-standardize"]
    command += ["--glm", "hide-covar", "--threads", CORES, "--out", out / "glm"]
    theirs = measured(command)
    # plink2 tests every SNP in everyone, and so genvox does too.
    config = study_of(qc={"kinship": None, "ld_r2": None, "maf": None, "hwe": None}) | SCAN
    seconds, scripts = run_study(folder, config, CORES)

    ours = pd.read_csv(folder / "out/analyses/loci/traits.tsv", sep="\t").nsmallest(1, "p").iloc[0]
    loci = pd.read_csv(folder / "out/analyses/loci/loci.tsv", sep="\t", index_col="locus")
    table = pd.read_csv(out / f"glm.{ours['feature']}.glm.linear", sep="\t", index_col="ID")
    assert table["P"][loci["lead"][ours["locus"]]] < 1e-4, "the two programs disagree"
    shutil.rmtree(out)
    rows = {
        "plink2 --glm": theirs,
        "Scan jobs": (scan_seconds(scripts), max(scripts[name]["peak"] for name in _JOBS)),
        "Files to report": (seconds, max(each["peak"] for each in scripts.values())),
    }
    print_table(
        {f"{n:,} x {p:,} x {q:,}": name, "s": own, "Times faster": theirs[0] / own, "GB": peak}
        for name, (own, peak) in rows.items()
    )
    print_jobs(scripts)


def write_scans(folder: Path, n: int, shape: tuple[int, int, int]) -> int:
    """Smooth noise in an ellipsoid, and the first SNP's effect in a ball. Gives the voxels."""
    axes = np.meshgrid(*(np.linspace(-1, 1, size) for size in shape), indexing="ij")
    radius, affine = np.linalg.norm(axes, axis=0), np.diag([2, 2, 2, 1.0])
    inside, rng = radius < 0.746, np.random.default_rng(0)
    if not (folder / "mask.nii.gz").exists():
        counts = np.nan_to_num(genotypes(folder, n).read(slice(1))[0])
        for sample, z in zip(samples(n), (counts - counts.mean()) / counts.std(), strict=True):
            noise = gaussian_filter(rng.standard_normal(shape, np.float32), 1.5)
            values = inside * (noise / noise.std() + 0.3 * z * (radius < 0.1))
            nib.save(nib.Nifti1Image(values.astype("f4"), affine), folder / f"{sample}.nii")
        nib.save(nib.Nifti1Image(inside.astype("u1"), affine), folder / "mask.nii.gz")
    return int(inside.sum())


def product_seconds(n: int, p: int, q: int) -> float:
    """The median of ten products of 8,192 by 8,192 features, scaled up."""
    a, out = np.ones((8192, n), np.float32), np.zeros((8192, 8192), np.float32)
    b = a.copy()
    with threadpool_limits(CORES):
        return timed(lambda: np.matmul(a, b.T, out), repeats=10)[0] * p * q / out.size


def voxels(n: int, p: int, shape: tuple[int, int, int]) -> None:
    folder = apart(cohort_files, n, p, 1)
    q = apart(write_scans, folder, n, shape)
    product = apart(product_seconds, n, p, q)
    images = {"features": "voxels", "path": "{sample}.nii", "mask": "mask.nii.gz"}
    config = study_of(qc={"ld_r2": None, "maf": None, "hwe": None}) | SCAN | {"imaging": images}
    seconds, scripts = run_study(folder, config, CORES)
    loci = pd.read_csv(folder / "out/analyses/loci/loci.tsv", sep="\t")
    row = {
        "People, SNPs, voxels": f"{n:,} x {loci['variants'].sum():,} x {q:,}",
        "Product, s": product,
        "Scan jobs, s": scan_seconds(scripts),
        "Times as long": scan_seconds(scripts) / product,
        "Files to report, s": seconds,
        "Largest job, GB": max(each["peak"] for each in scripts.values()),
        "Planted locus found": bool(loci["selected"][loci["locus"] == 1].any()),
        "Loci selected": int(loci["selected"].sum()),
    }
    print_table([row])
    print_jobs(scripts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["people", "voxels"])
    parser.add_argument("--small", action="store_true", help="a smoke run")
    options = parser.parse_args()
    if "people" in options.parts:
        people(*((4000, 20_000, 20) if options.small else (10_000, 200_000, 200)))
    if "voxels" in options.parts:
        voxels(*((708, 20_000, (23, 28, 23)) if options.small else (708, 500_000, (91, 109, 91))))


if __name__ == "__main__":
    main()
