"""Which variants lie in which genes and regions."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Indices, Mask
from genvox.core.notes import note, warn
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import chromosome_name, chromosomes
from genvox.io.tables.genes import read_genes

_REGION = re.compile(r"([^:\s]+):([0-9,]{1,18})-([0-9,]{1,18})")
_CHROMOSOME = re.compile(r"chr\w+|\d+|X|Y|XY|MT")

_FEW_IN_GENES = 0.05


def load_genes(spec: GeneticsSpec) -> pd.DataFrame | None:
    """The study's gene ranges, each widened by `gene_flank_kb`, if it has any."""
    if spec.genes is None:
        if spec.features == "gene_pcs":
            raise InputError("`genetics.features: gene_pcs` needs a gene list in `genetics.genes`.")
        return None
    genes = read_genes(spec.genes)
    flank = round(1000 * spec.gene_flank_kb)
    genes["chrom"] = chromosomes(genes["chrom"], spec.autosomes).astype("str")
    if repeated := genes["gene"][genes["gene"].duplicated()].nunique():
        note(f"{repeated:,} genes have several ranges in {spec.genes}; all of them count.")
    # Lists and genotypes may each put pseudo-autosomal genes on X or on XY, at the same positions.
    twins = genes.assign(chrom=genes["chrom"].map({"X": "XY", "XY": "X"})).dropna()
    genes = pd.concat([genes, twins], ignore_index=True)
    return genes.assign(start=(genes["start"] - flank).clip(1), end=genes["end"] + flank)


def chosen_regions(spec: GeneticsSpec, genes: pd.DataFrame | None) -> pd.DataFrame:
    """The ranges that `regions` names: CHROM:START-END, a gene, or a whole chromosome."""
    rows = []
    for text in spec.regions:
        if match := _REGION.fullmatch(text):
            start, end = (int("0" + number.replace(",", "")) for number in match.groups()[1:])
            if start > end:
                raise InputError(f"`genetics.regions`: '{text}' ends before it starts.")
            rows.append((chromosome_name(match[1], spec.autosomes), start, end, text))
        elif genes is not None and len(named := genes[genes["gene"].str.upper() == text.upper()]):
            rows += [(row.chrom, row.start, row.end, text) for row in named.itertuples()]
        elif _CHROMOSOME.fullmatch(text):
            rows.append((chromosome_name(text, spec.autosomes), 0, 2**62, text))
        else:
            hint = "Genes need `genetics.genes`." if genes is None else suggest(text, genes["gene"])
            raise InputError(
                f"`genetics.regions`: '{text}' is neither a listed gene, a chromosome nor a range "
                f"such as 19:45000000-46000000. {hint}"
            )
    return pd.DataFrame(rows, columns=["chrom", "start", "end", "gene"])


def in_regions(variants: pd.DataFrame, regions: pd.DataFrame) -> Mask:
    """Which variants lie in any region. A region without one earns a warning."""
    variant, region = _overlaps(variants, regions)
    if empty := sorted(set(regions["gene"]) - set(regions["gene"].iloc[np.unique(region)])):
        warn(f"No variant lies in {examples(empty, 10)} of `genetics.regions`.")
    return np.bincount(variant, minlength=len(variants)) > 0


@dataclass(frozen=True)
class GeneMap:
    """Every pair of a variant and a gene that holds it: by variant, then shortest gene first."""

    variant: Indices
    gene: Indices
    names: pd.Index
    n_variants: int

    @classmethod
    def build(cls, variants: pd.DataFrame, genes: pd.DataFrame) -> "GeneMap":
        """Map variants, which are in genome order."""
        genes = genes.assign(length=genes["end"] - genes["start"]).sort_values(["length", "gene"])
        codes, names = pd.factorize(genes["gene"])
        variant, row = _overlaps(variants, genes)
        pairs = np.sort(variant * len(names) + codes[row])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        return cls(pairs // len(names), pairs % len(names), names, len(variants))

    def columns(self) -> dict[str, pd.Series]:
        """`gene`, the shortest that holds each variant, and `genes`, all of them with commas."""
        offsets = np.searchsorted(self.variant, np.arange(self.n_variants + 1))
        names = pa.array(self.names.tolist(), pa.string()).take(self.gene)
        none = pa.array(np.diff(offsets) == 0)
        lists = pa.ListArray.from_arrays(offsets.astype(np.int32), names, mask=none)
        columns = {"gene": pc.list_element(lists, 0), "genes": pc.binary_join(lists, ",")}
        return {key: pd.Series(column, dtype="str") for key, column in columns.items()}

    def members(self, kept: Mask) -> dict[str, Indices]:
        """The kept variants of each gene that has any."""
        variant, gene = self.variant[kept[self.variant]], self.gene[kept[self.variant]]
        order = np.argsort(gene, kind="stable")
        codes, starts = np.unique(gene[order], return_index=True)
        return dict(zip(self.names[codes], np.split(variant[order], starts)[1:], strict=True))


def map_genes(variants: pd.DataFrame, genes: pd.DataFrame, kept: Mask, path: str) -> GeneMap:
    """Map variants to genes, count the outcome, and look for signs of another genome build."""
    gene_map = GeneMap.build(variants, genes)
    if not len(gene_map.variant):
        raise InputError(
            f"{path}: no variant lies in any of its genes. Its chromosomes are "
            f"{examples(genes['chrom'].unique())}, and the genotypes' are "
            f"{examples(variants['chrom'].unique())}. Use a list for the same species and genome "
            "build; a table of genotypes also needs positions, from `genetics.markers`."
        )
    per_variant = np.bincount(gene_map.variant, minlength=len(variants))
    counts = per_variant[kept]
    note(
        f"Of {len(counts):,} kept variants, {np.sum(counts == 0):,} lie in no gene and "
        f"{np.sum(counts > 1):,} in more than one."
    )
    if (share := np.mean(per_variant > 0)) < _FEW_IN_GENES:
        warn(f"Only {share:.1%} of the variants lie in a gene of {path}. Check its genome build.")
    return gene_map


def _overlaps(variants: pd.DataFrame, ranges: pd.DataFrame) -> tuple[Indices, Indices]:
    """The positions in both tables of every variant and range that holds it."""
    chrom = variants["chrom"].cat.codes.to_numpy()
    pos = variants["pos"].to_numpy()
    wanted = variants["chrom"].cat.categories.get_indexer(ranges["chrom"])
    first, count = np.zeros((2, len(ranges)), np.int64)
    for code in np.unique(wanted[wanted >= 0]):
        own = wanted == code
        low, high = np.searchsorted(chrom, np.array([code, code + 1], chrom.dtype))
        first[own] = low + np.searchsorted(pos[low:high], ranges["start"][own])
        count[own] = low + np.searchsorted(pos[low:high], ranges["end"][own], "right") - first[own]
    row = np.repeat(np.arange(len(ranges)), count)
    return np.arange(len(row)) + (first - np.cumsum(count) + count)[row], row
