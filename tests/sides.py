"""Run the jobs of one side of a study in the test's own process, and make small inputs."""

import json
import subprocess

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.genetics.stage import build_genetics
from genvox.imaging.stage import build_imaging, build_plan, extract_batch
from genvox.io.atomic import write_json
from genvox.io.genotypes.plink import write_bed
from genvox.io.layout import Layout
from genvox.study.config import read_study

AFFINE = np.array([[2.0, 0, 0, -10], [0, 2, 0, -12], [0, 0, 2, -8], [0, 0, 0, 1]])


class Side:
    """What a finished side has written."""

    def __init__(self, layout, name):
        self.layout, self.part = layout, layout.part(name)
        store = self.part.store
        self.features = store.features()
        self.values = pd.DataFrame(
            store.matrix().read().T, store.samples(), self.features["feature"].tolist()
        )
        notes = json.loads(self.part.notes.read_text())
        self.remarks, self.warnings = " ".join(notes["remarks"]), " ".join(notes["warnings"])

    def table(self, name):
        text = dict.fromkeys(["sample", "chrom"], str)
        return pd.read_csv(self.part.results / f"{name}.tsv", sep="\t", dtype=text)

    def status(self, name="variants"):
        table = self.table(name)
        return table.set_index(table.columns[0])["status"]

    def kept(self, name="variants"):
        return set(self.status(name).loc[lambda status: status == "kept"].index)


def configure(folder, name, settings):
    layout = Layout(folder / f"out{len(list(folder.glob('out*')))}")
    write_json(read_study({name: settings}).part_settings(name), layout.part(name).settings_file)
    return layout


def run_genetics(folder, path, threads=1, **settings):
    layout = configure(folder, "genetics", {"path": path, **settings})
    build_genetics(layout, threads)
    return Side(layout, "genetics")


def run_imaging(folder, path, **settings):
    layout = configure(folder, "imaging", {"path": path, **settings})
    if settings.get("features", "table") != "table":
        build_plan(layout)
        for number in range(layout.imaging.settings()["batches"]):
            extract_batch(layout, number)
    build_imaging(layout)
    return Side(layout, "imaging")


def only(**filters):
    """QC with just these filters."""
    names = ["sample_missing", "variant_missing", "hwe", "maf", "kinship", "ld_r2"]
    return dict.fromkeys(names) | filters


def call_plink(plink2, out, *arguments):
    command = [plink2, *arguments, "--out", out, "--threads", 1, "--memory", 1000]
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return out


def random_counts(n_variants, n_people, seed=0):
    """Allele counts in Hardy-Weinberg proportions, in LD with their neighbours."""
    rng = np.random.default_rng(seed)
    draws = rng.random((n_variants, 2, n_people))
    for k in range(1, n_variants):
        draws[k] = np.where(
            rng.random((2, n_people)) < rng.choice([0, 0.97]), draws[k - 1], draws[k]
        )
    frequency = np.repeat(rng.uniform(0.02, 0.98, n_variants), 4)[:n_variants]
    return (draws < frequency[:, None, None]).sum(axis=1).astype(float)


def save_bed(path, counts, samples=None, **columns):
    p, n = counts.shape
    variants = {
        "variant": [f"rs{k}" for k in range(p)],
        "chrom": "1",
        "pos": 100 * np.arange(1, p + 1),
    }
    variants = pd.DataFrame(variants | {"counted_allele": "A", "other_allele": "G"} | columns)
    write_bed(
        path, counts, [f"s{k:03}" for k in range(n)] if samples is None else samples, variants
    )
    return path


def save_image(path, values, affine=AFFINE):
    path.parent.mkdir(parents=True, exist_ok=True)
    nib.save(nib.Nifti1Image(values, affine, dtype=values.dtype), path)
    return path


def save_vcf(path, counts, sites, haploid=None):
    """`sites` are 'CHROM POS ID REF ALT'. `haploid` marks the calls that have one allele."""
    names = [f"s{k:03}" for k in range(counts.shape[1])]
    lines = [
        "##fileformat=VCFv4.2",
        f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {' '.join(names)}",
    ]
    codes = np.nan_to_num(counts, nan=3).astype(int) + (0 if haploid is None else 4 * haploid)
    calls = np.array(["0/0", "0/1", "1/1", "./.", "0", "?", "1", "."])[codes]
    lines += [f"{site} . . . GT {' '.join(own)}" for site, own in zip(sites, calls, strict=True)]
    path.write_text("\n".join(lines).replace(" ", "\t") + "\n")
    return path


def save_sexes(bed, males):
    rows = (f"0 s{k:03} 0 0 {2 - male} -9\n" for k, male in enumerate(males))
    bed.with_suffix(".fam").write_text("".join(rows))
    return bed


def save_traits(path, **traits):
    table = pd.DataFrame(traits)
    table.set_axis([f"s{k:03}" for k in range(len(table))]).to_csv(path, index_label="IID")
    return path
