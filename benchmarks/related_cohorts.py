"""Real cohorts with relatives or several ancestries, and a study that takes new traits quickly."""

import gzip
import os
import tarfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks import trial_design
from genvox.cohort.stage import build_cohort
from genvox.core.kinds import Array
from genvox.core.matrix import PackedMatrix
from genvox.genetics.ancestry import build_ancestry
from genvox.genetics.stage import build_genetics
from genvox.io.atomic import write_json
from genvox.io.genotypes.plink import write_bed
from genvox.io.layout import Layout
from genvox.stats.folds import members_of
from genvox.stats.incomplete import standard_residuals
from genvox.study.config import read_study

GEMMA_EXAMPLES = Path(os.environ.get("GENVOX_GEMMA_EXAMPLES", "/usr/share/doc/gemma/example"))
"""Debian's gemma-doc installs them here."""
Rng = np.random.Generator


class Cohort(NamedTuple):
    x: Array
    """People by SNPs."""
    snps: pd.DataFrame
    """`chrom` and `pos`."""
    null_traits: Callable[[Rng], Array]
    """Draws people by traits on which no SNP has an effect."""
    autosomes: int = 22
    group: Array = np.empty(0, int)
    """Who shares a home."""


def correlated(rng: Rng, n: int, q: int = 20, r: float = 0.3) -> Array:
    return np.sqrt(r) * rng.standard_normal((n, 1)) + np.sqrt(1 - r) * rng.standard_normal((n, q))


def unpack_mice(folder: Path) -> Path:
    """The 1,940 mice of Valdar et al. (2006), as GEMMA's examples have them. Gives the .bed."""
    for ending in ("bed", "bim", "fam"):
        packed = (GEMMA_EXAMPLES / f"mouse_hs1940.{ending}.gz").read_bytes()
        (folder / f"mice.{ending}").write_bytes(gzip.decompress(packed))
    return folder / "mice.bed"


def read_mice() -> tuple[Array, pd.DataFrame, pd.DataFrame]:
    """Mice by SNPs, the .bim file and the .fam file, whose columns from 5 on are traits."""
    stem = GEMMA_EXAMPLES / "mouse_hs1940"
    bim, fam = (pd.read_csv(f"{stem}.{end}.gz", sep=r"\s+", header=None) for end in ("bim", "fam"))
    calls = np.frombuffer(gzip.decompress(Path(f"{stem}.bed.gz").read_bytes()), np.uint8, offset=3)
    x = PackedMatrix(calls.reshape(len(bim), -1), len(fam)).read(dtype=np.float32).T
    return x, bim.rename(columns={0: "chrom", 1: "variant", 3: "pos"}), fam


def mice() -> Cohort:
    """Mice of the same parents share 20% of the variance of 20 traits."""
    x, bim, fam = read_mice()
    litter, placed = pd.factorize(fam[2] + fam[3])[0], (bim["pos"] > 0).to_numpy()

    def traits(rng: Rng) -> Array:
        return 0.2**0.5 * correlated(rng, litter.max() + 1)[litter] + 0.8**0.5 * correlated(
            rng, len(x)
        )

    return Cohort(x[:, placed], bim.loc[placed, ["chrom", "pos"]], traits, 19, litter)


def populations(archive: Path, data: Path) -> Cohort:
    """The 2,504 people of 1000 Genomes, from peddy's source archive, in the order of 1kg-apoe.

    Each of their 26 populations shifts each of 20 traits, with a standard deviation of 0.3.
    """
    with tarfile.open(archive) as tar:
        files = {Path(each.name).name: tar.extractfile(each) for each in tar if each.isfile()}
        sites = pd.read_csv(files["GRCH37.sites"], sep=":", header=None, usecols=[0, 1])
        x = np.frombuffer(gzip.decompress(files["GRCH37.sites.bin.gz"].read()), np.int8)
    people = pd.read_csv(data / "1kg-apoe" / "samples.tsv", sep="\t")
    group = pd.factorize(people["population"])[0]

    def traits(rng: Rng) -> Array:
        return 0.3 * correlated(rng, 26)[group] + correlated(rng, len(group))

    return Cohort(x.reshape(len(sites), -1).T, sites.set_axis(["chrom", "pos"], axis=1), traits)


