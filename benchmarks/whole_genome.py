"""Stability selection on a whole genome, through the workflow, from a simulated .bed file.

The job is that of Wang et al. (2016): 329 people, 5,906,152 SNPs, one trait, 100 half-samples and
100 lambdas down to 0.05. Smaller genomes show how the time grows. No path is cut short and no
SNP is pruned. The times cover everything from reading the .bed file to the report.
"""

import argparse
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import CACHE, print_table
from benchmarks.genomes import coalescent, planted_trait
from benchmarks.studies import print_jobs, run_study
from genvox.io.atomic import atomic

PEOPLE, LOCI, HERITABILITY = 329, 4, 0.6
SPACING, CHROMOSOMES = 500, 22
SAMPLES = [f"S{number:03}" for number in range(PEOPLE)]
STUDY = {
    "genetics": {"path": "genome.bed", "qc": {"ld_r2": None, "kinship": None}},
    "imaging": {"path": "trait.tsv"},
    "analyses": {
        "genome": {"method": "lasso", "stability": {"subsamples": 100, "false_positives": None}}
    },
}


def simulate(p: int) -> tuple[Path, list[int]]:
    """A folder with `genome.bed` and `trait.tsv`, and the SNPs that the trait depends on."""
    folder, causal = CACHE / f"genome-{p}", [p * (2 * k + 1) // (2 * LOCI) for k in range(LOCI)]
    if not (folder / "trait.tsv").exists():
        folder.mkdir(parents=True, exist_ok=True)
        matrix, length = coalescent(PEOPLE, p), -(-p // CHROMOSOMES)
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


def ranks(folder: Path, p: int, causal: list[int]) -> dict[str, str]:
    """Where each planted locus ranks: by its best feature or clump at r^2 >= 0.5 with its SNP."""
    matrix, found = coalescent(PEOPLE, p), {}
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
    parser.add_argument("--small", action="store_true", help="20,000 SNPs only")
    options = parser.parse_args()

    rows: list[dict[str, Any]] = []
    for p in [20_000] if options.small else options.snps:
        folder, causal = simulate(p)
        seconds, scripts = run_study(folder, STUDY, options.cores)
        rows.append(
            {
                "SNPs": f"{p:,}",
                "Wall seconds": seconds,
                "Job seconds in stability selection": scripts["stability_vote"]["seconds"],
                "Largest job, GB": max(each["peak"] for each in scripts.values()),
                **ranks(folder, p, causal),
            }
        )
    print_table(rows)
    print(f"The jobs at {rows[-1]['SNPs']} SNPs, on {options.cores} cores:\n")
    print_jobs(scripts)


if __name__ == "__main__":
    main()
