"""Stand-ins for the papers' ADNI and PNC cohorts: the same files and sizes, and nothing real.

A few SNPs make up a risk score, which correlates by `effect` with the planted imaging features.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.kinds import Array, Settings
from genvox.core.spec import Spec
from genvox.io.atomic import atomic, write_text
from genvox.io.genotypes.plink import write_bed
from genvox.io.tables.table import write_tsv
from genvox.simulate.genome import simulate_genome

_COMMON = ["genotypes.bed", "genotypes.bim", "genotypes.fam", "genes.txt", "covariates.csv"]
_SCANS = ["scans.tsv", "atlas.nii.gz", "mask.nii.gz"]
_IMAGING = {"voxels": _SCANS, "rois": _SCANS, "connectome": _SCANS[:1], "volumes": ["volumes.tsv"]}
_SPACING, _CHROMOSOMES = 400, 22
_REGION_VOXELS, _PLANTED = 15, 4


class Shape(Spec):
    """A cohort to simulate, and the `changes` that its study's config needs."""

    people: int
    snps: int
    gene_snps: int
    causal: int
    effect: float
    imaging: str
    features: int
    time_points: int
    changes: Settings


def cohort_files(shape: Shape, folder: Path) -> list[Path]:
    """All but the scans, which the scan list names."""
    return [folder / name for name in (*_COMMON, *_IMAGING[shape.imaging], "truth.tsv")]


