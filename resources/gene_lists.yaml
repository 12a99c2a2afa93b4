# How the usual sources lay out gene ranges.

# Lists without a header, other than PLINK's. The first layout whose `cells` fit is taken. `columns`
# are those of the chromosome, start, end and names, from 0, and `first` is the number of the first base.
layouts:
  UCSC's refGene, which counts from 0:
    {cells: [number, any, any, strand, number, number, number, number, number, any, any, any, any], columns: [2, 4, 5, 12, 1], first: 0}
  UCSC's refFlat, which counts from 0:
    {cells: [any, any, any, strand, number, number, number, number], columns: [2, 4, 5, 0], first: 0}
  UCSC's genePred, which counts from 0:
    {cells: [any, any, strand, number, number, number, number], columns: [1, 3, 4, 0], first: 0}
  BED, which counts from 0:
    {cells: [any, number, number, any, any, strand], columns: [0, 1, 2, 3], first: 0}
  MAGMA's gene locations:
    {cells: [any, chrom, number, number, strand, any], columns: [1, 2, 3, 5, 0], first: 1}
  gene, chromosome, start and end:
    {cells: [any, chrom, number, number], columns: [1, 2, 3, 0], first: 1}

# Names in a header, in lower case and without punctuation, best first: of BioMart, UCSC and NCBI.
headers:
  chrom: [chrom, chr, chromosome, chromosomename, seqname, seqnames, chromosomescaffoldname]
  start: [
    start, chromstart, startposition, genestart, genestartbp, txstart, transcriptstartbp, begin,
    startpositiononthegenomicaccession,
  ]
  end: [
    end, stop, chromend, endposition, geneend, geneendbp, txend, transcriptendbp,
    endpositiononthegenomicaccession,
  ]
  gene: [
    gene, symbol, genesymbol, genename, hgncsymbol, externalgenename, name2, geneid, genestableid,
    ensemblgeneid, name,
  ]

# Names of a start that counts from 0.
from_zero: [chromstart, txstart]
