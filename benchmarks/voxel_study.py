"""The memory of a whole study of 800 people and over 200,000 voxels, from scans to report.

Every kind of job runs, but few of each: their number does not change their memory.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import nibabel as nib
import numpy as np
import pandas as pd

from benchmarks.common import print_table
from benchmarks.genomes import coalescent, counts_of, planted_trait, write_genotypes
from benchmarks.studies import print_jobs, run_study

SNPS, CAUSAL = 2000, 1000
STUDY = {
    "genetics": {"path": "x.bed", "qc": False},
    "imaging": {"features": "voxels", "path": "{sample}.nii.gz", "mask": "mask.nii.gz"},
    "folds": {"outer": 5, "inner": 2},
    "analyses": {
        "sparse": {"method": "l1", "permutations": 2, "resamples": 4},
        "found": {"method": "fdr"},
    },
}


def simulate(folder: Path, n: int, shape: tuple[int, int, int]) -> int:
    """Noise in an ellipsoid, and one SNP's effect in a ball at its centre. Gives the voxels."""
    counts, rng = counts_of(coalescent(n, SNPS)), np.random.default_rng(0)
    samples, affine = write_genotypes(folder / "x.bed", counts), np.diag([2, 2, 2, 1.0])
    axes = np.meshgrid(*(np.linspace(-1, 1, size) for size in shape), indexing="ij")
    radius = np.linalg.norm(axes, axis=0)
    inside = radius < 0.77
    nib.save(nib.Nifti1Image(inside.astype("u1"), affine), folder / "mask.nii.gz")
    for sample, effect in zip(samples, planted_trait(counts[[CAUSAL]], 0.6, 0), strict=True):
        values = inside * rng.standard_normal(shape) + effect * (radius < 0.15)
        nib.save(nib.Nifti1Image(values.astype("f4"), affine), folder / f"{sample}.nii.gz")
    return int(inside.sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    n, shape = (200, (23, 28, 23)) if parser.parse_args().small else (800, (91, 109, 91))
    with TemporaryDirectory() as name:
        voxels = simulate(Path(name), n, shape)
        seconds, scripts = run_study(Path(name), STUDY, cores=2)
        found = pd.read_csv(Path(name, "out/analyses/found/discoveries.tsv"), sep="\t")
    assert f"rs{CAUSAL}" in set(found["feature"][found["selected"]]), "the planted SNP was missed"
    peak = max(each["peak"] for each in scripts.values())
    print_table([{"People": n, "Voxels": f"{voxels:,}", "s": seconds, "Largest job, GB": peak}])
    print_jobs(scripts)


if __name__ == "__main__":
    main()