def twins(data: Path, copies: int = 3, seed: int = 0) -> Cohort:
    """The real volumes and thicknesses of QTIM's twins and siblings, beside age and sex.

    The more alike half of the same-sex twins are made identical, and other siblings share each
    haplotype by halves. The genome is `copies` times the trial's 18 regions. A run deals the
    families' traits anew, among families of the same make-up.
    """
    folder, rng = data / "qtim-twins", np.random.default_rng(seed)
    values = pd.read_csv(folder / "fs5.3_ses-01.tsv", sep="\t", index_col=0)
    values = values.loc[
        :, values.columns.str.match(r"[LR](_.*_thickavg|hippo|put|caud|thal|amyg)$")
    ]
    people = pd.read_csv(folder / "participants.tsv", sep="\t", index_col=0).loc[values.index]
    known = np.column_stack([people["age"], people["sex"] == "M"]).astype(float)
    raw = values.to_numpy(float).T
    y = np.where(np.isnan(raw), np.nan, standard_residuals(raw, known, False)[0]).T

    families, distances = [], []
    for own in members_of(pd.factorize(people["family_id"])[0]):
        pairs = [(a, b) for a in own for b in own if a < b and (known[a] == known[b]).all()]
        a, b = pairs[0] if pairs else (own[0], own[0])
        families.append(np.array(list(dict.fromkeys([a, b, *own]))))
        gaps = (y[a] - y[b]) ** 2
        distances.append(np.nanmean(gaps) if pairs and np.isfinite(gaps).any() else np.nan)
    identical = np.array(distances) < np.nanmedian(distances)
    x, snps = _inherited(families, identical, data, copies, rng)
    kinds = members_of(2 * np.array(list(map(len, families))) + identical)

    def traits(rng: Rng) -> Array:
        dealt = np.empty_like(y)
        for alike in kinds:
            for here, there in zip(alike, rng.permutation(alike), strict=True):
                dealt[families[here]] = y[families[there]]
        return dealt

    return Cohort(x, snps, traits, group=pd.factorize(people["family_id"])[0])


def _inherited(
    families: list[Array], identical: Array, data: Path, copies: int, rng: Rng
) -> tuple[Array, pd.DataFrame]:
    """Each region of a person is that of one of the family's two draws from the panel."""
    counts, snps = trial_design.panel(data)
    family = np.empty(sum(map(len, families)), int)
    for number, own in enumerate(families):
        family[own] = number
    twin_a, twin_b = np.array(
        [own[:2] for own, same in zip(families, identical, strict=True) if same]
    ).T
    blocks, places = [], []
    for copy in range(copies):
        for region, own in snps.groupby("region"):
            drawn = rng.integers(counts.shape[1], size=(len(families), 2))
            person = drawn[family, rng.integers(2, size=len(family))]
            person[twin_b] = person[twin_a]
            blocks.append(counts[own.index[::copies]][:, person])
            place = own["pos"].iloc[::copies] - own["pos"].min() + 1 + copy * 50_000_000
            places.append(pd.DataFrame({"chrom": region + 1, "pos": place}))
    return np.vstack(blocks).T, pd.concat(places, ignore_index=True)


class Study:
    """A cohort through QC and the cohort's job, with no key set. Neither looks at the traits."""

    def __init__(self, folder: Path, cohort: Cohort, analyses: dict[str, Any], **more: Any) -> None:
        self.layout = layout = Layout(folder / "out")
        self._samples = [f"s{k:05}" for k in range(len(cohort.x))]
        self.names = [f"rs{k}" for k in range(len(cohort.snps))]
        variants = cohort.snps.assign(variant=self.names, counted_allele="A", other_allele="G")
        write_bed(folder / "x.bed", cohort.x.T, self._samples, variants)
        genetics = {"path": folder / "x.bed", "autosomes": cohort.autosomes}
        config = {"genetics": genetics, "imaging": {"path": "y.tsv"}, "analyses": analyses}
        study = read_study(config | more)
        for part in study.parts:
            write_json(study.part_settings(part), layout.part(part).settings_file)
        self.set_traits(cohort.null_traits(np.random.default_rng(0)))
        for stage in (build_genetics, build_ancestry, build_cohort):
            stage(layout)

    def set_traits(self, y: Array) -> None:
        store = self.layout.imaging.store
        store.write_matrix([y.T], np.float64)
        store.write_labels(
            self._samples, pd.DataFrame({"feature": [f"t{k}" for k in range(y.shape[1])]})
        )
