"""VCF and BCF files: dosages where present, and otherwise calls."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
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
    ON_X,
    VARIANT_COLUMNS,
    Block,
    GenotypeFiles,
    Source,
    people_table,
    record_faults,
    undoubled,
)
from genvox.io.text import decoded, open_bytes

_MOST_RECORDS = 100_000
_SEX_LINKED = re.compile(r"(?i)(chr)?(X|Y|MT?|23|24|26)")
_DOSAGES = (  # the first that a record has is used
    ((b"DS",), vcf_calls.DOSAGE),
    ((b"HDS",), vcf_calls.HAPLOTYPES),
    ((b"AP",), vcf_calls.HAPLOTYPES),
    ((b"AP1", b"AP2"), vcf_calls.HAPLOTYPES),
    ((b"GP",), vcf_calls.CHANCES),
)
_EVIDENCE = {b"DP": vcf_calls.DEPTH, b"AD": vcf_calls.DEPTH, b"GQ": vcf_calls.QUALITY}
_IMPUTED = {b"DS", b"HDS", b"AP", b"AP1"}  # such a call needs no reads
_PROVISIONAL = r"(?:^|;)PR(?:;|$)"  # PLINK's mark of a REF that may not be the reference genome's
_MANY_MALES = 0.2
_FAULTS = {
    vcf_calls.BAD_COUNT: "does not have one column for each sample, as in a truncated file",
    vcf_calls.BAD_CALL: "has a genotype that is malformed or names an allele the record lacks",
    vcf_calls.BAD_DOSAGE: "has a dosage that is not a number from 0 to 2",
}
_REMARKS = {
    vcf_calls.HAPLOID: "haploid calls count as homozygous",
    vcf_calls.POLYPLOID: "calls with more than two alleles count as missing",
    vcf_calls.HALF: "half calls such as 0/. count as missing",
    vcf_calls.NO_READS: "calls with a depth and quality of 0 (DP, AD, GQ) count as missing",
}


def open_vcf(path: Path, spec: GenotypeFiles) -> Source:
    """Counts of the ALT allele."""
    with open_bytes(path) as stream:
        samples = _read_header(enumerate(stream, 1), path)
    people = people_table(path, undoubled(path, samples))

    def lines() -> Iterator[tuple[int, bytes]]:
        with open_bytes(path) as stream:
            numbered = enumerate(stream, 1)
            _read_header(numbered, path)
            yield from ((number, line) for number, line in numbered if not line.isspace())

    return _source(path, people, spec, lines)


def open_bcf(path: Path, spec: GenotypeFiles) -> Source:
    """htslib turns each record into its VCF line, so that both formats follow the same rules."""
    import pysam

    def damaged(error: Exception) -> InputError:
        return InputError(f"{path}: is truncated, damaged or not BCF ({error}). Copy it again.")

    pysam.set_verbosity(0)
    with open_bytes(path) as stream:
        if stream.read(3) != b"BCF":
            return open_vcf(path, spec)
    try:
        file = pysam.VariantFile(str(path.resolve()))
    except (OSError, ValueError) as error:
        raise damaged(error) from None
    people = people_table(path, undoubled(path, list(file.header.samples)))

    def lines() -> Iterator[tuple[int, bytes]]:
        try:
            with file:
                yield from enumerate((str(record).encode() for record in file), 1)
        except (OSError, ValueError) as error:
            raise damaged(error) from None

    return _source(path, people, spec, lines)


def _source(
    path: Path,
    people: pd.DataFrame,
    spec: GenotypeFiles,
    lines: Callable[[], Iterator[tuple[int, bytes]]],
) -> Source:
    haploid_calls = np.zeros(len(people), np.int64)

    def blocks(split: bool = False) -> Iterator[Block]:
        return _Records(path, len(people), spec).blocks(_alleles(lines(), split), haploid_calls)

    return Source(path, people, None, blocks, partial(blocks, True), haploid_calls)


def _alleles(lines: Iterator[tuple[int, bytes]], split: bool) -> Iterator[tuple[int, bytes, int]]:
    """Each numbered line with the ALT to count, from 1; or with 0, to leave its record whole."""
    for number, line in lines:
        n_alts = 1 + b"".join(line.split(b"\t", 5)[4:5]).count(b",") if split else 1
        for alt in range(1, n_alts + 1) if 1 < n_alts <= vcf_calls.MOST_ALTS else (0,):
            yield number, line, alt


def _read_header(lines: Iterator[tuple[int, bytes]], path: Path) -> list[str]:
    for number, line in lines:
        line = line.removeprefix(b"\xef\xbb\xbf").strip()
        if line.startswith(b"#CHROM"):
            names = decoded(line, f"{path}, line {number}").split("\t")[9:]
            return [name.strip(" \0") for name in names]
        if line and not line.startswith(b"#"):
            break
    raise InputError(f"{path}: has no #CHROM line above its records. Give a whole VCF file.")


@cache
def _roles(layout: bytes, dosages: bool, linked: bool, split: bool) -> tuple[Array, str]:
    """The role of each subfield of a FORMAT up to the last in use, and which gives dosages."""
    keys = layout.split(b":")
    roles = {b"GT": vcf_calls.CALL} if b"GT" in keys else {}
    usable = [each for each in _DOSAGES if dosages and set(each[0]) <= set(keys)]
    if split:
        usable = [each for each in usable if each[1] == vcf_calls.DOSAGE]
    if roles and _IMPUTED.isdisjoint(keys):
        roles |= _EVIDENCE
    if not roles and linked:  # then only the other fields show who is haploid
        usable.sort(key=lambda each: each[1] == vcf_calls.DOSAGE)
    names, role = usable[0] if usable else ((), vcf_calls.OTHER)
    roles |= dict.fromkeys(names, role)
    found = np.array([roles.get(key, vcf_calls.OTHER) for key in keys], np.int8)
    return np.trim_zeros(found, "b"), b"+".join(names).decode()


class _Records:
    """Reads the records of one file, and counts what was done with them."""

    def __init__(self, path: Path, n_people: int, spec: GenotypeFiles) -> None:
        self._path, self._n, self._spec = path, n_people, spec
        self._tally, self._fields = np.zeros(vcf_calls.N_TALLIES, np.int64), set[str]()
        self._highest = np.full(n_people, np.nan)
        """Of each person's sex-linked dosages that come without a ploidy."""

    def blocks(self, lines: Iterator[tuple[int, bytes, int]], haploid: Array) -> Iterator[Block]:
        step = min(_MOST_RECORDS, max(1, BLOCK_VALUES // self._n))
        while True:
            values = np.empty((step, self._n), np.float32)
            some = enumerate(islice(lines, step))
            if not (records := [self._read(*each, values[k], haploid) for k, each in some]):
                break
            table = pd.DataFrame(records, columns=[*VARIANT_COLUMNS, "filter", "infos", "called"])
            variants = record_faults(table[VARIANT_COLUMNS], table["filter"], table["infos"])
            variants.loc[~table["called"] & (variants["fault"] == ""), "fault"] = "no_calls"
            variants["ref_known"] = ~table["infos"].str.contains(_PROVISIONAL)
            yield Block(variants, values[: len(records)])
        self._report()

    def _read(
        self, number: int, line: bytes, allele: int, values: Array, haploid: Array
    ) -> tuple[str | int | bool, ...]:
        """Fill in one record's values, and give its description."""
        *fields, calls = line.split(b"\t", 9)
        if len(fields) < 9 or not fields[1].isdigit() or len(fields[1]) > 18:
            raise InputError(
                f"{self._path}, line {number}: is not a record with a position and genotypes, "
                "separated by tabs. The file may be truncated. Copy it again."
            )
        chrom, pos, name, ref, alt, _, filters, infos = (
            each.decode(errors="replace") for each in fields[:8]
        )
        linked, text = bool(_SEX_LINKED.fullmatch(chrom)), np.frombuffer(calls, np.uint8)
        n_alts = 1 + alt.count(",")
        alt = alt.split(",")[allele - 1] if allele else alt
        layout = b"" if "," in alt else fields[8]
        roles, source = _roles(layout, self._spec.dosages, linked, allele > 0)
        haploid = haploid if ON_X.fullmatch(chrom) else haploid[:0]
        if fault := vcf_calls.parse(
            text, roles, linked, allele or 1, n_alts, values, self._tally, haploid
        ):
            raise InputError(
                f"{self._path}, line {number}: {_FAULTS[fault]}. Copy or export it again."
            )
        self._fields.add(source)
        if linked and source == "DS" and vcf_calls.CALL not in roles:
            np.fmax(self._highest, values, out=self._highest)
        if not line.endswith(b"\n"):
            warn(f"{self._path}: the last line has no line end. Check that it is not truncated.")
        return name, chrom, int(pos), alt, ref, filters, infos, len(roles) > 0

    def _report(self) -> None:
        path, tally = self._path, self._tally
        if from_dosage := tally[vcf_calls.FROM_DOSAGE]:
            note(
                f"{path}: {from_dosage:,} values are dosages "
                f"({', '.join(sorted(filter(None, self._fields)))}); "
                f"{tally[vcf_calls.FROM_CALL]:,} have none and fall back on the call (GT)."
            )
        for kind, remark in _REMARKS.items():
            if tally[kind]:
                note(f"{path}: {tally[kind]:,} {remark}.")
        low = np.count_nonzero(self._highest <= 1)
        if low > _MANY_MALES * self._n and self._spec.sex_chromosomes != "drop":
            warn(
                f"{path}: without GT, its dosages on sex chromosomes do not show who is haploid, "
                f"and are not doubled but for known males, though {low:,} people never exceed 1. "
                "Export it with GT, give `genetics.sex`, or set `genetics.sex_chromosomes: drop`."
            )
