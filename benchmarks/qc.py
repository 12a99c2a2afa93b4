"""Genotype QC beside plink2, and its growth in people and SNPs. Whole jobs, on one thread."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import measured, print_table
from benchmarks.sides import apart, configure, run_job
from genvox.core.matrix import pack

POOL = 5_000
FILTERS = ["--mind", 0.05, "--geno", 0.1, "--hwe", 1e-5, "--maf", 0.05]


def simulate(path: Path, n: int, p: int) -> None:
    """SNPs in blocks of LD, 0.5% of calls missing. A pool of them recurs with people shuffled."""
    from genvox.genetics import bits

    rng = np.random.default_rng(0)
    counts, draws, frequency = np.empty((POOL, n), np.int8), rng.random((2, n)), 0.3
    for row in counts:
        if rng.random() < 0.3:
            frequency = rng.uniform(0.01, 0.5)
        draws = np.where(
            rng.random((2, n)) < rng.choice([0.5, 0.9, 0.99]), draws, rng.random((2, n))
        )
        row[:] = np.where(rng.random(n) < 0.005, -1, (draws < frequency).sum(axis=0))
    words = bits.as_words(pack(counts), n)
    with path.open("wb") as bed, path.with_suffix(".bim").open("w") as bim:
        bed.write(b"\x6c\x1b\x01")
        for start in range(0, p, POOL):
            shuffled = bits.select_people(words[: p - start], rng.permutation(n))
            bed.write(bits.as_bytes(shuffled, n).tobytes())
            numbers = range(start, start + len(shuffled))
            bim.writelines(f"{1 + 22 * k // p}\trs{k}\t0\t{1 + 30 * k}\tA\tG\n" for k in numbers)
    path.with_suffix(".fam").write_text("".join(f"s{k:05} s{k:05} 0 0 0 -9\n" for k in range(n)))


def plink(bed: Path, kinship: bool) -> tuple[float, float]:
    """The same work: filter and prune, then write what is left."""
    out = bed.with_name("plink")
    common = ["plink2", "--bfile", bed.with_suffix(""), "--threads", 1, "--out", out]
    relatives = ["--king-cutoff", 0.0884] if kinship else []
    first = measured([*common, *FILTERS, *relatives, "--indep-pairwise", 50, 1, 0.9])
    second = measured([*common, "--extract", f"{out}.prune.in", "--make-bed"])
    return first[0] + second[0], max(first[1], second[1])


def kept_counts(folder: Path) -> tuple[int, int]:
    """How many SNPs each program keeps. Before pruning they must keep the very same ones."""
    ours = pd.read_csv(
        folder / "out/genetics/variants.tsv", sep="\t", usecols=["variant", "status"]
    )
    kept, pruned = ((folder / f"plink.prune.{end}").read_text().split() for end in ("in", "out"))
    assert set(ours["variant"][ours["status"].isin(["kept", "ld_r2"])]) == {*kept, *pruned}
    count = int((ours["status"] == "kept").sum())
    assert abs(count / len(kept) - 1) < 0.02
    return count, len(kept)


def rows(cases: list[tuple[int, int, bool]]) -> Iterator[dict[str, Any]]:
    for n, p, kinship in cases:
        with TemporaryDirectory() as name:
            bed = Path(name) / "cohort.bed"
            apart(simulate, bed, n, p)
            qc = {} if kinship else {"kinship": None}
            layout = configure(bed.parent, "genetics", {"path": bed, "qc": qc})
            ours, theirs = run_job(layout, "genetics_qc"), plink(bed, kinship)
            # Ancestry uses a bounded number of SNPs, so the larger inputs would only repeat it.
            ancestry = run_job(layout, "genetics_ancestry") if p <= 100_000 or kinship else ("", "")
            counts = apart(kept_counts, bed.parent)
        yield {
            "people": f"{n:,}",
            "SNPs": f"{p:,}",
            "kinship": "yes" if kinship else "no",
            "genvox s": ours[0],
            "plink2 s": theirs[0],
            "ratio": ours[0] / theirs[0],
            "genvox GB": ours[1],
            "plink2 GB": theirs[1],
            "SNPs kept": f"{counts[0]:,}",
            "by plink2": f"{counts[1]:,}",
            "ancestry s": ancestry[0],
            "ancestry GB": ancestry[1],
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    small = parser.parse_args().small
    list(rows([(200, 10_000, True)]))  # compiles the kernels
    cases = [(1_000, 100_000, False), (10_000, 100_000, False), (1_000, 1_000_000, False)]
    cases += [(2_000, 1_000_000, False), (2_000, 1_000_000, True), (10_000, 1_000_000, False)]
    print_table(rows([(329, 50_000, True)] if small else [*cases, (329, 5_900_000, True)]))


if __name__ == "__main__":
    main()
