"""One key for the spellings that versions, waves and tools give a column's name or a level."""

import re
from collections.abc import Iterable

from genvox.core.home import resource

_BETWEEN_WORDS = re.compile(r"(?<=[^\W_])[-_.&\s]+(?=[^\W_])")
_R_PREFIX = re.compile(r"^x(?=\d(?:st|nd|rd|th))")  # R writes 3rd-Ventricle as X3rd.Ventricle
_RENAMED: dict[str, str] = resource("tables")["renamed"]


def level_key(text: str) -> str:
    """Without case, and without what parts words: Site_01 is site01, but 1.2 is not 12."""
    return _joined(_BETWEEN_WORDS.split(text.casefold()))


def column_key(name: str) -> str:
    """The same for G&S_subcentral and G_and_S_subcentral, and for what FreeSurfer has renamed."""
    key = _bare(name)
    return _RENAMED.get(key, key)


def newest(spellings: Iterable[str]) -> str:
    """The first of one column's names that FreeSurfer has not replaced."""
    return min(spellings, key=lambda name: _bare(name) in _RENAMED or "_and_" in name)


def by_key(names: Iterable[str]) -> dict[str, list[str]]:
    """The spellings of each column, in the order in which they come."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(column_key(name), []).append(name)
    return groups


def _bare(name: str) -> str:
    words = _BETWEEN_WORDS.split(_R_PREFIX.sub("", name.casefold()))
    return _joined([word for word in words if word != "and"] or words)


def _joined(words: list[str]) -> str:
    text = words[0]
    for word in words[1:]:
        text += f".{word}" if text[-1].isdigit() and word[0].isdigit() else word
    return text
