"""Numbers and lists as they read in a sentence."""

import shlex
from collections.abc import Iterable
from pathlib import Path

from genvox.report.style import shorten

TRY_A_SCAN = (
    "Check that the people, variants and measures are those that you meant. A genome scan "
    "(`method: scan`) tells how large an effect the study could have found."
)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[object], most: int = 5) -> str:
    """'a, b and c', or 'a, b and 7 more'. Repeats count once."""
    words = [shorten(name, 40) for name in dict.fromkeys(names)]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def rate_of_errors(q: float) -> str:
    return (
        f"The false discovery rate is held to {100 * q:g}%: on average, at most that share of such "
        "findings is due to chance."
    )


def to_replicate(model: Path) -> str:
    command = f"genvox apply {shlex.quote(str(model))} other.yaml"
    return f"Test the findings in another cohort, with `{command}`."
