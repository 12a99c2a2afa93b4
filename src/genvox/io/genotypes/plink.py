"""PLINK's files: .bed with .bim and .fam, and .pgen with .pvar and .psam."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.limits import limited
from genvox.core.matrix import block_slices, pack
from genvox.io.atomic import atomic, write_text
from genvox.io.genotypes.source import (
    QUALITY_KEYS,
    VARIANT_COLUMNS,
    Block,
    GenotypeFiles,
    Source,
    people_table,
    record_faults,
)
from genvox.io.tables.conventions import FAM_COLUMNS
from genvox.io.text import open_bytes, read_lines

_BED_MAGIC = b"\x6c\x1b\x01"
_BIM = ["CHROM", "ID", "CM", "POS", "ALT", "REF"]
_RENAMED = dict(zip(["ID", "CHROM", "POS", "ALT", "REF"], VARIANT_COLUMNS, strict=True))


def open_bed(path: Path, bim: Path, fam: Path, spec: GenotypeFiles | None = None) -> Source:
    """Hard calls that count the allele in column 5 of the .bim file."""
    with open_bytes(path) as stream:
        if stream.read(3) != _BED_MAGIC:
            raise InputError(
                f"{path}: not a variant-major PLINK .bed file. Write it with `plink2 --make-bed`."
            )
    people, variants = read_people(fam, spec), _read_variants(bim)
    width = -(-len(people) // 4)
    size, expected = path.stat().st_size, 3 + width * len(variants)
    if size != expected:
        raise InputError(
            f"{path}: has {size:,} bytes, but the {len(people):,} people in {fam.name} and the "
            f"{len(variants):,} variants in {bim.name} need {expected:,}. The file is truncated, "
            "or the three do not belong together. Copy them again."
        )

    def blocks() -> Iterator[Block]:
        with path.open("rb") as file:
            file.seek(3)
            for run in block_slices(len(variants), width):
                packed = np.fromfile(file, np.uint8, (run.stop - run.start) * width)
                packed = packed.reshape(-1, width)
                _check_padding(packed, len(people), path, fam)
                yield Block(variants.iloc[run], packed)

    return Source(path, people, len(variants), blocks)


def open_pgen(path: Path, pvar: Path, psam: Path, spec: GenotypeFiles) -> Source:
    """Dosages of the ALT allele where the file has them, and hard calls elsewhere."""
    import pgenlib

    people, variants = read_people(psam, spec), _read_variants(pvar)
    n_alleles = variants["counted_allele"].str.count(",").to_numpy() + 2
    offsets = np.concatenate([[0], np.cumsum(n_alleles)]).astype(np.uintp)

    def unreadable(error: Exception) -> InputError:
        return InputError(
            f"{path}: is damaged, or does not hold the {len(people):,} people in {psam.name} and "
            f"the {len(variants):,} variants in {pvar.name} ({str(error).strip()}). "
            "Copy the three files again."
        )

    try:
        reader = pgenlib.PgenReader(
            bytes(path), len(people), len(variants), allele_idx_offsets=offsets
        )
        reader.read(len(variants) - 1, np.empty(len(people), np.int8))
    except RuntimeError as error:
        raise unreadable(error) from None

    variants["ref_known"] = _trusts_ref(path)

    def blocks() -> Iterator[Block]:
        read = reader.read_dosages_range if spec.dosages else reader.read_range
        for run in block_slices(len(variants), len(people)):
            values = np.empty((run.stop - run.start, len(people)), "f4" if spec.dosages else "i1")
            try:
                read(run.start, run.stop, values)
            except RuntimeError as error:
                raise unreadable(error) from None
            values = values.astype(np.float32, copy=False)
            values[values < 0] = np.nan
            yield Block(variants.iloc[run], values)

    def split_blocks() -> Iterator[Block]:
        for block in blocks():
            whole = (block.variants["fault"] != "multiallelic").to_numpy()
            if whole.any():
                yield Block(block.variants[whole], block.values[whole])
            several = block.variants[~whole]
            alts = several["counted_allele"].str.split(",").explode()
            if len(alts):
                calls = np.empty((len(alts), len(people)), np.int8)
                numbers = alts.groupby(level=0).cumcount() + 1
                for own, (row, number) in zip(calls, numbers.items(), strict=True):
                    reader.read(row, own, number)
                split = several.loc[alts.index].assign(counted_allele=alts.array.astype("str"))
                values = np.where(calls < 0, np.nan, calls).astype(np.float32)
                yield Block(record_faults(split.reset_index(drop=True)), values)

    return Source(path, people, len(variants), blocks, split_blocks)


def _trusts_ref(path: Path) -> bool:
    """Whether a .pgen file's header says that no REF is provisional, as those from a .bed are."""
    with path.open("rb") as file:
        header = file.read(12)
    return len(header) == 12 and header[:3] != _BED_MAGIC and header[11] >> 6 == 1


