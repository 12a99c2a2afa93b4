"""VCF files, plain or compressed: dosages (DS) where present, and otherwise calls (GT)."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.core.matrix import BLOCK_VALUES
from genvox.core.notes import note, warn
from genvox.io.genotypes import vcf_calls
from genvox.io.genotypes.source import (
    VARIANT_COLUMNS,
    Block,
    GenotypeFiles,
    Source,
    people_table,
    record_faults,
    undoubled,
)
from genvox.io.text import open_bytes

_MOST_RECORDS = 100_000
_FAULTS = {
    vcf_calls.BAD_COUNT: "does not have one column for each sample, as in a truncated file",
    vcf_calls.BAD_CALL: "has a genotype that is malformed or names an allele the record lacks",
    vcf_calls.BAD_DOSAGE: "has a dosage that is not a number from 0 to 2",
}
_REMARKS = {
    vcf_calls.HAPLOID: "haploid calls count as homozygous",
    vcf_calls.POLYPLOID: "calls with more than two alleles count as missing",
    vcf_calls.HALF: "half calls such as 0/. count as missing",
}


def open_vcf(path: Path, spec: GenotypeFiles) -> Source:
    """Counts of the ALT allele."""
    with open_bytes(path) as stream:
        samples = _read_header(enumerate(stream, 1), path)
    people = people_table(path, undoubled(path, samples))
    return Source(path, people, None, lambda: _blocks(path, samples, spec.dosages))


def _read_header(lines: Iterator[tuple[int, bytes]], path: Path) -> list[str]:
    for _, line in lines:
        line = line.removeprefix(b"\xef\xbb\xbf").strip()
        if line.startswith(b"#CHROM"):
            return [name.strip() for name in line.decode(errors="replace").split("\t")[9:]]
        if line and not line.startswith(b"#"):
            break
    raise InputError(f"{path}: has no #CHROM line above its records. Give a whole VCF file.")


def _blocks(path: Path, samples: list[str], dosages: bool) -> Iterator[Block]:
    tally = np.zeros(vcf_calls.N_TALLIES, np.int64)
    step = min(_MOST_RECORDS, max(1, BLOCK_VALUES // len(samples)))
    with open_bytes(path) as stream:
        numbered = enumerate(stream, 1)
        _read_header(numbered, path)
        lines = ((number, line) for number, line in numbered if not line.isspace())
        while True:
            values = np.empty((step, len(samples)), np.float32)
            records = [
                _read_record(line, values[k], dosages, tally, path, number)
                for k, (number, line) in enumerate(islice(lines, step))
            ]
            if not records:
                break
            table = pd.DataFrame(records, columns=[*VARIANT_COLUMNS, "filter", "called"])
            variants = record_faults(table[VARIANT_COLUMNS], table["filter"])
            variants.loc[~table["called"] & (variants["fault"] == ""), "fault"] = "no_calls"
            yield Block(variants, values[: len(records)])
    _report(path, tally)


def _read_record(
    line: bytes, values: Array, dosages: bool, tally: Array, path: Path, number: int
) -> tuple[str, str, int, str, str, str, bool]:
    """Fill in one record's values, and give its description."""
    *fields, calls = line.split(b"\t", 9)
    if len(fields) < 9 or not fields[1].isdigit() or len(fields[1]) > 18:
        raise InputError(
            f"{path}, line {number}: is not a record with a position and genotypes, separated by "
            "tabs. The file may be truncated. Copy it again."
        )
    chrom, pos, name, ref, alt, _, filters = (each.decode(errors="replace") for each in fields[:7])
    keys = fields[8].split(b":")
    gt = keys.index(b"GT") if b"GT" in keys else -1
    ds = keys.index(b"DS") if dosages and b"DS" in keys else -1
    wanted = (-1, -1) if "," in alt else (gt, ds)
    if fault := vcf_calls.parse(np.frombuffer(calls, np.uint8), *wanted, values, tally):
        raise InputError(f"{path}, line {number}: {_FAULTS[fault]}. Copy or export it again.")
    if not line.endswith(b"\n"):
        warn(f"{path}: the last line has no line end. Check that the file is not truncated.")
    return name, chrom, int(pos), alt, ref, filters, max(gt, ds) >= 0


def _report(path: Path, tally: Array) -> None:
    if from_dosage := tally[vcf_calls.FROM_DOSAGE]:
        note(
            f"{path}: {from_dosage:,} values are dosages (DS); {tally[vcf_calls.FROM_CALL]:,} "
            "have none and fall back on the call (GT)."
        )
    for kind, remark in _REMARKS.items():
        if tally[kind]:
            note(f"{path}: {tally[kind]:,} {remark}.")
