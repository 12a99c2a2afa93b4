"""The sparse CCA methods compared, on real LD and real traits, with and without their structure.

python -m benchmarks.cca_methods [--seeds 12] [--first 1000] [--methods l1 group ...]

A method's penalty is put on the side whose structure a design concerns. The other side has `l1`
at a sparsity of 0.8, and `auto` fits both.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.common import print_table
from benchmarks.sides import configure
from benchmarks.trial_design import DATA, abide
from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import choose
from genvox.core.design import paired_correlations
from genvox.core.kinds import Array, Indices
from genvox.genetics.stage import build_genetics
from genvox.stats.adjust import design_of
from genvox.stats.transforms import rank_normal

_REGIONS, _TRAIN, _VALIDATION, _COPIES = 2, 620, 205, 10
_RUN, _TRAITS = 30, 16
_GENETIC_SHARE, _TRAIT_SHARE = 0.15, 0.03


class Study(NamedTuple):
    """Each pair is X and Y. The test people come many times, each time with new genotypes."""

    snps: pd.DataFrame
    train: tuple[Array, Array]
    validation: tuple[Array, Array]
    test: tuple[Array, Array]


@cache
def _panel(data: Path) -> tuple[Array, pd.DataFrame]:
    settings = {
        "path": str(data.resolve() / "1kg-eur-regions" / "eur_regions.bed"),
        "genes": str(data.resolve() / "gene-lists" / "glist-hg19"),
        "qc": {"kinship": None, "hwe": None},
    }
    with TemporaryDirectory() as folder:
        build_genetics(layout := configure(Path(folder), "genetics", settings))
        counts, snps = layout.genetics.store.matrix().read(), layout.genetics.store.features()
    apart = (snps["chrom"] != snps["chrom"].shift()) | (snps["pos"].diff() > 1e6)
    return counts, snps.assign(block=apart.cumsum())


@cache
def _traits(data: Path) -> pd.DataFrame:
    """ABIDE's measures, rank-normalised and less their covariates."""
    values, covariates = abide(data)
    adjusted = design_of(rank_normal(values.to_numpy(float).T).T, covariates.to_numpy())
    return pd.DataFrame(adjusted.columns(slice(None)), columns=values.columns)


def _genes(rng: np.random.Generator, snps: pd.DataFrame) -> Array:
    """Every SNP of two genes, each in a direction of its own."""
    sizes = snps["gene"].replace("", None).value_counts()
    chosen = rng.choice(sizes.index[sizes.between(10, 60)], 2, replace=False)
    return snps["gene"].isin(chosen).to_numpy() * rng.choice([-1, 1], len(snps))


def _run(rng: np.random.Generator, snps: pd.DataFrame) -> Array:
    """Consecutive SNPs, all in one direction."""
    return np.roll(np.arange(len(snps)) < _RUN, rng.integers(len(snps) - _RUN))


def _lone(rng: np.random.Generator, snps: pd.DataFrame) -> Array:
    """One SNP in each region."""
    return snps.index.isin(snps.groupby("block").sample(random_state=rng).index)


def _linked(rng: np.random.Generator, y: pd.DataFrame) -> Array:
    """A trait and those that correlate most with it, all in one direction."""
    likeness = y.corrwith(y.iloc[:, rng.integers(y.shape[1])])
    return (likeness.rank(ascending=False) <= _TRAITS).to_numpy()


def _scattered(rng: np.random.Generator, y: pd.DataFrame) -> Array:
    return (rng.permutation(y.shape[1]) < _TRAITS) * rng.choice([-1, 1], y.shape[1])


DESIGNS: dict[str, tuple[str, Callable[..., Array], bool]] = {
    "Genes": ("genetics", _genes, False),
    "Run of SNPs": ("genetics", _run, False),
    "Lone SNPs": ("genetics", _lone, False),
    "Linked traits": ("imaging", _linked, False),
    "Linked, whitened": ("imaging", _linked, True),
    "Scattered traits": ("imaging", _scattered, False),
    "Scattered, whitened": ("imaging", _scattered, True),
}
"""The side that has the structure, its true weights, and whether the imaging side is whitened."""