def write_bed(path: Path, counts: Array, samples: Sequence[str], variants: pd.DataFrame) -> None:
    """Write allele counts, variants by samples, as PATH.bed, .bim and .fam.

    Anything but 0, 1 and 2 is a missing call. `variants` has `VARIANT_COLUMNS`.
    """
    stem = str(path).removesuffix(".bed")
    with atomic(Path(f"{stem}.bed")) as partial, partial.open("wb") as file:
        file.write(_BED_MAGIC)
        for run in block_slices(*counts.shape):
            file.write(pack(counts[run]).tobytes())
    bim = variants.assign(CM=0)[[_RENAMED.get(name, name) for name in _BIM]]
    write_text(bim.to_csv(sep="\t", header=False, index=False), Path(f"{stem}.bim"))
    write_text("".join(f"{each}\t{each}\t0\t0\t0\t-9\n" for each in samples), Path(f"{stem}.fam"))


def _check_padding(packed: Array, n: int, path: Path, fam: Path) -> None:
    """Calls in the spare bits betray a .fam that has lost too few lines to change the size."""
    spare = packed[:, -1] >> 2 * (n % 4)
    if n % 4 and (spare != spare[0]).any():
        raise InputError(
            f"{path}: holds calls for more than the {n:,} people in {fam.name}. Restore the "
            "original .fam, and remove people with `plink2 --remove`."
        )


def read_people(path: Path, spec: GenotypeFiles | None) -> pd.DataFrame:
    names, rows = FAM_COLUMNS, list[dict[str, str]]()
    for number, line in enumerate(limited(read_lines(path), "people in a table", path), 1):
        cells = line.split()
        if not rows and line.startswith(("#FID", "#IID")):
            names = [cells[0][1:], *cells[1:]]
        elif cells and not line.startswith("#"):
            if len(cells) < len(names) - (names is FAM_COLUMNS) or "IID" not in names:
                raise InputError(
                    f"{path}, line {number}: should hold {' '.join(names)}. Restore the file."
                )
            rows.append(dict(zip(names, cells, strict=False)))
    return pedigree(path, rows, spec)


def pedigree(path: Path, rows: list[dict[str, str]], spec: GenotypeFiles | None) -> pd.DataFrame:
    """The people of rows that have some of `FAM_COLUMNS`."""
    founder = [row.get("PAT", "0") == row.get("MAT", "0") == "0" for row in rows]
    sex = [row.get("SEX", "") for row in rows]
    samples, families = ([row[key] for row in rows if key in row] for key in ("IID", "FID"))
    return people_table(path, samples, sex, founder, families, bool(spec and spec.ids.family))


def _read_variants(path: Path) -> pd.DataFrame:
    """A .bim or .pvar file. Tidy ones go straight to Arrow's parser, others are tidied first."""
    names, skipped, first, rated = _BIM, 0, "", False
    for first in read_lines(path):
        rated = rated or bool(re.search(rf"(?i)(INFO=<ID=|[\s;])({QUALITY_KEYS})[,=]", first))
        if first.startswith("#CHROM"):
            names = first[1:].split()
        elif not first.startswith("#"):
            break
        skipped += 1
    if names is _BIM and len(first.split()) == 5:
        names = [name for name in _BIM if name != "CM"]
    wanted = [*_RENAMED, *({"FILTER", "INFO"} if rated else {"FILTER"}).intersection(names)]
    try:
        with open_bytes(path) as stream:
            table = _parse_variants(stream, names, wanted, skipped)
    except pa.ArrowException:
        tidy = "".join("\t".join(line.split()) + "\n" for line in read_lines(path))
        try:
            table = _parse_variants(io.BytesIO(tidy.encode()), names, wanted, skipped)
        except pa.ArrowException as error:
            raise InputError(
                f"{path}: each line should hold {' '.join(names)} ({str(error)[:200]}). "
                "Restore the file."
            ) from None
    if table.empty:
        raise InputError(f"{path}: lists no variants. Restore the file.")
    variants = table.rename(columns=_RENAMED)[VARIANT_COLUMNS]
    return record_faults(variants, table.get("FILTER"), table.get("INFO"))


def _parse_variants(
    stream: io.BufferedIOBase, names: list[str], wanted: list[str], skipped: int
) -> pd.DataFrame:
    types = {name: pa.int64() if name == "POS" else pa.large_string() for name in wanted}
    return csv.read_csv(
        stream,
        csv.ReadOptions(column_names=names, skip_rows=skipped, use_threads=False, block_size=2**24),
        csv.ParseOptions(delimiter="\t", quote_char=False),
        csv.ConvertOptions(column_types=types, include_columns=wanted, null_values=[]),
    ).to_pandas()
