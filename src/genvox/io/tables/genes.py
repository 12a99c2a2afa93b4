"""Gene ranges from PLINK gene lists, BED, GTF, GFF3 and tables with a header."""

import re
from pathlib import Path

import pandas as pd

from genvox.core.errors import InputError
from genvox.io.tables.header import is_number
from genvox.io.tables.table import find_column, read_records, whole_numbers
from genvox.io.text import read_lines

_COLUMNS = {
    "chrom": ("chrom", "chr", "chromosome", "chromosome_name", "seqname"),
    "start": ("start", "chrom_start", "start_position", "gene_start", "tx_start"),
    "end": ("end", "stop", "chrom_end", "end_position", "gene_end", "tx_end"),
    "gene": ("gene", "symbol", "gene_symbol", "gene_name", "hgnc_symbol", "gene_id", "name"),
}
_NAMES = [
    re.compile(rf'(?:^|;)\s*{key}[ =]"?([^";]+)') for key in ("gene_name", "Name", "gene_id", "ID")
]


def read_genes(path: str | Path) -> pd.DataFrame:
    """`chrom`, `start`, `end` and `gene` of each range, counted from 1 with both ends included."""
    kind = Path(re.sub(r"\.(gz|zst)$", "", str(path).lower())).suffix
    if kind in (".gtf", ".gff", ".gff3"):
        genes = _read_gtf(path)
    else:
        genes = _read_bed(path) if kind == ".bed" else _read_list(path)
    if genes.empty:
        raise InputError(f"{path}: lists no genes. Check the file.")
    incomplete = genes.isna().any(axis=1)
    if incomplete.any():
        raise InputError(
            f"{path}, line {incomplete.idxmax()}: a gene needs a chromosome, a start, an end and "
            "a name. Complete the line or delete it."
        )
    start, end = (whole_numbers(genes[key], path) for key in ("start", "end"))
    if (start > end).any():
        line = genes.index[(start > end).argmax()]
        raise InputError(f"{path}, line {line}: the gene ends before it starts. Swap the two.")
    genes = genes.assign(start=start + (kind == ".bed"), end=end)
    return genes.astype({"chrom": "str", "gene": "str"}).reset_index(drop=True)


def _frame(rows: dict[int, list[str | None]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="line"), list(_COLUMNS))


def _read_list(path: str | Path) -> pd.DataFrame:
    table = read_records(path, header=False)
    if table.shape[1] >= 4 and is_number(table.iloc[0, 1] or ""):
        return table.iloc[:, :4].set_axis(list(_COLUMNS), axis=1)
    table = read_records(path)
    found = [find_column(table.columns, *names) for names in _COLUMNS.values()]
    if None in found:
        raise InputError(
            f"{path}: a gene list needs the columns chrom, start, end and gene: either named in a "
            "header, or in that order without one."
        )
    return table[found].set_axis(list(_COLUMNS), axis=1)


def _read_bed(path: str | Path) -> pd.DataFrame:
    rows: dict[int, list[str | None]] = {}
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.startswith(("#", "track", "browser")):
            cells = [cell.strip() or None for cell in line.split("\t" if "\t" in line else None)]
            rows[number] = [*cells, None, None, None][:4]
    return _frame(rows)


def _read_gtf(path: str | Path) -> pd.DataFrame:
    """The `gene` records or, in a file without any, the transcripts."""
    found: dict[str, dict[int, list[str | None]]] = {"gene": {}, "transcript": {}}
    for number, line in enumerate(read_lines(path), 1):
        if line.startswith("##FASTA"):
            break
        if not line.strip() or line.startswith("#"):
            continue
        cells = line.strip().split("\t")
        if len(cells) < 9:
            raise InputError(f"{path}, line {number}: needs nine columns. Restore the file.")
        if cells[2] == "gene" or (cells[2] == "transcript" and not found["gene"]):
            name = next((match[1] for each in _NAMES if (match := each.search(cells[8]))), None)
            found[cells[2]][number] = [cells[0], cells[3], cells[4], name]
    return _frame(found["gene"] or found["transcript"])
