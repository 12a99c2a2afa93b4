"""Numbers and lists as they read in a sentence."""

from collections.abc import Iterable

from genvox.report.style import shorten


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[object], most: int = 5) -> str:
    """'a, b and c', or 'a, b and 7 more'. Repeats count once."""
    words = [shorten(name, 40) for name in dict.fromkeys(names)]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
