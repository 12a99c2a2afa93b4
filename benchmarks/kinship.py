"""Kinship in the biobank's cohort on 2 threads, beside plink2 on a part of its people.

python -m benchmarks.kinship [--small]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.array_cohort import cohort_files, family_members, samples
from benchmarks.common import measured, peak_memory, print_table, timed
from benchmarks.sides import apart
from genvox.genetics.genotypes import load_genotypes
from genvox.genetics.kinship import THIRD_DEGREE, related_pairs
from genvox.study.config import read_study

THREADS = 2


def ours(folder: Path) -> tuple[float, float, pd.Series]:
    """Seconds from the file to the pairs, peak GB, and each pair's kinship."""
    spec = read_study({"genetics": {"path": str(folder / "x.bed")}}).genetics

    def work() -> pd.Series:
        with load_genotypes(spec, folder / "scratch") as all_:
            everything = np.arange(len(all_.variants)), np.arange(len(all_.people))
            a, b, kinship = related_pairs(all_, *everything, THIRD_DEGREE, THREADS)
            return pd.Series(kinship, [all_.people["sample"].to_numpy(str)[k] for k in (a, b)])

    seconds, pairs = timed(work)
    return seconds, peak_memory(), pairs


def theirs(folder: Path, people: list[str]) -> tuple[float, float, pd.Series]:
    """The same for plink2, on a file that holds only some people."""
    with TemporaryDirectory(dir=folder) as name:
        (keep := Path(name, "keep")).write_text("".join(f"0 {each}\n" for each in people))
        common = ["plink2", "--threads", THREADS, "--out", part := Path(name, "part")]
        measured([*common, "--bfile", folder / "x", "--keep", keep, "--make-bed"])
        table = ["--make-king-table", "--king-table-filter", THIRD_DEGREE]
        seconds, peak = measured([*common, "--bfile", part, *table])
        pairs = pd.read_csv(part.with_suffix(".kin0"), sep="\t", index_col=["IID2", "IID1"])
    return seconds, peak, pairs["KINSHIP"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    size = (10_000, 200_000, 200) if parser.parse_args().small else (40_000, 600_000, 1000)
    folder, n = apart(cohort_files, *size), size[0]
    # The part holds every planted relative, and as many others.
    relatives = family_members(folder)
    others = sorted(set(samples(n)) - set(relatives))[: len(relatives)]
    part = len(people := relatives + others)
    plink, genvox = theirs(folder, people), apart(ours, folder)
    assert set(plink[2].index) == set(genvox[2].index), "the programs found different pairs"
    np.testing.assert_allclose(genvox[2][plink[2].index], plink[2], atol=1e-6)
    scaled = plink[0] * n * (n - 1) / (part * (part - 1))
    row = {
        "People, SNPs": size[:2],
        "genvox, s": genvox[0],
        "GB": genvox[1],
        f"plink2 on {part:,}, s": plink[0],
        "Scaled by pairs, s": scaled,
        "Times faster": scaled / genvox[0],
        "Pairs, in both": len(genvox[2]),
        "Below 0.05": int((genvox[2] < 0.05).sum()),
    }
    print_table([row])


if __name__ == "__main__":
    main()
