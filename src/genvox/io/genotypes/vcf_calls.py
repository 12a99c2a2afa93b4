"""The compiled scan of the sample columns of one VCF record."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array

BAD_COUNT, BAD_CALL, BAD_DOSAGE = 1, 2, 3
FROM_CALL, FROM_DOSAGE, HAPLOID, POLYPLOID, HALF, N_TALLIES = range(6)

_TAB, _SPACE, _COLON, _SLASH, _BAR, _DOT, _ZERO, _ONE, _NINE, _PLUS, _MINUS = b"\t :/|.019+-"
_E, _LOWER_CASE = ord("e"), 32
_MOST_DOSAGE = 2.01  # imputation programs round each haplotype's dosage before they add them


@njit(cache=True)
def parse(text: Array, gt: int, ds: int, values: Array, tally: Array) -> int:
    """Fill `values` from subfields number `gt` and `ds` (-1 if absent). Give 0, or a fault."""
    end = len(text)
    while end and text[end - 1] <= _SPACE:
        end -= 1
    if gt == 0 and ds < 0 and end == 4 * len(values) - 1 and _parse_plain(text, values):
        tally[FROM_CALL] += len(values)
        return 0
    at = 0
    for person in range(len(values)):
        if at >= end:
            return BAD_COUNT
        count, ploidy, unknown, dosage, field = 0, 0, 0, np.nan, 0
        while True:
            start = at
            while at < end and text[at] != _TAB and text[at] != _COLON:
                at += 1
            if field == gt:
                count, ploidy, unknown = _call(text, start, at)
                if count < 0:
                    return BAD_CALL
            elif field == ds and at > start and not (at == start + 1 and text[start] == _DOT):
                dosage = _number(text, start, at)
                if not 0 <= dosage <= _MOST_DOSAGE:
                    return BAD_DOSAGE
            field, at = field + 1, at + 1
            if at > end or text[at - 1] == _TAB:
                break

        values[person] = np.nan
        haploid = ploidy == 1 and not unknown
        if ploidy > 2:
            tally[POLYPLOID] += 1
        elif not np.isnan(dosage):
            values[person] = min(2 * dosage if haploid and dosage <= 1 else dosage, 2)
            tally[FROM_DOSAGE] += 1
        elif ploidy and not unknown:
            values[person] = 2 * count if haploid else count
            tally[FROM_CALL] += 1
        elif unknown < ploidy:
            tally[HALF] += 1
        tally[HAPLOID] += haploid
    return 0 if at > end else BAD_COUNT


@njit(cache=True)
def _parse_plain(text: Array, values: Array) -> bool:
    """The commonest record, all of whose calls are like 0/1. Give whether this is one."""
    plain = True
    for person in range(len(values)):
        first, mark, second = text[4 * person], text[4 * person + 1], text[4 * person + 2]
        plain &= (
            ((first | 1) == _ONE) & ((second | 1) == _ONE) & ((mark == _SLASH) | (mark == _BAR))
        )
        values[person] = (first & 1) + (second & 1)
    for person in range(len(values) - 1):
        plain &= text[4 * person + 3] == _TAB
    return plain


@njit(cache=True, inline="always")
def _call(text: Array, start: int, stop: int) -> tuple[int, int, int]:
    """The ALT count (-1 if malformed), the ploidy and the number of unknown alleles."""
    if stop > start and (text[start] == _SLASH or text[start] == _BAR):
        start += 1  # VCF 4.4 may give the first allele's phase
    count, unknown = 0, 0
    for at in range(start, stop):
        if (at - start) % 2:
            if at + 1 == stop or (text[at] != _SLASH and text[at] != _BAR):
                return -1, 0, 0
        elif text[at] == _ONE:
            count += 1
        elif text[at] == _DOT:
            unknown += 1
        elif text[at] != _ZERO:
            return -1, 0, 0
    return count, (stop - start + 1) // 2, unknown


@njit(cache=True, inline="always")
def _number(text: Array, start: int, stop: int) -> float:
    """A decimal number, perhaps with an exponent; NaN if malformed."""
    sign = -1.0 if text[start] == _MINUS else 1.0
    at = start + (text[start] == _MINUS or text[start] == _PLUS)
    digits, scale, n_digits, after_point = 0.0, 1.0, 0, False
    while at < stop and (text[at] | _LOWER_CASE) != _E:
        if _ZERO <= text[at] <= _NINE:
            digits, n_digits = 10 * digits + (text[at] - _ZERO), n_digits + 1
            scale *= 10 if after_point else 1
        elif text[at] == _DOT and not after_point:
            after_point = True
        else:
            return np.nan
        at += 1
    if at < stop:
        negative = at + 1 < stop and text[at + 1] == _MINUS
        at += 1 + (negative or (at + 1 < stop and text[at + 1] == _PLUS))
        exponent = 0.0 if at < stop else np.nan
        for k in range(at, stop):
            exponent = 10 * exponent + (text[k] - _ZERO) if _ZERO <= text[k] <= _NINE else np.nan
        digits *= 10.0 ** (-exponent if negative else exponent)
    return sign * digits / scale if n_digits else np.nan
