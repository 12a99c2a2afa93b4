"""The same two genes as each usual source writes them, counted from 0 or from 1."""

import pytest

from genvox.core.errors import InputError
from genvox.genetics.variants import chromosome_name
from genvox.io.tables.genes import read_genes

PRED = "+ {zero} {end} {zero} {end} 1 {zero}, {end},"
FORMS = {
    "glist": "{chrom} {start} {end} {gene}",
    "b37.gene.loc": "7{end} {chrom} {start} {end} - {gene}",
    "floats.loc": "7.0 {chrom} {start}.0 {end}.0 - {gene}",
    "short.loc": "{gene} {chrom} {start} {end}",
    "stranded.loc": "{gene} {chrom} {start} {end} +",
    "mart.txt": "Gene_stable_ID Gene_name Chromosome/scaffold_name Gene_start_(bp) Gene_end_(bp)\n"
    "ENSG{end} {gene} {chrom} {start} {end}",
    "unnamed.txt": "ensembl_gene_id hgnc_symbol chromosome_name start_position end_position\n"
    "{gene}  {chrom} {start} {end}",
    "ncbi.tsv": "Accession Begin End Chromosome Name Symbol\nNC {start} {end} {chrom} long {gene}",
    "refGene.txt": f"585 NM_1 chr{{chrom}} {PRED} 0 {{gene}} cmpl cmpl 0,",
    "refFlat.txt": f"{{gene}} NM_1 chr{{chrom}} {PRED}",
    "knownGene.txt": f"{{gene}} chr{{chrom}} {PRED} P1 uc1",
    "browser.tsv": "#bin name chrom txStart txEnd name2\n585 NM_1 chr{chrom} {zero} {end} {gene}",
    "named.txt": "#chrom chromStart chromEnd name\nchr{chrom} {zero} {end} {gene}",
    "six.txt": "chr{chrom} {zero} {end} {gene} 0 +",
    "headed.bed": "chrom start end name\nchr{chrom} {zero} {end} {gene}",
    "pseudo.gff3": "{chrom} e pseudogene {start} {end} . + . ID=gene:{gene}",
    "rna.gff3": "{chrom} e ncRNA_gene {start} {end} . + . ID=gene:E{end};Name={gene}",
    "refseq.txt": "NC_0000{number}.11 r gene {start} {end} . + . ID=gene-{gene};Name={gene}",
}


def read(folder, name, header, line):
    genes = [("2", "02", 101, 250, "A1"), ("X", "23", 7, 90, "B2")]
    lines = [
        line.format(chrom=chrom, number=number, start=start, zero=start - 1, end=end, gene=gene)
        for chrom, number, start, end, gene in genes
    ]
    text = "\n".join([header, *lines]).replace(" ", "\t")
    (folder / name).write_text(text.replace("_", " ", header.count("_")).replace("~", " "))
    found = read_genes(folder / name)
    found["chrom"] = [chromosome_name(each, 22) for each in found["chrom"]]
    assert found.to_numpy().tolist() == [[chrom, *rest] for chrom, _, *rest in genes]


@pytest.mark.parametrize("name", FORMS)
def test_every_source_gives_the_same_ranges(tmp_path, name):
    read(tmp_path, name, *FORMS[name].rpartition("\n")[::2])


def test_a_gtf_file_of_exons_alone_gives_their_span(tmp_path):
    exon = '{{chrom}} u exon {0} {0} . - . gene_id~"{{gene}}";~transcript_id~"t";'
    read(tmp_path, "ucsc.gtf", "", f"{exon.format('{end}')}\n{exon.format('{start}')}")


def test_a_position_with_a_point_between_thousands_is_refused(tmp_path):
    (path := tmp_path / "genes.csv").write_text("chrom;start;end;gene\n1;1.000;25.000;APOE\n")
    with pytest.raises(InputError, match=r"'1\.000' is not a whole number"):
        read_genes(path)
