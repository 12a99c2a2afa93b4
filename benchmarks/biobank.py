"""A simulated biobank from its .bed file to the report, on 2 cores and at the defaults.

It needs about 25 GB of disk.
"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.array_cohort import cohort_files, study_of
from benchmarks.common import print_table
from benchmarks.sides import apart
from benchmarks.studies import print_jobs, run_study

HERITABILITY = 0.3
ANALYSES = {"loci": {"method": "scan"}, "pattern": {"method": "auto"}}


def print_findings(folder: Path) -> None:
    """A planted SNP counts as found if the locus that holds it is selected.

    The odd chromosomes are polygenic throughout, so only a locus on an even one can be false.
    """

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, sep="\t")

    places = read("out/genetics/variants.tsv").set_index("variant")[["chrom", "pos"]]
    planted = read("planted.tsv").join(places, on="variant")
    selected = read("out/analyses/loci/loci.tsv").query("selected")
    hits = planted.merge(selected, on="chrom").query("start - 5e4 <= pos <= end + 5e4")
    weights = read("out/analyses/pattern/weights.tsv").query("side == 'genetics'")
    near = planted.merge(weights, on="chrom").query("abs(pos_x - pos_y) < 5e5")
    print_table(
        {
            "Traits": traits,
            "Share of each": f"{share:.2%}",
            "Loci": len(own),
            "Found by the scan": own["variant"].isin(hits["variant"]).sum(),
            "In auto's pattern": own["variant"].isin(near["variant"]).sum(),
        }
        for (traits, share), own in planted.groupby(["traits", "share"], sort=False)
    )
    fit = read("out/analyses/pattern/components.tsv").iloc[0]
    row = {
        "Related pairs": len(read("out/genetics/related.tsv")),
        "People analysed": len(read("out/analyses/pattern/scores.tsv")),
        "SNPs tested": len(read("out/analyses/loci/variants.tsv.gz")),
        "Loci": len(selected),
        "False loci": len(set(selected.query("chrom % 2 == 0")["locus"]) - set(hits["locus"])),
        "auto's SNPs": len(weights),
        "of them at planted loci": near["feature"].nunique(),
        "Held-out r": fit["test_r"],
        "p": fit["p"],
    }
    print_table([row])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a smoke run")
    size = (10_000, 200_000, 200) if parser.parse_args().small else (40_000, 600_000, 1000)
    folder = apart(cohort_files, *size, False, HERITABILITY)
    config = study_of() | {"analyses": ANALYSES}
    seconds, scripts = run_study(folder, config, cores=2)
    peak, together = (max(each[key] for each in scripts.values()) for key in ("peak", "together"))
    memory = {"Largest job, GB": peak, "All jobs at once, less mapped files": together}
    print_table([{"People, SNPs, traits": size, "Minutes": seconds / 60, **memory}])
    print_jobs(scripts)
    print_findings(folder)


if __name__ == "__main__":
    main()
