"""A trial of quality control, by which the check foresees what would stop the run."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import gettempdir

from genvox.core.errors import InputError
from genvox.genetics.features import CodedGenotypes
from genvox.genetics.genes import chosen_regions, in_regions, load_genes, map_genes
from genvox.genetics.genotypes import read_sources
from genvox.genetics.qc import QualityControl
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.formats import open_all
from genvox.io.genotypes.source import Block, Source
from genvox.io.text import ending

_MOST_CALLS, _MOST_VARIANTS = 2**24, 100_000  # a few seconds of reading, in any format
_FEWEST_VARIANTS = 1000  # fewer neighbours may all be rare or badly called by chance
_MOST_PEOPLE = 2000  # whose kinship takes no longer than the reading
_STREAMED = (".bed", ".pgen", ".bgen", ".vcf", ".bcf", ".traw", ".tped")


def foresee_qc(spec: GeneticsSpec) -> str | None:
    """Raise what QC would raise for a small study. For a large one, give it as a warning.

    A large study is judged by its first variants, which cannot prove that the rest fare alike.
    """
    sources = open_all(spec)
    people = max(len(source.people) for source in sources)
    most = min(_MOST_VARIANTS, _MOST_CALLS // people)
    unstreamed = [each for each in sources if ending(each.path) not in _STREAMED]
    if most < _FEWEST_VARIANTS or any((each.n_variants or 0) > most for each in unstreamed):
        return None
    first = _FirstVariants(most)
    with read_sources(list(map(first.of, sources)), spec, Path(gettempdir())) as genotypes:
        if spec.qc and (first.cut or people > _MOST_PEOPLE):
            sex = spec.qc.sex and not first.cut
            spec = replace(spec, qc=replace(spec.qc, kinship=None, relatives=None, sex=sex))
        try:
            qc = QualityControl(genotypes, spec)
            CodedGenotypes(genotypes, qc.rows, spec.sex_chromosomes)
        except InputError as error:
            if not first.cut:
                raise
            return f"To judge by the first {most:,} variants, the run will stop. {error}"
        if not first.cut:
            genes = load_genes(spec)
            if len(regions := chosen_regions(spec, genes)):
                qc.variants.remove("region", ~in_regions(genotypes.variants, regions))
            if genes is not None:
                map_genes(genotypes.variants, genes, qc.variants.mask, str(spec.genes))
    return None


class _FirstVariants:
    """Cuts sources short, once they have given so many variants between them."""

    def __init__(self, most: int) -> None:
        self._left, self.cut = most, False

    def of(self, source: Source) -> Source:
        def blocks() -> Iterator[Block]:
            for block in () if self.cut else source.blocks():
                self.cut = len(block.values) > self._left
                if taken := min(len(block.values), self._left):
                    self._left -= taken
                    yield Block(block.variants[:taken], block.values[:taken])
                if self.cut:
                    return

        return replace(source, blocks=blocks)