def unrelated_snps(rng: np.random.Generator, n: int, p: int) -> Array:
    """Allele counts in blocks of LD, SNPs by people, from one simulated genome after another."""
    counts, done = np.empty((p, n), dtype=np.int8), 0
    while done < p:
        more = simulate_genome(rng, n + n // 9 + 1).counts[: p - done, :n]  # without the siblings
        counts[done : done + len(more)] = more
        done += len(more)
    return counts


def risk_score(causal: Array) -> Array:
    """The z-scored sum of some SNPs' counts."""
    burden = causal.sum(axis=0, dtype=float)
    return (burden - burden.mean()) / (burden.std() or 1)


def write_cohort(shape: Shape, folder: Path, seed: int) -> None:
    """Write `cohort_files`. truth.tsv names what was planted."""
    rng, n = np.random.default_rng(seed), shape.people
    samples = [f"sim-{k + 1:04}" for k in range(n)]
    counts, (variants, genes) = unrelated_snps(rng, n, shape.snps), _map(shape)
    write_bed(folder / "genotypes.bed", counts, samples, variants)
    write_text(genes.to_csv(sep=" ", header=False, index=False), folder / "genes.txt")
    write_text(_covariates(rng, samples).to_csv(index=False), folder / "covariates.csv")

    common = np.flatnonzero(np.abs(counts.mean(axis=1) - 1) <= 0.6)
    causal = np.sort(rng.choice(common, min(shape.causal, len(common)), replace=False))
    effect = shape.effect
    signal = effect * risk_score(counts[causal])[:, None]
    affected = signal + np.sqrt(1 - effect**2) * rng.standard_normal((n, _PLANTED))
    writers = {"voxels": _scans, "rois": _scans, "connectome": _courses, "volumes": _volumes}
    writers[shape.imaging](rng, shape, samples, affected, folder)
    gene = genes["gene"].to_numpy()[variants["gene"].iloc[causal]]
    truth = pd.DataFrame({"variant": variants["variant"].iloc[causal], "gene": gene})
    write_tsv(truth, folder / "truth.tsv")


def _map(shape: Shape) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Evenly spaced variants, and genes of `gene_snps` each. A few variants share a chromosome."""
    index, size = np.arange(shape.snps), shape.gene_snps
    per_chromosome = size * max(1000, -(-len(index) // (size * _CHROMOSOMES)))
    chrom, along = np.divmod(index, per_chromosome)
    variants = pd.DataFrame(
        {
            "variant": [f"sim{k + 1}" for k in index],
            "chrom": (chrom + 1).astype(str),
            "pos": _SPACING * (along + 1),
            "counted_allele": "A",
            "other_allele": "G",
            "gene": index // size,
        }
    )
    first = variants.iloc[::size]
    genes = {
        "chrom": first["chrom"],
        "start": first["pos"] - 1,
        "end": first["pos"] + _SPACING * (size - 1) + 1,
        "gene": [f"SIM{k + 1}" for k in first["gene"]],
    }
    return variants, pd.DataFrame(genes)


def _covariates(rng: np.random.Generator, samples: list[str]) -> pd.DataFrame:
    """Every column that one of the ready configs names. None has an effect."""
    n = len(samples)
    labels = {
        "sex": ["F", "M"],
        "handedness": ["right", "right", "left"],
        "ethnicity": ["first", "second"],
        "platform": ["a", "b", "c", "d"],
        "age_group": ["younger", "older"],
    }
    numbers = {"age": rng.uniform(55, 90, n).round(1), "education": rng.integers(8, 21, n)}
    return pd.DataFrame(
        {"sample": samples, **numbers, **{key: rng.choice(own, n) for key, own in labels.items()}}
    )


def _scans(
    rng: np.random.Generator, shape: Shape, samples: list[str], affected: Array, folder: Path
) -> None:
    """A cube whose regions are runs of voxels. The first regions follow `affected`."""
    from nibabel import Nifti1Image

    from genvox.io.images.volumes import write_image

    n_voxels = shape.features * (1 if shape.imaging == "voxels" else _REGION_VOXELS)
    region = np.arange(n_voxels) // _REGION_VOXELS
    side = int(np.ceil(np.cbrt(n_voxels)))

    def write(values: Array, name: str) -> None:
        cube = np.pad(values, (0, side**3 - n_voxels)).reshape(side, side, side)
        write_image(Nifti1Image(cube, np.diag([8.0, 8, 8, 1])), folder / name)

    write((region + 1).astype(np.int16), "atlas.nii.gz")
    write(np.ones(n_voxels, np.uint8), "mask.nii.gz")
    means = rng.standard_normal((len(samples), max(region.max() + 1, _PLANTED)))
    means[:, :_PLANTED] = affected
    images = [f"scans/{sample}.nii" for sample in samples]
    for image, own in zip(images, means, strict=True):
        write(rng.normal(1 + 0.1 * own[region], 0.05).astype(np.float32), image)
    write_tsv(pd.DataFrame({"sample": samples, "image": images}), folder / "scans.tsv")


def _courses(
    rng: np.random.Generator, shape: Shape, samples: list[str], affected: Array, folder: Path
) -> None:
    """Time courses, of which the first share one signal as strongly as `affected` says."""
    images = [f"scans/{sample}.tsv" for sample in samples]
    header = "\t".join(f"IC{k + 1}" for k in range(shape.features))
    for image, own in zip(images, affected, strict=True):
        courses = rng.standard_normal((shape.time_points, shape.features))
        courses[:, :_PLANTED] += np.outer(rng.standard_normal(len(courses)), 1 + 0.3 * own)
        with atomic(folder / image) as partial:
            np.savetxt(partial, courses, "%.2f", "\t", header=header, comments="")
    write_tsv(pd.DataFrame({"sample": samples, "image": images}), folder / "scans.tsv")


def _volumes(
    rng: np.random.Generator, shape: Shape, samples: list[str], affected: Array, folder: Path
) -> None:
    """Two regions at two visits. Both the baselines and the changes follow `affected`."""
    baseline = np.array([3500, 7000]) * (1 - 0.1 * affected[:, :2])
    later = baseline - np.array([50, 100]) * (2 + affected[:, 2:])
    columns = ["EC_baseline", "HIPP_baseline", "EC_month24", "HIPP_month24"]
    table = pd.DataFrame(np.hstack([baseline, later]).round(1), samples, columns)
    write_tsv(table.reset_index(names="sample"), folder / "volumes.tsv")
