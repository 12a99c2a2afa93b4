"""BGEN files, whose genotype probabilities become dosages."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.limits import limited
from genvox.core.matrix import block_slices
from genvox.core.notes import warn
from genvox.io.genotypes.source import (
    ON_X,
    VARIANT_COLUMNS,
    Block,
    GenotypeFiles,
    Source,
    people_table,
    record_faults,
    undoubled,
)
from genvox.io.tables.ids import with_family
from genvox.io.text import open_bytes, read_lines

_FAULTS = (ValueError, RuntimeError, IndexError, MemoryError, StopIteration)


def open_bgen(path: Path, sample_file: Path | None = None, *, spec: GenotypeFiles) -> Source:
    """Expected counts of each variant's first or second allele, as `bgen_counted` says."""
    from bgen import BgenReader

    with open_bytes(path) as stream:
        if stream.read(20)[16:] not in (b"bgen", bytes(4)):
            raise InputError(f"{path}: not a BGEN file. Check the path.")
    with _reading(path):
        reader = BgenReader(str(path), delay_parsing=True)
    n, n_variants = reader.header.nsamples, reader.header.nvariants
    embedded = list(reader.samples) if reader.header.has_sample_ids else []
    if sample_file is not None:
        people = _read_sample_file(sample_file, spec, path, n, embedded)
    elif embedded:
        people = people_table(path, undoubled(path, embedded))
    else:
        raise InputError(f"{path}: holds no sample IDs. Name its .sample file in `sample_file`.")

    first, haploid = spec.bgen_counted == "first", np.zeros(n, np.int64)

    def blocks() -> Iterator[Block]:
        for run in block_slices(n_variants, n):
            values = np.full((run.stop - run.start, n), np.nan, np.float32)
            with _reading(path):
                records = [_read(next(reader), first, row, haploid) for row in values]
            variants = record_faults(pd.DataFrame(records, columns=VARIANT_COLUMNS))
            yield Block(variants, values)

    return Source(path, people, n_variants, blocks, haploid_calls=haploid)


def _read(
    variant: Any, first: bool, dosages: Array, haploid: Array
) -> tuple[str, str, int, str, str]:
    """Fill in one variant's dosages, haploid ones doubled, and give its description."""
    alleles = variant.alleles[::-1] if first else variant.alleles
    if len(alleles) == 2:
        chances, ploidy = variant.probabilities, variant.ploidy
        if ON_X.fullmatch(variant.chrom):
            haploid += ploidy == 1
        if chances.shape[1] == 2:
            second = 2 * chances[:, 1]
        elif variant.is_phased:
            second = chances[:, 1] + np.where(ploidy == 1, chances[:, 1], chances[:, 3])
        else:
            second = chances[:, 1] + np.where(ploidy == 1, chances[:, 1], 2 * chances[:, 2])
        # Probabilities have at most 16 bits in practice; beyond that is the decoder's rounding.
        second = np.where(ploidy > 2, np.nan, second.round(6))
        dosages[:] = np.clip(2 - second if first else second, 0, 2)
    name = variant.rsid if variant.rsid not in ("", ".") else variant.varid
    return name, variant.chrom, variant.pos, ",".join(alleles[1:]), alleles[0]


def _read_sample_file(
    path: Path, spec: GenotypeFiles, bgen: Path, n: int, embedded: list[str]
) -> pd.DataFrame:
    """Oxford's sample file: a row of names, a row of types, then one row per person."""
    lines = limited(read_lines(path), "people in a table", path)
    rows = [cells for line in lines if (cells := line.split())]
    if len(rows) < 3 or rows[1][0] != "0" or len({len(row) for row in rows}) > 1:
        raise InputError(
            f"{path}: a .sample file has a row of names, a row of types that starts with 0, and "
            "a full row for each person. Restore the file."
        )
    if len(rows) - 2 != n:
        raise InputError(
            f"{bgen}: holds {n:,} people, but {path} lists {len(rows) - 2:,}. "
            "Name the matching file in `sample_file`."
        )
    columns = {name.lower(): cells for name, _, *cells in zip(*rows, strict=True)}
    first = columns[rows[0][0].lower()]
    samples, families = (columns["id_2"], first) if "id_2" in columns else (first, None)
    people = people_table(path, samples, columns.get("sex"), True, families, spec.ids.family)
    spellings = [samples, with_family(first, samples), with_family(samples, samples), first]
    if not embedded or embedded in spellings:
        return people
    inside = set(embedded)
    listed = max(spellings, key=lambda each: len(inside.intersection(each)))
    if len(inside) == n and inside == set(listed) and not spec.sample_file:
        warn(
            f"{path} lists the people in another order than the sample IDs inside {bgen}, which "
            "are followed. If its order is the right one, name it in `genetics.sample_file`."
        )
        return people.iloc[pd.Index(listed).get_indexer(embedded)].reset_index(drop=True)
    if moved := [b for a, b in zip(embedded, listed, strict=True) if a != b and b in inside]:
        warn(
            f"{path} puts {len(moved):,} people ({examples(moved)}) in another order than the "
            f"sample IDs inside {bgen}, and is followed. Check `genetics.sample_file`."
        )
    return people


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Around every use of the library, which logs through the root logger.

    Python gives a root logger without handlers one that prints, and it would then repeat all that
    Snakemake logs.
    """
    logging.root.addHandler(placeholder := logging.NullHandler())
    try:
        yield
    except _FAULTS as error:
        raise InputError(f"{path}: is truncated or damaged ({error}). Copy it again.") from None
    finally:
        logging.root.removeHandler(placeholder)
