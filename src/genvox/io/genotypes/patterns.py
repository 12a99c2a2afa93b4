"""Paths with `{chrom}` or `*`, which stand for one file a chromosome."""

import glob
import re
from pathlib import Path

CHROM = "{chrom}"

_MEANINGS = {CHROM: r"(?P=chrom)", "*": r"[^/]*"}
_CHROMOSOME = r"(?P<chrom>\d+|(?i:X|Y|XY|MT?|PAR[12]))"


def is_pattern(name: str) -> bool:
    return (CHROM in name or "*" in name) and not Path(name).exists()


def matches(pattern: str) -> dict[Path, str | None]:
    """The files that fit, in natural order, and what `{chrom}` stands for in each."""
    tokens = re.split(r"(\{chrom\}|\*)", str(Path(pattern)))
    wild = "".join("*" if token in _MEANINGS else glob.escape(token) for token in tokens)
    rule = "".join(_MEANINGS.get(token, re.escape(token)) for token in tokens)
    rule = rule.replace(_MEANINGS[CHROM], _CHROMOSOME, 1)
    names = sorted(glob.glob(re.sub(r"\*+", "*", wild)), key=_natural)  # noqa: PTH207 (absolute)
    found = filter(None, (re.fullmatch(rule, name) for name in names))
    return {Path(each[0]): each.groupdict().get("chrom") for each in found}


def _natural(name: str) -> str:
    return re.sub(r"[0-9]+", lambda number: number[0].zfill(20), name)
