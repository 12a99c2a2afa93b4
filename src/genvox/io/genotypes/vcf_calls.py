"""The compiled scan of the sample columns of one VCF record."""

import numpy as np
from numba import njit

from genvox.core.kinds import Array

BAD_COUNT, BAD_CALL, BAD_DOSAGE = 1, 2, 3
FROM_CALL, FROM_DOSAGE, HAPLOID, POLYPLOID, HALF, NO_READS, ALREADY_DOUBLED, N_TALLIES = range(8)
OTHER, CALL, DOSAGE, HAPLOTYPES, CHANCES, DEPTH, QUALITY = range(7)
"""The role of a subfield: GT; DS; HDS, AP, AP1 or AP2; GP; DP or AD; GQ."""
MOST_ALTS = 9
"""A call's alleles are read as single digits."""

_CALLED_HAPLOID, _LONE_DOT = 1, 2
_COMMA = ord(",")
_TAB, _SPACE, _COLON, _SLASH, _BAR, _DOT, _ZERO, _ONE, _NINE, _PLUS, _MINUS = b"\t :/|.019+-"
_E, _LOWER_CASE = ord("e"), 32
_MOST_DOSAGE = 2.01  # imputation programs round each haplotype's dosage before they add them


@njit(cache=True)
def parse(
    text: Array,
    roles: Array,
    sex_linked: bool,
    alt: int,
    n_alts: int,
    values: Array,
    tally: Array,
    haploid_calls: Array,
) -> int:
    """Fill `values` with the copies of one ALT allele, counted from 1. Give 0, or a fault.

    Each person's haploid call is added to `haploid_calls`, unless that is empty.
    """
    end = len(text)
    while end and text[end - 1] <= _SPACE:
        end -= 1
    only_calls = len(roles) == 1 and roles[0] == CALL and alt == 1
    if only_calls and end == 4 * len(values) - 1 and _parse_plain(text, values):
        tally[FROM_CALL] += len(values)
        return 0
    at, kinds, numbers = 0, np.zeros(len(values), np.uint8), np.empty(3)
    haploids = diploids = blank_diploids = 0
    unread, any_read = np.zeros(len(values), np.bool_), False
    for person in range(len(values)):
        if at >= end:
            return BAD_COUNT
        count, ploidy, unknown, found, source, field = 0, 0, 0, 0, OTHER, 0
        dosage, single, depth, quality = np.nan, False, -1, -1
        while True:
            start, role = at, roles[field] if field < len(roles) else OTHER
            while at < end and text[at] != _TAB and text[at] != _COLON:
                at += 1
            if role == CALL:
                count, ploidy, unknown = _call(text, start, at, alt, n_alts)
                if count < 0:
                    return BAD_CALL
            elif role == DOSAGE:
                start, stop = _item(text, start, at, alt) if n_alts > 1 else (start, at)
                if stop > start and not (stop == start + 1 and text[start] == _DOT):
                    source, found, dosage = role, 1, _number(text, start, stop)
            elif role == DEPTH:
                depth = max(depth, _sign(text, start, at))
            elif role == QUALITY:
                quality = _sign(text, start, at)
            elif role != OTHER:
                source, found = role, _numbers(text, start, at, numbers, found)
            field, at = field + 1, at + 1
            if at > end or text[at - 1] == _TAB:
                break

        if source == CHANCES:
            dosage, single = _expected(numbers, found, ploidy == 0), found == 2
        elif found and ploidy <= 2:
            if source == HAPLOTYPES:
                dosage, single = numbers[0] + (numbers[1] if found > 1 else 0), found == 1
            if found > 2 or not 0 <= (2 * dosage if single else dosage) <= _MOST_DOSAGE:
                return BAD_DOSAGE

        values[person] = np.nan
        haploid = ploidy == 1 and not unknown
        if ploidy > 2:
            tally[POLYPLOID] += 1
        elif not np.isnan(dosage) and not (single and ploidy == 2):
            values[person] = min(2 * dosage if single else dosage, 2)
            if ploidy == 1 and not single:
                kinds[person] = _CALLED_HAPLOID if haploid else _LONE_DOT
            tally[FROM_DOSAGE] += 1
            haploid |= single
        elif ploidy and not unknown:
            values[person] = 2 * count if haploid else count
            tally[FROM_CALL] += 1
            unread[person] = max(depth, quality) == 0
        elif unknown < ploidy:
            tally[HALF] += 1
        haploids += haploid
        any_read |= max(depth, quality) > 0
        if haploid and len(haploid_calls):
            haploid_calls[person] += 1
        diploids += ploidy == 2
        blank_diploids += ploidy == unknown == 2
    # Where nobody has reads, yet some carry ALT, the zeros are a converter's placeholders.
    if unread.any() and (any_read or not values[unread].any()):
        values[unread] = np.nan
        tally[NO_READS] += unread.sum()
        tally[FROM_CALL] -= unread.sum()
    tally[HAPLOID] += haploids
    # A lone dot is a haploid call to PLINK 2, and any missing call to some other programs.
    dots = haploids > 0 or (sex_linked and (blank_diploids > 0 or diploids == 0))
    if haploids or dots:
        _double_haploids(values, kinds, dots, tally)
    return 0 if at > end else BAD_COUNT


