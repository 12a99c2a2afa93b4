"""The error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """A fault in a user's files, config or arguments.

    The message names the place, the cause and the remedy. Jobs print it without a traceback.
    """


def suggest(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the known name nearest to a misspelt one, or else the choices."""
    names = {str(each).lower(): str(each) for each in known}
    if nearest := get_close_matches(str(name).lower(), names, n=1):
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Choose from {examples(names.values(), 30)}." if names else "There is none to choose."


def examples(values: Iterable[object], most: int = 3) -> str:
    """The first few values, quoted, for a message."""
    first = [f"'{value}'" for value in islice(values, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")
