"""What a solver job costs before it solves anything, and what share of a study that is."""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml

from benchmarks.common import measured, print_table, timed
from benchmarks.genomes import coalescent, counts_of, planted_trait
from genvox.home import HOME
from genvox.io.plink import write_bed
from genvox.layout import Layout

JOBS = {
    "scca_tune": ["--analysis=sparse", "--fold=1", "--chunk=0"],
    "fdr_split": ["--analysis=found", "--chunk=0"],
    "regression_fit": ["--analysis=lasso", "--fold=1", "--chunk=0"],
}
SOLVER_RULES = r"scca_(tune|refit|permute|resample)|fdr_split|regression_fit"


def run_study(folder: Path, n: int, p: int, q: int, cache: Path) -> tuple[float, str]:
    """Every default, on one core. Gives the wall time and Snakemake's log."""
    counts, samples = counts_of(coalescent(n, p, cache)), [f"s{k}" for k in range(n)]
    variants = pd.DataFrame({"variant": [f"rs{k}" for k in range(p)], "pos": 1 + np.arange(p)})
    alleles = {"chrom": "1", "counted_allele": "A", "other_allele": "G"}
    write_bed(folder / "x.bed", counts, samples, variants.assign(**alleles))
    traits = np.random.default_rng(0).standard_normal((n, q))
    traits[:, :3] += planted_trait(counts[:: p // 3], 0.8, 0)[:, None]
    pd.DataFrame(traits, pd.Index(samples, name="sample")).add_prefix("t").to_csv(folder / "y.csv")
    config = {
        "output": str(folder / "out"),
        "genetics": {"path": "x.bed", "qc": False},
        "imaging": {"path": "y.csv"},
        "analyses": {
            "sparse": {"method": "l1"},
            "found": {"method": "fdr"},
            "lasso": {"method": "lasso", "traits": "t0"},
        },
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "genvox", "run", "study.yaml", "--cores", "1"]
    seconds, done = timed(
        lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
    )
    return seconds, done.stderr


def job_seconds(layout: Layout, script: str) -> float:
    command = [sys.executable, HOME / "scripts" / f"{script}.py", f"--study={layout.root}"]
    command += [*JOBS[script], f"--log={layout.root / 'job.log'}"]
    return min(measured(command)[0] for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="only the jobs on tiny data")
    parser.add_argument("--cache", type=Path, default=Path("results/benchmarks"))
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        run_study(Path(name), 40, 12, 4, options.cache)
        startup = {script: job_seconds(Layout(Path(name, "out")), script) for script in JOBS}
    print_table({"Job on 40 people and 12 SNPs": name, "s": s} for name, s in startup.items())
    if not options.small:
        n, p, q = 717, 20_000, 116
        with TemporaryDirectory() as name:
            seconds, log = run_study(Path(name), n, p, q, options.cache)
        jobs = len(re.findall(rf"Finished jobid: \d+ \(Rule: ({SOLVER_RULES})\)", log))
        share = jobs * max(startup.values()) / seconds
        study = f"{n} people, {p:,} SNPs, {q} traits"
        print_table([{"Study": study, "s": seconds, "Solver jobs": jobs, "Start-up share": share}])


if __name__ == "__main__":
    main()