def draw(side: str, weights: Callable[..., Array], seed: int, data: Path) -> Study:
    (counts, snps), y, rng = _panel(data), _traits(data), np.random.default_rng(seed)
    sizes = snps[snps["gene"].fillna("") != ""].groupby(["block", "gene"]).size()
    rich = sizes[sizes.between(10, 60)].index.unique("block")
    blocks, order = np.sort(rng.choice(rich, _REGIONS, replace=False)), rng.permutation(len(y))
    known = _TRAIN + _VALIDATION
    people: Indices = np.r_[order[:known], np.tile(order[known:], _COPIES)]
    parts = [counts[snps["block"] == block] for block in blocks]
    x = np.vstack([each[:, rng.integers(counts.shape[1], size=len(people))] for each in parts])
    x = design_of(x.T).columns(slice(None))
    snps = snps[snps["block"].isin(blocks)].reset_index(drop=True)
    if side == "genetics":
        score = x @ weights(rng, snps)
        effect = np.sqrt(_GENETIC_SHARE) * y.columns.str.contains("Hippocampus")
    else:
        score, effect = x[:, rng.integers(len(snps))], np.sqrt(_TRAIT_SHARE) * weights(rng, y)
    traits = y.to_numpy()[people] + np.outer(score / score.std(), effect)
    return Study(
        snps, *zip(*(np.split(each, [_TRAIN, known]) for each in (x, traits)), strict=True)
    )


def held_out_r(method: str, side: str, whiten: bool, study: Study) -> float:
    """Fit the default grid, choose a cell on the validation people, and judge it on the rest."""
    other = "imaging" if side == "genetics" else "genetics"
    settings = {other: {"method": "l1"}, "grid": {f"{other}_sparsity": 0.8}, "whiten": whiten}
    spec = SccaSpec.of({"method": method, "tol": 1e-4} | ({} if method == "auto" else settings))
    tables = {
        "genetics": study.snps,
        "imaging": pd.DataFrame({"feature": range(len(study.train[1].T))}),
    }
    fits = Fitter(spec, tables.__getitem__).fit(*map(design_of, study.train), spec.cells)
    u, v = np.hstack([fit.u for fit in fits]), np.hstack([fit.v for fit in fits])
    u, v = (
        w / own.std(axis=0).clip(1e-9)[:, None] for w, own in zip((u, v), study.train, strict=True)
    )
    validation, test = (
        paired_correlations(x @ u, y @ v) for x, y in (study.validation, study.test)
    )
    return float(test[choose(spec, validation, (1 - validation**2) / np.sqrt(_VALIDATION))])


def one_seed(methods: list[str], seed: int, data: Path) -> Iterator[dict[str, Any]]:
    """Whitening is left out for the methods that allow for correlated traits themselves."""
    for name, (side, weights, whiten) in DESIGNS.items():
        study = draw(side, weights, seed, data)
        for method in dict.fromkeys(["l1", *methods]):
            if not whiten or (method != "auto" and CCA_METHODS[method].geometry == "ball"):
                r = held_out_r(method, side, whiten, study)
                yield {"method": method, "design": name, "seed": seed, "r": r}


def rows(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """The mean for `l1`. For the others, how far they are ahead of it, with a standard error."""
    r = runs.pivot(index=["method", "seed"], columns="design", values="r")[list(DESIGNS)]
    yield {"Method": "`l1`"} | {name: f"{each:.2f}" for name, each in r.loc["l1"].mean().items()}
    for method in runs["method"].unique()[1:]:
        ahead = r.loc[method] - r.loc["l1"]
        yield {"Method": f"`{method}`"} | {
            name: f"{each.mean():+.2f} ({each.sem():.2f})" if each.notna().all() else ""
            for name, each in ahead.items()
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--methods", nargs="+", choices=SccaSpec.METHODS, default=["auto", *CCA_METHODS]
    )
    parser.add_argument("--seeds", type=int, default=12)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of public data")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.seeds)
    runs = [run for seed in seeds for run in one_seed(options.methods, seed, options.data)]
    print_table(rows(pd.DataFrame(runs)))


if __name__ == "__main__":
    main()
