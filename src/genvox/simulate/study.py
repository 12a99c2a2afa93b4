"""A cohort with a planted gene-to-region effect, written as the files of a real study."""

from pathlib import Path

import numpy as np
import pandas as pd
from nibabel import Nifti1Image

from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Array
from genvox.core.matrix import PackedMatrix
from genvox.imaging.space import Atlas
from genvox.io.atomic import write_text
from genvox.io.genotypes.plink import open_bed, write_bed
from genvox.io.images.labels import read_labels
from genvox.io.images.volumes import write_image
from genvox.io.tables.table import write_tsv
from genvox.simulate import brain, variation
from genvox.simulate.genome import gene_burden, simulate_genome, with_faults
from genvox.simulate.spec import SimulateSpec

_REGIONAL_SD = 0.04


def simulate_study(spec: SimulateSpec, threads: int = 1) -> None:
    """Simulate the scans and covariates, and the genotypes and atlas unless they are given."""
    rng, folder = np.random.default_rng(spec.seed), Path(spec.folder)
    people, causes = _given_genotypes(spec) if spec.genotypes else _genotypes(rng, spec)
    n = len(people)
    people["age"] = rng.uniform(55, 85, n).round(1)
    people["sex"] = rng.choice(["F", "M"], n)

    grey = brain.template()
    atlas, names = _atlas(spec, grey)
    label_of = {name: label for label, name in names.items()}
    for region in spec.regions:
        if region not in label_of:
            raise InputError(
                f"`simulate.regions`: no region '{region}'. {suggest(region, label_of)}"
            )
    planted = [label_of[region] for region in spec.regions]
    risk = _z(sum(_z(values) for values in causes.values()))
    if spec.realistic:
        places = variation.centres(atlas)
        own = variation.correlated(rng, n, places)
    else:
        own = rng.standard_normal((n, int(atlas.get_fdata().max()) + 1))
    changes = _regional_changes(rng, people, own, planted, risk, spec.effect)
    if spec.realistic:
        site = variation.draw_sites(rng, pd.factorize(people.get("family", people["sample"]))[0])
        people["site"] = np.array(list(variation.SITES))[site]
        changes = variation.as_scanned(rng, changes, site, places)

    images = [f"scans/{sample}.nii.gz" for sample in people["sample"]]
    paths = [folder / name for name in images]
    brain.write_scans(rng, grey, atlas, _REGIONAL_SD * changes, paths, threads)
    write_tsv(people[["sample"]].assign(image=images), folder / "scans.tsv")
    write_text(people.to_csv(index=False), folder / "covariates.csv")
    truth = [("genetics", name) for name in causes] + [("imaging", r) for r in spec.regions]
    write_tsv(pd.DataFrame(truth, columns=["side", "name"]), folder / "truth.tsv")


def _genotypes(
    rng: np.random.Generator, spec: SimulateSpec
) -> tuple[pd.DataFrame, dict[str, Array]]:
    """Write genotypes and genes; give the people, and the allele burden of each planted gene."""
    folder, genome = Path(spec.folder), simulate_genome(rng, spec.people)
    samples = [f"sub-{k + 1:04d}" for k in range(spec.people)]
    write_bed(folder / "cohort.bed", with_faults(rng, genome.counts), samples, genome.variants)
    genes = genome.genes.drop(columns="first")
    write_text(genes.to_csv(sep=" ", header=False, index=False), folder / "genes.txt")
    people = pd.DataFrame(
        {
            "sample": samples,
            "family": [f"fam-{k + 1:04d}" for k in genome.family],
            "population": np.array(["north", "south"])[genome.population],
        }
    )
    planted = genome.genes.iloc[np.sort(rng.choice(len(genes), spec.genes, replace=False))]
    return people, {row.gene: gene_burden(genome, row.first) for row in planted.itertuples()}


def _given_genotypes(spec: SimulateSpec) -> tuple[pd.DataFrame, dict[str, Array]]:
    bed = Path(str(spec.genotypes))
    source = open_bed(bed, bed.with_suffix(".bim"), bed.with_suffix(".fam"))
    causes: dict[str, Array] = {}
    for variants, packed in source.blocks():
        rows = np.flatnonzero(variants["variant"].isin(spec.variants))
        counts = PackedMatrix(packed, len(source.people)).read(rows)
        causes |= dict(zip(variants["variant"].iloc[rows], counts, strict=True))
    if not causes or set(causes) != set(spec.variants):
        raise InputError(f"`simulate.variants` must name one or more variants of {bed}.")
    return source.people[["sample"]].copy(), causes


def _atlas(spec: SimulateSpec, grey: Nifti1Image) -> tuple[Nifti1Image, dict[int, str]]:
    if spec.atlas:
        if not spec.labels:
            raise InputError("`simulate.atlas` needs `simulate.labels`, the names of its regions.")
        given = Atlas.read(spec.atlas)
        return Nifti1Image(given.labels.astype(np.int32), given.grid.affine), read_labels(
            Path(spec.labels)
        )
    atlas, names = brain.toy_atlas(grey)
    write_image(atlas, Path(spec.folder) / "atlas.nii.gz")
    table = pd.DataFrame(names.items(), columns=["index", "name"])
    write_tsv(table, Path(spec.folder) / "labels.tsv")
    return atlas, names


def _regional_changes(
    rng: np.random.Generator,
    people: pd.DataFrame,
    own: Array,
    planted: list[int],
    risk: Array,
    effect: float,
) -> Array:
    """People by labels. `effect` is the genetic share of a planted region's `own` variance.

    Age and sex act on every region. Population acts on each in its own way, and since it also
    shifts allele frequencies, it confounds.
    """
    changes, size = own.copy(), own.shape[1]
    changes[:, planted] = (
        np.sqrt(1 - effect) * changes[:, planted] - np.sqrt(effect) * risk[:, None]
    )
    changes -= np.outer(_z(people["age"]), rng.uniform(0.4, 1, size))
    changes += 0.3 * _z(people["sex"] == "M")[:, None]
    if "population" in people:
        changes += np.outer(_z(people["population"] == "south"), rng.normal(0, 0.5, size))
    return changes


def _z(values: Array | pd.Series) -> Array:
    numbers = np.asarray(values, dtype=float)
    return np.nan_to_num(numbers - np.nanmean(numbers)) / (np.nanstd(numbers) or 1)
