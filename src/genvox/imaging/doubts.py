"""Warnings about single files. Those that many files share become one warning."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from genvox.core.errors import examples
from genvox.core.notes import warn

Doubts = dict[str, list[str]]
"""The files, by what is in doubt about them."""

_NAMED = 10
_open: list[Doubts] = []


def doubt(path: str | Path, text: str) -> None:
    """`text` follows a colon, and reads as well after several files as after one."""
    if _open:
        _open[-1].setdefault(text, []).append(str(path))
    else:
        tell({text: [str(path)]})


@contextmanager
def gathered(told: bool = True) -> Iterator[Doubts]:
    """Hold the doubts of a block until it ends."""
    _open.append(doubts := Doubts())
    try:
        yield doubts
    finally:
        _open.pop()
    if told:
        tell(doubts)


def tell(doubts: Doubts) -> None:
    for text, paths in doubts.items():
        files = list(dict.fromkeys(paths))
        where = f"{len(files):,} files ({examples(files, _NAMED)})" if files[1:] else files[0]
        warn(f"{where}: {text}")
