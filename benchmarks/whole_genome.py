"""Stability selection on a whole genome, through the workflow, from a simulated .bed file.

The job is that of Wang et al. (2016): 329 people, 5,906,152 SNPs, one trait, 100 half-samples and
100 lambdas down to 0.05. Smaller genomes show how the time grows. No path is cut short and no
SNP is pruned. The times cover everything from reading the .bed file to the report.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
import yaml

from benchmarks.common import print_table
from benchmarks.genomes import coalescent, planted_trait
from genvox.home import HOME
from genvox.io.atomic import atomic

PEOPLE, LOCI, HERITABILITY = 329, 4, 0.6
SPACING, CHROMOSOMES = 500, 22
SAMPLES = [f"S{number:03}" for number in range(PEOPLE)]


def simulate(p: int, cache: Path) -> tuple[Path, list[int]]:
    """A folder with `genome.bed` and `trait.tsv`, and the SNPs that the trait depends on."""
    folder, causal = cache / f"genome-{p}", [p * (2 * k + 1) // (2 * LOCI) for k in range(LOCI)]
    if not (folder / "trait.tsv").exists():
        folder.mkdir(parents=True, exist_ok=True)
        matrix, length = coalescent(PEOPLE, p, cache), -(-p // CHROMOSOMES)
        (folder / "genome.bed").write_bytes(b"\x6c\x1b\x01" + matrix.packed.tobytes())
        (folder / "genome.fam").write_text("".join(f"0 {each} 0 0 0 -9\n" for each in SAMPLES))
        with (folder / "genome.bim").open("w") as bim:
            bim.writelines(
                f"{1 + j // length}\trs{j}\t0\t{SPACING * (1 + j % length)}\tA\tG\n"
                for j in range(p)
            )
        y = planted_trait(matrix.read(np.array(causal)), HERITABILITY, seed=0)
        with atomic(folder / "trait.tsv") as partial:
            pd.DataFrame({"sample": SAMPLES, "volume": y}).to_csv(partial, sep="\t", index=False)
    return folder, causal


def run_workflow(folder: Path, cores: int) -> tuple[float, dict[str, dict[str, float]]]:
    """The wall time, and each script's jobs, seconds and peak resident memory, by polling."""
    stability = {"subsamples": 100, "false_positives": None}
    config = {
        "output": "out",
        "genetics": {"path": "genome.bed", "qc": {"ld_r2": None, "kinship": None}},
        "imaging": {"path": "trait.tsv"},
        "analyses": {"genome": {"method": "lasso", "stability": stability}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    shutil.rmtree(folder / "out", ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", f"--snakefile={HOME / 'Snakefile'}"]
    command += [f"--cores={cores}", "--configfile=study.yaml"]
    start, jobs = time.perf_counter(), dict[int, tuple[str, float, float]]()
    with (folder / "snakemake.log").open("w") as log:
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error, OSError, StopIteration):
                jobs |= dict(_running(process))
            time.sleep(0.1)
    if process.returncode:
        sys.exit(f"The workflow failed: see {folder / 'snakemake.log'}.")
    table = pd.DataFrame(jobs.values(), columns=["script", "seconds", "peak"]).groupby("script")
    summary = table.agg(jobs=("peak", "size"), seconds=("seconds", "sum"), peak=("peak", "max"))
    return time.perf_counter() - start, summary.to_dict("index")


def _running(process: psutil.Process) -> Iterator[tuple[int, tuple[str, float, float]]]:
    """Each job's script, its age, and the kernel's record of its peak memory in GB."""
    for child in process.children(recursive=True):
        words = child.cmdline()
        if len(words) > 1 and words[1].endswith(".py"):
            status = Path(f"/proc/{child.pid}/status").read_text().splitlines()
            peak = sum(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
            yield (
                child.pid,
                (Path(words[1]).stem, time.time() - child.create_time(), peak * 1024 / 1e9),
            )


def ranks(folder: Path, p: int, causal: list[int], cache: Path) -> dict[str, str]:
    """Where each planted locus ranks: by its best feature or clump at r^2 >= 0.5 with its SNP."""
    matrix, found = coalescent(PEOPLE, p, cache), {}
    for label, name in {"SNPs": "selection", "clumps": "clump_selection"}.items():
        table = pd.read_csv(folder / "out/analyses/genome" / f"{name}.tsv", sep="\t", nrows=200)
        top = table["feature"].str.removeprefix("rs").astype(int).to_numpy()
        r = np.corrcoef(matrix.read(np.array(causal)), matrix.read(top))[:LOCI, LOCI:]
        best = sorted(1 + row.argmax() if row.any() else np.inf for row in r**2 >= 0.5)
        found[f"Ranks of the planted loci, {label}"] = ", ".join(map(str, best))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sizes = [100_000, 300_000, 1_000_000, 5_906_152]
    parser.add_argument("--snps", type=int, nargs="+", default=sizes)
    parser.add_argument("--cores", type=int, default=min(2, os.cpu_count() or 1))
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path("results/benchmarks"),
        help="a folder for simulated inputs and runs",
    )
    parser.add_argument("--small", action="store_true", help="20,000 SNPs only")
    options = parser.parse_args()

    rows: list[dict[str, Any]] = []
    for p in [20_000] if options.small else options.snps:
        folder, causal = simulate(p, options.cache.resolve())
        seconds, scripts = run_workflow(folder, options.cores)
        rows.append(
            {
                "SNPs": f"{p:,}",
                "Wall seconds": seconds,
                "Job seconds in stability selection": scripts["stability_vote"]["seconds"],
                "Largest job, GB": max(each["peak"] for each in scripts.values()),
                **ranks(folder, p, causal, options.cache),
            }
        )
    print_table(rows)
    print(f"The jobs at {rows[-1]['SNPs']} SNPs, on {options.cores} cores:\n")
    print_table(
        {"Script": name, "Jobs": each["jobs"], "Seconds": each["seconds"], "Peak GB": each["peak"]}
        for name, each in scripts.items()
    )


if __name__ == "__main__":
    main()
