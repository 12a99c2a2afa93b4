"""Small planted effects in real brain measures, with real LD.

The traits are used as they are, with their global factors, sites and failed scans. Genotypes are
drawn anew for each region, so that regions are independent of each other and of the traits.
"""

import argparse
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.sides import configure
from genvox.core.kinds import Array, Indices
from genvox.genetics.stage import build_genetics
from genvox.stats.adjust import CovariateBasis

DATA = Path(os.environ.get("GENVOX_TEST_DATA", "../shared/data"))
_NUCLEI = "Thalamus-Proper Caudate Putamen Pallidum Hippocampus Amygdala Accumbens-area"


class Scenario(NamedTuple):
    snps: int
    traits: int
    share: float
    """Of a trait's variance after covariates, for each causal SNP."""
    one_pattern: bool = False


SCENARIOS = {
    "focal": Scenario(1, 2, 0.04),
    "spread": Scenario(1, 30, 0.003),
    "loci": Scenario(4, 4, 0.02),
    "poly": Scenario(10, 8, 0.004, one_pattern=True),
    "null": Scenario(0, 0, 0),
}


class Traits(NamedTuple):
    """People by traits, and by numeric covariates."""

    values: pd.DataFrame
    covariates: pd.DataFrame


@dataclass(frozen=True)
class Draw:
    x: Array
    """People by SNPs, as int8 counts."""
    y: Array
    covariates: Array
    snps: pd.DataFrame
    """`feature`, `chrom`, `pos` and `region` of each column of x."""
    causal: Indices
    effects: Array
    """Causal SNPs by traits, in standard deviations of both."""

    @property
    def regions(self) -> Indices:
        return self.snps["region"].to_numpy()


@cache
def panel(data: Path) -> tuple[Array, pd.DataFrame]:
    """SNPs by the 503 Europeans of 1000 Genomes, after QC and pruning; and where each SNP lies."""
    from tempfile import TemporaryDirectory

    path = data.resolve() / "1kg-eur-regions" / "eur_regions.bed"
    with TemporaryDirectory() as folder:
        settings = {"path": str(path), "qc": {"kinship": None, "hwe": None}}
        build_genetics(layout := configure(Path(folder), "genetics", settings))
        counts, snps = layout.genetics.store.matrix().read(), layout.genetics.store.features()
    apart = (snps["chrom"] != snps["chrom"].shift()) | (snps["pos"].diff() > 1e6)
    return counts.astype(np.int8), snps.assign(region=apart.cumsum() - 1)


def abide(data: Path) -> Traits:
    """14 subcortical volumes, 68 thicknesses and 68 areas; age, its square, sex, head and site."""
    folder = data / "abide-freesurfer"
    aseg = pd.read_csv(folder / "aseg_table.tsv", sep="\t", index_col=0)
    tables = [aseg[[f"{side}-{name}" for side in ("Left", "Right") for name in _NUCLEI.split()]]]
    for path in sorted(folder.glob("?h.aparc_table_*.tsv")):
        table = pd.read_csv(path, sep="\t", index_col=0)
        tables.append(table.loc[:, table.columns.str.match(r"[lr]h_[a-z]")])
    people = pd.read_csv(folder / "people.csv", index_col=0).assign(icv=aseg["IntraCranialVol"])
    people = people.assign(age_squared=people["AGE_AT_SCAN"] ** 2)
    return _joined(pd.concat(tables, axis=1, join="inner"), people)


def _joined(values: pd.DataFrame, covariates: pd.DataFrame) -> Traits:
    people = values.index.intersection(covariates.dropna().index)
    coded = (
        pd.get_dummies(covariates.loc[people], drop_first=True)
        if covariates.shape[1]
        else covariates
    )
    return Traits(values.loc[people, values.std() > 0], coded.astype(float))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of public data")
    parser.add_argument("--traits", type=Path, help="any table of traits, with IDs first")
    parser.add_argument("--covariates", type=Path, help="a table of their covariates")


def chosen_traits(options: argparse.Namespace) -> Traits:
    """The table that the command line names, or else ABIDE's."""
    if options.traits is None:
        return abide(options.data)

    def read(path: Path) -> pd.DataFrame:
        return pd.read_csv(path, sep=None, engine="python", index_col=0)

    values = read(options.traits).select_dtypes("number")
    return _joined(values, read(options.covariates) if options.covariates else values.iloc[:, :0])


def draw(
    traits: Traits,
    scenario: str,
    seed: int,
    data: Path = DATA,
    own: Scenario | None = None,
    like: Draw | None = None,
) -> Draw:
    """One study of a scenario, or of a design of one's `own`, or with effects `like` another's."""
    design, (counts, snps) = own or SCENARIOS[scenario], panel(data)
    rng = np.random.default_rng([seed, *scenario.encode()])
    y, covariates = traits.values.to_numpy(float, copy=True), traits.covariates.to_numpy()
    (n, q), region = y.shape, snps["region"].to_numpy()
    x = np.vstack(
        [counts[region == k][:, rng.integers(counts.shape[1], size=n)] for k in np.unique(region)]
    )
    common = np.abs(x.mean(axis=1) / 2 - 0.5) < 0.3
    chosen = rng.choice(region.max() + 1, design.snps, replace=False)
    causal = np.array([rng.choice(np.flatnonzero(common & (region == k))) for k in chosen], int)

    effects = np.zeros((design.snps, q))
    for row in effects:
        hit = rng.choice(q, min(design.traits, q), replace=False)
        row[hit] = np.sqrt(design.share) * rng.choice([-1, 1], len(hit))
    if design.one_pattern:
        effects[:] = effects[0]
    if scenario == "focal":
        effects[0] = np.sqrt(design.share) * np.isin(np.arange(q), _hippocampi(traits, rng))
    if like:
        causal, effects = like.causal, like.effects
    basis, filled = CovariateBasis(covariates).vectors, np.where(np.isnan(y), np.nanmean(y, 0), y)
    sd = np.nanstd(y - basis @ (basis.T @ filled), axis=0)
    z = (x[causal].T - x[causal].mean(axis=1)) / x[causal].std(axis=1)
    return Draw(x.T, y + z @ effects * sd, covariates, snps, causal, effects)


def _hippocampi(traits: Traits, rng: np.random.Generator) -> Indices:
    """Both hippocampi; in a table without them, any trait and the one most like it."""
    named = np.flatnonzero(traits.values.columns.str.contains("hippocampus", case=False))
    if len(named) == 2:
        return named
    first = traits.values.iloc[:, rng.integers(traits.values.shape[1])]
    return np.argsort(-traits.values.corrwith(first).to_numpy())[:2]
