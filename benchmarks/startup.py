"""What a solver job costs before it solves anything, and what share of a study that is."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.common import measured, print_table
from benchmarks.genomes import coalescent, counts_of, planted_trait, write_genotypes
from benchmarks.studies import Scripts, print_jobs, run_study
from genvox.core.home import HOME
from genvox.io.layout import Layout

JOBS = {
    "scca_tune": ["--analysis=sparse", "--fold=1", "--chunk=0"],
    "fdr_split": ["--analysis=found", "--chunk=0"],
    "regression_fit": ["--analysis=lasso", "--fold=1", "--chunk=0"],
}
LIKE = {name: name for name in JOBS}
LIKE |= dict.fromkeys(["scca_refit", "scca_permute", "scca_resample"], "scca_tune")
"""Each solver script, and the timed one whose start-up it shares."""


def run_defaults(folder: Path, n: int, p: int, q: int) -> tuple[float, Scripts]:
    """Three analyses with every default, on one core."""
    counts = counts_of(coalescent(n, p))
    samples = write_genotypes(folder / "x.bed", counts)
    traits = np.random.default_rng(0).standard_normal((n, q))
    traits[:, :3] += planted_trait(counts[:: p // 3], 0.8, 0)[:, None]
    pd.DataFrame(traits, pd.Index(samples, name="sample")).add_prefix("t").to_csv(folder / "y.csv")
    config = {
        "genetics": {"path": "x.bed", "qc": False},
        "imaging": {"path": "y.csv"},
        "analyses": {
            "sparse": {"method": "l1"},
            "found": {"method": "fdr"},
            "lasso": {"method": "lasso", "traits": "t0"},
        },
    }
    return run_study(folder, config, cores=1)


def job_seconds(layout: Layout, script: str) -> float:
    command = [sys.executable, HOME / "scripts" / f"{script}.py", f"--study={layout.root}"]
    command += [*JOBS[script], f"--log={layout.root / 'job.log'}"]
    return min(measured(command)[0] for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="only the jobs on tiny data")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        run_defaults(Path(name), 40, 12, 4)
        startup = {script: job_seconds(Layout(Path(name, "out")), script) for script in JOBS}
    print_table({"Job on 40 people and 12 SNPs": name, "s": s} for name, s in startup.items())
    if not options.small:
        n, p, q = 717, 20_000, 116
        with TemporaryDirectory() as name:
            seconds, scripts = run_defaults(Path(name), n, p, q)
        jobs = sum(scripts[name]["jobs"] for name in LIKE)
        share = sum(scripts[name]["jobs"] * startup[like] for name, like in LIKE.items()) / seconds
        study = f"{n} people, {p:,} SNPs, {q} traits"
        print_table([{"Study": study, "s": seconds, "Solver jobs": jobs, "Start-up share": share}])
        print_jobs(scripts)


if __name__ == "__main__":
    main()
