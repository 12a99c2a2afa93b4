"""The Europeans of the 1000 Genomes Project, from VCF files of short regions."""

from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.kinds import Array
from genvox.io.atomic import write_text
from genvox.io.genotypes.plink import write_bed
from genvox.io.genotypes.source import SEXES, VARIANT_COLUMNS


def convert(originals: list[Path], folder: Path) -> None:
    """Join the regions, in their order, into PLINK files that count the ALT allele."""
    panel, *regions = originals
    people = pd.read_csv(panel, sep=r"\s+", index_col="sample").query("super_pop == 'EUR'")
    samples, variants, counts = zip(*(_read(path, people) for path in regions), strict=True)
    if any(each != samples[0] for each in samples):
        raise ValueError("the regions hold different people")
    write_bed(folder / "eur_regions.bed", np.vstack(counts), samples[0], pd.concat(variants))
    lines = (f"{s}\t{s}\t0\t0\t{SEXES[people['gender'][s]]}\t-9\n" for s in samples[0])
    write_text("".join(lines), folder / "eur_regions.fam")


def _read(path: Path, people: pd.DataFrame) -> tuple[list[str], pd.DataFrame, Array]:
    """The file's people among `people`, its biallelic SNPs, and their counts."""
    import allel

    held = [each for each in allel.read_vcf_headers(str(path)).samples if each in people.index]
    fields = [f"variants/{name}" for name in ("ID", "CHROM", "POS", "ALT", "REF")]
    others = ["variants/numalt", "variants/is_snp", "calldata/GT"]
    vcf = allel.read_vcf(str(path), fields + others, samples=held, alt_number=1)
    if vcf is None:
        raise ValueError(f"{path.name} holds no variant")
    kept = vcf["variants/is_snp"] & (vcf["variants/numalt"] == 1)
    columns = (vcf[field][kept] for field in fields)
    counts = allel.GenotypeArray(vcf["calldata/GT"][kept]).to_n_alt(fill=-1)
    return held, pd.DataFrame(dict(zip(VARIANT_COLUMNS, columns, strict=True))), counts
