"""Small studies from files to report on 2 cores, beside the first release: the demo and the trial.

python -m benchmarks.waiting [demo] [trial] [--repeats 3] [--jobs]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
import yaml

from benchmarks.common import CACHE, print_table
from benchmarks.released import released
from benchmarks.studies import print_jobs, run_study
from benchmarks.trial_design import DATA, abide, draw
from genvox.core.home import HOME
from genvox.io.genotypes.plink import write_bed

Run = tuple[str, Path, dict[str, Any]]
"""A name, a checkout and a config. The first of a study's runs is the baseline."""


def demo(folder: Path) -> list[Run]:
    """Each version's own demo, and the released one in today's code."""
    old, new = (
        yaml.safe_load((each / "config/config.yaml").read_text().replace("results/demo", "out"))
        for each in (released(), HOME)
    )
    return [("Released", released(), old), ("Today", HOME, new), ("The released config", HOME, old)]


def trial(folder: Path) -> list[Run]:
    """One draw of `loci`. Its 18 regions are too few for kinship."""
    traits = abide(DATA)
    study = draw(traits, "loci", seed=0)
    samples = pd.Index([f"s{k}" for k in range(len(study.y))], name="sample")
    variants = study.snps.rename(columns={"feature": "variant"})
    write_bed(folder / "x.bed", study.x.T, list(samples), variants)
    pd.DataFrame(study.y, samples, traits.values.columns).to_csv(folder / "y.csv")
    traits.covariates.set_axis(samples).to_csv(folder / "covariates.csv")
    files = {
        "genetics": {"path": "x.bed", "qc": {"kinship": None}},
        "imaging": {"features": "table", "path": "y.csv"},
        "covariates": {"path": "covariates.csv"},
    }
    l1, auto = (files | {"analyses": {"sparse": {"method": each}}} for each in ("l1", "auto"))
    return [("Released `l1`", released(), l1), ("`l1`", HOME, l1), ("`auto`", HOME, auto)]


def rows(name: str, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The versions take turns. Kernels are compiled in a first round, which does not count."""
    (folder := CACHE / name).mkdir(parents=True, exist_ok=True)
    runs = {"demo": demo, "trial": trial}[name](folder)
    rounds = [
        [run_study(folder, config, 2, checkout) for _, checkout, config in runs]
        for _ in range(options.warm + options.repeats)
    ][options.warm :]
    times = [[seconds for seconds, _ in own] for own in zip(*rounds, strict=True)]
    for (label, _, _), seconds, (_, scripts) in zip(runs, times, rounds[-1], strict=True):
        if options.jobs:
            print_jobs(scripts)
        yield {
            name: label,
            "Median s": median(seconds),
            "Range": f"{min(seconds):.1f} to {max(seconds):.1f}",
            "Times faster": median(times[0]) / median(seconds),
            "Largest job, GB": max(each["peak"] for each in scripts.values()),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=["demo", "trial"])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--compiled", dest="warm", action="store_false", help="skip that round")
    parser.add_argument("--jobs", action="store_true", help="list each script's time")
    parser.add_argument("--small", action="store_const", const=1, dest="repeats", help="one round")
    options = parser.parse_args()
    for name in options.studies:
        print_table(list(rows(name, options)))


if __name__ == "__main__":
    main()