@njit(cache=True)
def _double_haploids(values: Array, kinds: Array, dots: bool, tally: Array) -> None:
    """Put haploid dosages on the scale of 0 to 2, unless one shows that the file has done so."""
    for person in range(len(values)):
        if kinds[person] and values[person] > _MOST_DOSAGE / 2:
            tally[ALREADY_DOUBLED] += kinds[person] == _CALLED_HAPLOID
            dots = False
    if not tally[ALREADY_DOUBLED]:
        for person in range(len(values)):
            if kinds[person] == _CALLED_HAPLOID or (dots and kinds[person] == _LONE_DOT):
                values[person] = min(2 * values[person], 2)
                tally[HAPLOID] += kinds[person] == _LONE_DOT


@njit(cache=True)
def _numbers(text: Array, start: int, stop: int, numbers: Array, found: int) -> int:
    """Add the numbers between commas to the `found` so far, and give the new count."""
    while start < stop:
        at = start
        while at < stop and text[at] != _COMMA:
            at += 1
        if at > start + 1 or (at > start and text[start] != _DOT):
            numbers[min(found, 2)] = _number(text, start, at)
            found += 1
        start = at + 1
    return found


@njit(cache=True)
def _expected(chances: Array, found: int, phred_too: bool) -> float:
    """The expected ALT count. Variant callers write GP in Phred's scale, beside a sound call."""
    if found != 2 and found != 3:
        return np.nan
    none, one, two = chances[0], chances[1], chances[2] if found == 3 else 0.0
    if max(none, one, two) > _MOST_DOSAGE / 2:
        if not phred_too:
            return np.nan
        none, one, two = 10 ** (-none / 10), 10 ** (-one / 10), (found == 3) * 10 ** (-two / 10)
    total = none + one + two
    return (one + 2 * two) / total if min(none, one, two) >= 0 and total > 0 else np.nan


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
def _item(text: Array, start: int, stop: int, number: int) -> tuple[int, int]:
    """The bounds of one of the items between commas, counted from 1; empty if there are fewer."""
    for at in range(start, stop):
        if text[at] == _COMMA:
            if number == 1:
                return start, at
            start, number = at + 1, number - 1
    return (start if number == 1 else stop), stop


@njit(cache=True, inline="always")
def _sign(text: Array, start: int, stop: int) -> int:
    """1 if any of some numbers is above zero, 0 if all are zero, and -1 if none is given."""
    sign = -1
    for at in range(start, stop):
        if _ZERO <= text[at] <= _NINE:
            sign = max(sign, int(text[at] > _ZERO))
    return sign


@njit(cache=True, inline="always")
def _call(text: Array, start: int, stop: int, alt: int, n_alts: int) -> tuple[int, int, int]:
    """The count of one ALT (-1 if malformed), the ploidy and the number of unknown alleles."""
    if stop > start and (text[start] == _SLASH or text[start] == _BAR):
        start += 1  # VCF 4.4 may give the first allele's phase
    count, unknown = 0, 0
    for at in range(start, stop):
        if (at - start) % 2:
            if at + 1 == stop or (text[at] != _SLASH and text[at] != _BAR):
                return -1, 0, 0
        elif text[at] == _ZERO + alt:
            count += 1
        elif text[at] == _DOT:
            unknown += 1
        elif not _ZERO <= text[at] <= _ZERO + n_alts:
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
