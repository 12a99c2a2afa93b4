"""The spelling by which IDs are matched, and the search for one that would match more."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, takewhile
from typing import Any

import pandas as pd

from genvox.io.tables.spec import IdsSpec

_SEPARATORS = "_-. /"
_FLAGS = {"ignore_zeros": "leading zeros", "ignore_case": "case"}
_TRIED, _MOST_CHANGES = 200, 3


def spelt(samples: Any, ids: IdsSpec) -> Any:
    """An index or a series of IDs, without what `ids` ignores."""
    if ids.ignore_case:
        samples = samples.str.lower()
    for text in sorted(ids.ignore, key=len, reverse=True):
        text = text or " "  # the config trims its texts
        samples = samples.str.replace(text.lower() if ids.ignore_case else text, "", regex=False)
    if ids.ignore_zeros:
        samples = samples.str.replace(r"(^|[^0-9])0+([0-9])", r"\1\2", regex=True)
    return samples


def better_spelling(ids: IdsSpec, a: pd.Index, b: pd.Index, *spare: pd.Index) -> str | None:
    """A sentence with the setting that would match the most of two inputs' `spare` IDs."""
    few, many = sorted(spare, key=len)
    if few.empty:
        return None
    tried = few[:: 1 + len(few) // _TRIED]
    near = _with_the_same_numbers(many, tried)
    texts = {text for each in (a, b) for text in _affixes(each)}
    texts |= {
        text
        for text in ("sub-", ".0", *_SEPARATORS)
        if any(each.str.contains(text, regex=False).any() for each in (tried, near))
    }
    changes = [*_FLAGS, *sorted(texts - set(_FLAGS), key=lambda text: (len(text), text))]
    # Where nothing matches yet, stripping enough from both sides makes a few match by chance.
    best, most = None, len(tried) // 4 if len(spare[0]) == len(a) else 0
    for size in range(1, _MOST_CHANGES + 1):
        for some in combinations(changes, size) if len(near) and most < len(tried) else ():
            flags: Any = {flag: flag in some for flag in _FLAGS}
            rules = IdsSpec(ignore=tuple(text for text in some if text not in _FLAGS), **flags)
            gain = len(_gained(rules, tried, near))
            if gain > most and spelt(a, rules).is_unique and spelt(b, rules).is_unique:
                best, most = rules, gain
    return _advice(ids, best, few, many) if best else None


def _with_the_same_numbers(many: pd.Index, few: pd.Index) -> pd.Index:
    """Those of `many` that any change of spelling could match, to spare the search the rest."""
    if len(many) <= 10 * _TRIED:
        return many
    numbers = {run.lstrip("0") for each in few for run in re.findall("[0-9]+", each)} | {""}
    longest = (max(re.findall("[0-9]+", each), key=len, default="") for each in many)
    return many[[run.lstrip("0") in numbers for run in longest]]


def _affixes(samples: pd.Index) -> Iterator[str]:
    """What all IDs start or end with, up to their numbers and up to a separator."""
    if len(samples) < 2:
        return
    start = _shared_start(samples.min(), samples.max()).rstrip("0123456789")
    backwards = [each[::-1] for each in samples[:: 1 + len(samples) // 1000]]
    end = _shared_start(min(backwards), max(backwards))[::-1]
    cut = max(map(start.rfind, _SEPARATORS)) + 1
    yield from filter(None, [start, start[:cut], end.lstrip("0123456789")])


def _shared_start(first: str, last: str) -> str:
    pairs = takewhile(lambda pair: pair[0] == pair[1], zip(first, last, strict=False))
    return "".join(letter for letter, _ in pairs)


def _gained(rules: IdsSpec, few: pd.Index, many: pd.Index) -> pd.Index:
    return few[spelt(few, rules).isin(spelt(many, rules))]


def _advice(ids: IdsSpec, rules: IdsSpec, few: pd.Index, many: pd.Index) -> str:
    gained = _gained(rules, few, many)
    partner = many[spelt(many, rules) == spelt(gained, rules)[0]][0]
    both = replace(rules, ignore=(*ids.ignore, *rules.ignore))
    keys = [f"ignore: {json.dumps(both.ignore, ensure_ascii=False)}"] * bool(rules.ignore)
    keys += [f"{flag}: true" for flag in _FLAGS if getattr(rules, flag)]
    causes = [f"'{text}'" for text in rules.ignore]
    causes += [cause for flag, cause in _FLAGS.items() if getattr(rules, flag)]
    return (
        f"{len(gained):,} differ only in {' and '.join(causes)}, as '{gained[0]}' and '{partner}' "
        f"do. If they are the same people, set `ids: {{{', '.join(keys)}}}`."
    )
