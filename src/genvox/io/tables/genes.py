"""Gene ranges from the usual lists, BED, GTF and GFF3."""

import re
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from genvox.core.errors import InputError
from genvox.core.home import resource
from genvox.core.limits import limit, limited, past_limit
from genvox.core.notes import note
from genvox.io.tables.header import is_number, plain
from genvox.io.tables.table import find_column, read_records, whole_numbers
from genvox.io.text import ending, open_bytes, read_lines

_KEYS = ["chrom", "start", "end", "gene"]
_NAMES = [
    re.compile(rf'(?:^|;)\s*{key}[ =]"?(?:gene:)?([^";]+)')
    for key in ("gene_name", "Name", "gene_id", "ID")
]
_GFF_LINE = re.compile(rb"([^\t#][^\t]*\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[.012]\t")
_GENE_TYPE = re.compile(r"(\w+_)?(pseudo)?gene")
_CELLS = {
    "chrom": r"(?i:chr\S+|[0-9]{1,2}(\.0+)?|X|Y|XY|MT?)",
    "number": r"[0-9][0-9.eE+]*",
    "strand": r"[-+.]",
    "any": r".*",
}

_Rows = dict[int, list[str | None]]


def read_genes(path: str | Path) -> pd.DataFrame:
    """`chrom`, `start`, `end` and `gene` of each range, counted from 1 with both ends included."""
    with open_bytes(path) as stream:
        is_gff = any(map(_GFF_LINE.match, islice(stream, 1000)))
    if is_gff or ending(path) in (".gtf", ".gff", ".gff3"):
        genes, first = _read_gtf(path), 1
    else:
        genes, first = (_read_bed(path), 0) if ending(path) == ".bed" else _read_list(path)
    if genes.empty:
        raise InputError(f"{path}: lists no genes. Check the file.")
    incomplete = genes.isna().any(axis=1)
    if incomplete.any():
        raise InputError(
            f"{path}, line {incomplete.idxmax()}: a gene needs a chromosome, a start, an end and "
            "a name. Complete the line or delete it."
        )
    if genes["gene"].iloc[-1].lower() == "total":
        raise InputError(f"{path}, line {genes.index[-1]}: is a summary, not a gene. Delete it.")
    start, end = (whole_numbers(genes[key], path) for key in ("start", "end"))
    if (start > end).any():
        line = genes.index[(start > end).argmax()]
        raise InputError(f"{path}, line {line}: the gene ends before it starts. Swap the two.")
    genes = genes.assign(start=start + 1 - first, end=end)
    return genes.astype({"chrom": "str", "gene": "str"}).reset_index(drop=True)


def _frame(rows: _Rows) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="line"), _KEYS)


def _read_list(path: str | Path) -> tuple[pd.DataFrame, int]:
    """The ranges of a table, and the number that it gives to the first base."""
    known, table = resource("gene_lists"), read_records(path, header=False)
    head = table.head(100).fillna("").astype("str")
    for name, layout in known["layouts"].items():
        fits = (
            head.iloc[:, k].str.fullmatch(_CELLS[c]).all() for k, c in enumerate(layout["cells"])
        )
        if len(layout["cells"]) <= head.shape[1] and all(fits):
            note(f"{path}: is read as {name}.")
            return _ranges(table, list(table.columns[layout["columns"]])), layout["first"]
    if table.shape[1] >= 4 and is_number(head.iloc[0, 1]):
        return _ranges(table, list(table.columns[:4])), 1

    table = read_records(path)
    found = [find_column(table.columns, *known["headers"][key]) for key in _KEYS[:3]]
    names = [name for each in known["headers"]["gene"] if (name := find_column(table, each))]
    if None in found or not names:
        raise InputError(
            f"{path}: a gene list needs the columns chrom, start, end and gene: either named in a "
            "header, or in that order without one."
        )
    if from_zero := plain(str(found[1])) in known["from_zero"]:
        note(f"{path}: '{found[1]}' counts from 0, as at UCSC.")
    return _ranges(table, [*filter(None, found), *names]), 1 - from_zero


def _ranges(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """From the columns of chromosome, start, end and names. A gene takes the first name it has."""
    names = table[columns[3:]]
    if len(columns) > 4:
        names = names.mask(names.isin(["NA", "-", "."])).bfill(axis=1)
    return table[columns[:3]].set_axis(_KEYS[:3], axis=1).assign(gene=names.iloc[:, 0])


def _read_bed(path: str | Path) -> pd.DataFrame:
    rows: _Rows = {}
    for number, line in enumerate(limited(read_lines(path), "rows", path), 1):
        if line.strip() and not line.startswith(("#", "track", "browser")):
            cells = [cell.strip() or None for cell in line.split("\t" if "\t" in line else None)]
            if rows or plain(cells[0] or "") not in resource("gene_lists")["headers"]["chrom"]:
                rows[number] = [*cells, None, None, None][:4]
    return _frame(rows)


def _read_gtf(path: str | Path) -> pd.DataFrame:
    """The records of genes; without any, the transcripts; without those, the span of exons."""
    found: dict[str, _Rows] = {"gene": {}, "transcript": {}, "exon": {}}
    spans: dict[tuple[str | None, ...], list[str | None]] = {}
    for number, line in enumerate(read_lines(path), 1):
        if line.startswith("##FASTA"):
            break
        if not line.strip() or line.startswith(("#", "track ", "browser ")):
            continue
        cells = line.strip().split("\t")
        if len(cells) < 9:
            raise InputError(f"{path}, line {number}: needs nine columns. Restore the file.")
        kind = "transcript" if cells[2] == "mRNA" else cells[2]
        kind = "gene" if kind.endswith("gene") and _GENE_TYPE.fullmatch(kind) else kind
        if kind not in found or (kind != "gene" and found["gene"]):
            continue
        name = next(
            (unquote(match[1]) for each in _NAMES if (match := each.search(cells[8]))), None
        )
        row: list[str | None] = [cells[0], cells[3], cells[4], name]
        if kind == "exon":
            transcript = re.search(r'transcript_id "?([^";]+)', cells[8])
            span = spans.setdefault((cells[0], name, transcript and transcript[1]), row)
            if span is not row:
                span[1], span[2] = min(span[1], row[1], key=_size), max(span[2], row[2], key=_size)
                continue
        found[kind][number] = row
        if len(found[kind]) > limit("rows"):
            raise past_limit("rows", path)
    return _frame(found["gene"] or found["transcript"] or found["exon"])


def _size(digits: str | None) -> str:
    return str(digits).zfill(20)
